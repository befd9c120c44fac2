// Publishes the session's reports. It has a thread of its own, since a report waits for a plan.
#pragma once

#include <future>
#include <string>
#include <thread>

#include "rclcpp_lifecycle/lifecycle_node.hpp"
#include "world.hpp"

namespace hstar {

class Publishers {
 public:
  Publishers(rclcpp_lifecycle::LifecycleNode& node, const bridge::Session& session,
             const World& world);
  ~Publishers();

 private:
  void publish(const bridge::Report& report);

  rclcpp_lifecycle::LifecycleNode& node_;
  const World& world_;
  // Not lifecycle publishers: a route may be taught before the server is active.
  rclcpp::Publisher<msg::Progress>::SharedPtr progress_;
  rclcpp::Publisher<visualization_msgs::msg::MarkerArray>::SharedPtr markers_;
  rclcpp::Publisher<nav2_msgs::msg::SpeedLimit>::SharedPtr speed_limit_;
  std::string speed_limit_topic_;
  std::promise<void> end_;
  std::thread thread_;
};

}  // namespace hstar
