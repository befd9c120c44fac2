#include "subscriptions.hpp"

#include "messages.hpp"
#include "std_msgs/msg/float64.hpp"

namespace hstar {

constexpr char kReferenceTopic[] = "reference_path";

template <typename Message, typename Callback>
rclcpp::SubscriptionBase::SharedPtr Subscriptions::listen(const std::string& topic,
                                                          const rclcpp::QoS& qos,
                                                          Callback callback) {
  return node_.create_subscription<Message>(topic, qos, guard_.wrap<const Message&>(callback));
}

Subscriptions::Subscriptions(rclcpp_lifecycle::LifecycleNode& node, const bridge::Session& session,
                             CallbackGuard guard)
    : node_(node), session_(session), guard_(std::move(guard)) {
  listen_for_references(kReferenceTopic, rclcpp::QoS(1));
  listen_for_references("hstar/reference", rclcpp::QoS(1).transient_local());
  lasting_.push_back(
      listen<std_msgs::msg::Float64>("hstar/plugin/resume", rclcpp::QoS(1),
                                     [this](auto& metres) { session_.resume(metres.data); }));
  const auto actions = bridge::actions();
  for (size_t action = 0; action < actions.size(); ++action) {
    lasting_.push_back(listen<action_msgs::msg::GoalStatusArray>(
        std::string(actions[action]) + "/_action/status", rclcpp::QoS(10).transient_local(),
        [this, action](auto& statuses) {
          const auto goals = to_bridge(statuses);
          session_.note_goals(action, {goals.data(), goals.size()});
        }));
  }
  update();
}

void Subscriptions::listen_for_references(const std::string& topic, const rclcpp::QoS& qos) {
  lasting_.push_back(listen<nav_msgs::msg::Path>(
      topic, qos, [this](auto& path) { session_.follow(to_bridge(path)); }));
}

void Subscriptions::update() {
  if (const std::string topic(session_.click_topic()); topic != click_topic_) {
    const auto click = [this](auto& point) { session_.click(to_bridge(point)); };
    clicks_ = topic.empty()
                  ? nullptr
                  : listen<geometry_msgs::msg::PointStamped>(topic, rclcpp::QoS(100), click);
    click_topic_ = topic;
  }
  // Only a latched subscription gets what was published before it. It is made only for a latched
  // publisher, because any other would warn of its incompatible QoS.
  for (const auto& publisher : node_.get_publishers_info_by_topic(kReferenceTopic)) {
    if (publisher.qos_profile().durability() == rclcpp::DurabilityPolicy::TransientLocal &&
        !std::exchange(hears_latched_, true)) {
      listen_for_references(kReferenceTopic, rclcpp::QoS(1).transient_local());
    }
  }
}

}  // namespace hstar
