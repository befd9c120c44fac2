#include "progress_link.hpp"

#include <chrono>
#include <utility>

#include "std_msgs/msg/float64.hpp"

namespace hstar {

using std_msgs::msg::Float64;

ProgressLink::ProgressLink(rclcpp_lifecycle::LifecycleNode& node, const CallbackGuard& guard,
                           std::function<void()> report)
    : clock_(node.get_clock()) {
  publisher_ = rclcpp::create_publisher<msg::Progress>(node, "hstar/plugin/progress",
                                                       rclcpp::QoS(1).transient_local());
  const auto keep = [this, logger = node.get_logger()](const Float64& metres) {
    RCLCPP_INFO(logger, "hstar is to resume at %.2f m of the reference, or of the first to come",
                metres.data);
    const std::lock_guard lock(mutex_);
    resume_ = metres.data;
  };
  resumes_ = node.create_subscription<Float64>("hstar/plugin/resume", rclcpp::QoS(1),
                                               guard.wrap<const Float64&>(keep));
  timer_ = node.create_wall_timer(std::chrono::milliseconds(200), guard.wrap(std::move(report)));
}

bool ProgressLink::publish(const bridge::Progress& progress, const std::string& frame) {
  msg::Progress message;
  message.header.set__frame_id(frame).set__stamp(standing_.header.stamp);
  message.activity = static_cast<uint8_t>(progress.activity);
  message.message = std::string(progress.message);
  message.done = progress.done;
  message.total = progress.total;
  message.distance = progress.distance;
  message.lane = std::string(progress.lane);
  message.is_blocked = progress.is_blocked;
  message.blockage.set__x(progress.blockage.x).set__y(progress.blockage.y);
  message.blocked_for = progress.blocked_for;
  for (const auto& stretch : progress.missed) {
    message.missed.emplace_back().set__start(stretch.start).set__end(stretch.end);
  }
  if (message == standing_) {
    return false;
  }
  message.header.stamp = clock_->now();
  publisher_->publish(message);
  return std::exchange(standing_, message).message != message.message;
}

std::optional<double> ProgressLink::take_resume() {
  const std::lock_guard lock(mutex_);
  return std::exchange(resume_, std::nullopt);
}

}  // namespace hstar
