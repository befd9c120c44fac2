// The speed limit under the robot, for the controller.
#pragma once

#include <string>

#include "nav2_msgs/msg/speed_limit.hpp"
#include "rclcpp_lifecycle/lifecycle_node.hpp"

namespace hstar {

// It is silent while no limit of its own is in force, since others may use the topic too.
class SpeedLimitLink {
 public:
  explicit SpeedLimitLink(rclcpp_lifecycle::LifecycleNode& node) : node_(node) {}
  ~SpeedLimitLink() { lift(); }

  // Throws if `topic` is neither empty nor a topic's name.
  void check(const std::string& topic) const;

  // An empty `topic` is none. A limit on the last one is lifted.
  void move_to(const std::string& topic);

  // A `limit` of 0 lifts the last one. Any other is repeated: MPPI forgets it when it is retuned.
  void publish(double limit, bool is_a_percentage, const std::string& frame);
  void lift();

 private:
  rclcpp_lifecycle::LifecycleNode& node_;
  std::string topic_;
  nav2_msgs::msg::SpeedLimit standing_;
  rclcpp::Clock::SharedPtr clock_ = node_.get_clock();
  rclcpp::Publisher<nav2_msgs::msg::SpeedLimit>::SharedPtr publisher_;
};

}  // namespace hstar
