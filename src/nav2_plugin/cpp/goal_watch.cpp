#include "goal_watch.hpp"

#include <utility>

namespace hstar {

using action_msgs::msg::GoalStatus;

GoalWatch::GoalWatch(rclcpp_lifecycle::LifecycleNode& node, const std::string& action,
                     const CallbackGuard& guard) {
  subscription_ = node.create_subscription<Statuses>(
      action + "/_action/status", rclcpp::QoS(10).transient_local(),
      guard.wrap<const Statuses&>([this](const auto& statuses) { note(statuses); }));
}

void GoalWatch::note(const Statuses& statuses) {
  // A goal that replaces another is active beside it for a moment.
  const action_msgs::msg::GoalInfo* newest = nullptr;
  for (const auto& goal : statuses.status_list) {
    const bool is_active =
        goal.status == GoalStatus::STATUS_ACCEPTED || goal.status == GoalStatus::STATUS_EXECUTING;
    if (is_active && (!newest || rclcpp::Time(goal.goal_info.stamp) >= newest->stamp)) {
      newest = &goal.goal_info;
    }
  }
  const std::lock_guard lock(mutex_);
  const auto before =
      std::exchange(active_, newest ? std::optional(newest->goal_id) : std::nullopt);
  if (before && before != active_) {
    ++drive_;
  }
}

uint64_t GoalWatch::drive_of_a_plan() {
  const std::lock_guard lock(mutex_);
  const bool is_first = std::exchange(last_planned_, drive_) != drive_;
  return active_ || is_first ? drive_ : 0;
}

bool GoalWatch::is_over() {
  const std::lock_guard lock(mutex_);
  return last_planned_ != drive_;
}

}  // namespace hstar
