// Numbers the drives by bt_navigator's goals, of which Nav2 tells a planner nothing.
#pragma once

#include <cstdint>
#include <mutex>
#include <optional>
#include <string>

#include "action_msgs/msg/goal_status_array.hpp"
#include "callback_guard.hpp"
#include "rclcpp_lifecycle/lifecycle_node.hpp"

namespace hstar {

// The number changes when a goal ends or is replaced, and not when the next is heard of: that
// message may come after the next goal's first plan.
class GoalWatch {
 public:
  GoalWatch(rclcpp_lifecycle::LifecycleNode& node, const std::string& action,
            const CallbackGuard& guard);

  // The number of the drive that a plan now belongs to, or 0 if that is not known.
  uint64_t drive_of_a_plan();

  // Whether the goal of the last plan has ended.
  bool is_over();

 private:
  using Statuses = action_msgs::msg::GoalStatusArray;

  void note(const Statuses& statuses);

  std::mutex mutex_;
  std::optional<unique_identifier_msgs::msg::UUID> active_;
  uint64_t drive_ = 1;
  uint64_t last_planned_ = 1;
  rclcpp::SubscriptionBase::SharedPtr subscription_;
};

}  // namespace hstar
