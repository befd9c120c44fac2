#include "reference_inbox.hpp"

#include <chrono>

#include "frames.hpp"

namespace hstar {
namespace {

constexpr char kTopic[] = "reference_path";

}  // namespace

ReferenceInbox::ReferenceInbox(const rclcpp_lifecycle::LifecycleNode::SharedPtr& node,
                               CallbackGuard guard)
    : guard_(std::move(guard)) {
  listen(*node, kTopic, rclcpp::QoS(1));
  listen(*node, "hstar/reference", rclcpp::QoS(1).transient_local());
  // The node owns the timer's callback group, so the timer never fires without it.
  latch_watch_ = node->create_wall_timer(
      std::chrono::seconds(1), guard_.wrap([this, &owner = *node] { listen_if_latched(owner); }));
}

void ReferenceInbox::listen(rclcpp_lifecycle::LifecycleNode& node, const std::string& topic,
                            const rclcpp::QoS& qos) {
  subscriptions_.push_back(node.create_subscription<nav_msgs::msg::Path>(
      topic, qos,
      guard_.wrap<const nav_msgs::msg::Path&>([this](const auto& path) { put(path); })));
}

// Only a latched subscription gets what was published before it. It is made only for a latched
// publisher, because any other would warn of its incompatible QoS.
void ReferenceInbox::listen_if_latched(rclcpp_lifecycle::LifecycleNode& node) {
  for (const auto& publisher : node.get_publishers_info_by_topic(kTopic)) {
    if (publisher.qos_profile().durability() == rclcpp::DurabilityPolicy::TransientLocal) {
      listen(node, kTopic, rclcpp::QoS(1).transient_local());
      latch_watch_->cancel();
      return;
    }
  }
}

void ReferenceInbox::put(std::optional<nav_msgs::msg::Path> path, std::vector<double> speeds) {
  const std::lock_guard lock(mutex_);
  waiting_ = std::move(path);
  speeds_ = std::move(speeds);
}

std::optional<ReferenceInbox::Reference> ReferenceInbox::take(const tf2_ros::Buffer& tf,
                                                              const std::string& frame) {
  const std::lock_guard lock(mutex_);
  if (!waiting_) {
    return std::nullopt;
  }
  std::vector<bridge::Pose> poses;
  Frames frames(tf, frame);
  for (const auto& stamped : waiting_->poses) {
    // A pose with no frame of its own is in the path's, and with none there, in `frame`.
    const auto& own = stamped.header.frame_id;
    const auto& header =
        own.empty() || own == waiting_->header.frame_id ? waiting_->header : stamped.header;
    poses.push_back(frames.place(header, stamped.pose));
  }
  waiting_.reset();
  return Reference{std::move(poses), std::move(speeds_)};
}

}  // namespace hstar
