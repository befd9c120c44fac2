#include "publishers.hpp"

#include <chrono>

namespace hstar {

Publishers::Publishers(rclcpp_lifecycle::LifecycleNode& node, const bridge::Session& session,
                       const World& world)
    : node_(node), world_(world) {
  const auto latched = rclcpp::QoS(1).transient_local();
  progress_ = rclcpp::create_publisher<msg::Progress>(node, "hstar/plugin/progress", latched);
  markers_ = rclcpp::create_publisher<visualization_msgs::msg::MarkerArray>(
      node, "hstar/plugin/markers", latched);
  thread_ = std::thread([this, &session, end = end_.get_future()] {
    for (bool is_last = false; !is_last;) {
      is_last = end.wait_for(std::chrono::milliseconds(200)) == std::future_status::ready;
      try {
        publish(is_last
                    ? session.last_report()
                    : session.report(world_.moment(), world_, markers_->get_subscription_count()));
      } catch (const std::exception& error) {  // ROS may have been shut down
        RCLCPP_WARN_ONCE(node_.get_logger(), "hstar could not publish: %s", error.what());
      }
    }
  });
}

Publishers::~Publishers() {
  end_.set_value();
  thread_.join();
}

void Publishers::publish(const bridge::Report& report) {
  const Header header = world_.header();
  for (const auto& limit : report.speed_limit) {
    if (speed_limit_) {
      speed_limit_->publish(to_message(limit, header));
    }
  }
  for (const auto& progress : report.progress) {
    progress_->publish(to_message(progress, header));
  }
  if (report.is_drawn) {
    markers_->publish(to_message(report.markers, header.frame_id));
  }
  if (const std::string topic(report.speed_limit_topic); topic != speed_limit_topic_) {
    speed_limit_ = topic.empty() ? nullptr
                                 : rclcpp::create_publisher<nav2_msgs::msg::SpeedLimit>(
                                       node_, topic, rclcpp::QoS(10));
    speed_limit_topic_ = topic;
  }
}

}  // namespace hstar
