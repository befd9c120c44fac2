// The plugin's markers, and the clicks that come from RViz.
#pragma once

#include <functional>
#include <string>

#include "callback_guard.hpp"
#include "geometry_msgs/msg/point_stamped.hpp"
#include "hstar-bridge/bridge/lib.rs.h"
#include "rclcpp_lifecycle/lifecycle_node.hpp"
#include "visualization_msgs/msg/marker_array.hpp"

namespace hstar {

class RvizLink {
 public:
  using Click = geometry_msgs::msg::PointStamped;

  // `draw` is called a few times a second, and only while someone listens. It is told whether there
  // is a new listener, who has seen nothing yet.
  RvizLink(rclcpp_lifecycle::LifecycleNode& node, const CallbackGuard& guard,
           std::function<void(const Click&)> click, std::function<void(bool is_new)> draw);

  void publish(const rust::Vec<bridge::Marker>& markers, const std::string& frame) const;

 private:
  rclcpp::Publisher<visualization_msgs::msg::MarkerArray>::SharedPtr publisher_;
  size_t listeners_ = 0;
  rclcpp::SubscriptionBase::SharedPtr clicks_;
  rclcpp::TimerBase::SharedPtr timer_;
};

}  // namespace hstar
