#include "rviz_link.hpp"

#include <chrono>
#include <utility>

namespace hstar {

using visualization_msgs::msg::Marker;
using visualization_msgs::msg::MarkerArray;

RvizLink::RvizLink(rclcpp_lifecycle::LifecycleNode& node, const CallbackGuard& guard,
                   std::function<void(const Click&)> click, std::function<void(bool)> draw) {
  // Not a lifecycle publisher: a route may be clicked before the server is active.
  publisher_ = rclcpp::create_publisher<MarkerArray>(node, "hstar/plugin/markers",
                                                     rclcpp::QoS(1).transient_local());
  clicks_ = node.create_subscription<Click>("clicked_point", rclcpp::QoS(100),
                                            guard.wrap<const Click&>(std::move(click)));
  timer_ = node.create_wall_timer(
      std::chrono::milliseconds(250), guard.wrap([this, draw = std::move(draw)] {
        const size_t before = std::exchange(listeners_, publisher_->get_subscription_count());
        if (listeners_ > 0) {
          draw(listeners_ > before);
        }
      }));
}

void RvizLink::publish(const rust::Vec<bridge::Marker>& markers, const std::string& frame) const {
  MarkerArray message;
  message.markers.emplace_back().action = Marker::DELETEALL;
  for (const auto& own : markers) {
    auto& marker = message.markers.emplace_back();
    marker.ns = std::string(own.ns);
    marker.id = own.id;
    marker.type = own.kind;
    marker.pose.position.set__x(own.position[0]).set__y(own.position[1]).set__z(own.position[2]);
    marker.scale.set__x(own.scale[0]).set__y(own.scale[1]).set__z(own.scale[2]);
    marker.color.set__r(own.colour[0]).set__g(own.colour[1]).set__b(own.colour[2]).set__a(1.0);
    for (const auto& point : own.points) {
      marker.points.emplace_back().set__x(point.x).set__y(point.y);
    }
    marker.text = std::string(own.text);
  }
  for (auto& marker : message.markers) {
    marker.header.frame_id = frame;
  }
  publisher_->publish(message);
}

}  // namespace hstar
