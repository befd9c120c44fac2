// The newest reference, from its arrival until the next plan takes it.
#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "callback_guard.hpp"
#include "hstar-bridge/bridge/lib.rs.h"
#include "nav2_core/global_planner.hpp"
#include "nav_msgs/msg/path.hpp"
#include "rclcpp_lifecycle/lifecycle_node.hpp"

namespace hstar {

class ReferenceInbox {
 public:
  struct Reference {
    std::vector<bridge::Pose> poses;
    std::vector<double> speeds;
  };

  // Listens on `reference_path`, and to what hstar's node has been taught.
  ReferenceInbox(const rclcpp_lifecycle::LifecycleNode::SharedPtr& node, CallbackGuard guard);

  // It takes the place of any that is waiting.
  void put(std::optional<nav_msgs::msg::Path> path, std::vector<double> speeds = {});

  // A reference that came since the last call, in `frame`. If there is no transform it
  // throws tf2::TransformException, and the reference waits for the next call.
  std::optional<Reference> take(const tf2_ros::Buffer& tf, const std::string& frame);

 private:
  void listen(rclcpp_lifecycle::LifecycleNode& node, const std::string& topic,
              const rclcpp::QoS& qos);
  void listen_if_latched(rclcpp_lifecycle::LifecycleNode& node);

  CallbackGuard guard_;
  std::mutex mutex_;
  std::optional<nav_msgs::msg::Path> waiting_;
  std::vector<double> speeds_;
  std::vector<rclcpp::SubscriptionBase::SharedPtr> subscriptions_;
  rclcpp::TimerBase::SharedPtr latch_watch_;
};

}  // namespace hstar
