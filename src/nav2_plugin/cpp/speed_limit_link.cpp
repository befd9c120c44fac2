#include "speed_limit_link.hpp"

#include "rclcpp/expand_topic_or_service_name.hpp"

namespace hstar {

using nav2_msgs::msg::SpeedLimit;

void SpeedLimitLink::check(const std::string& topic) const {
  if (!topic.empty()) {
    rclcpp::expand_topic_or_service_name(topic, node_.get_name(), node_.get_namespace());
  }
}

void SpeedLimitLink::move_to(const std::string& topic) {
  if (topic == topic_) {
    return;
  }
  lift();
  publisher_ =
      topic.empty() ? nullptr : rclcpp::create_publisher<SpeedLimit>(node_, topic, rclcpp::QoS(10));
  topic_ = topic;
}

void SpeedLimitLink::publish(double limit, bool is_a_percentage, const std::string& frame) {
  if (publisher_ && (limit > 0.0 || standing_.speed_limit > 0.0)) {
    standing_.header.set__frame_id(frame).set__stamp(clock_->now());
    standing_.set__speed_limit(limit).set__percentage(is_a_percentage);
    publisher_->publish(standing_);
  }
}

void SpeedLimitLink::lift() { publish(0.0, false, standing_.header.frame_id); }

}  // namespace hstar
