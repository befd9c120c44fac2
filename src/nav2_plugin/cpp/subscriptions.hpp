// Hands the session what arrives on topics.
#pragma once

#include <string>
#include <vector>

#include "callback_guard.hpp"
#include "hstar-bridge/bridge/lib.rs.h"
#include "rclcpp_lifecycle/lifecycle_node.hpp"

namespace hstar {

class Subscriptions {
 public:
  Subscriptions(rclcpp_lifecycle::LifecycleNode& node, const bridge::Session& session,
                CallbackGuard guard);

  // Follows `click_topic`, and the publishers of references.
  void update();

 private:
  template <typename Message, typename Callback>
  rclcpp::SubscriptionBase::SharedPtr listen(const std::string& topic, const rclcpp::QoS& qos,
                                             Callback callback);
  void listen_for_references(const std::string& topic, const rclcpp::QoS& qos);

  rclcpp_lifecycle::LifecycleNode& node_;
  const bridge::Session& session_;
  CallbackGuard guard_;
  std::vector<rclcpp::SubscriptionBase::SharedPtr> lasting_;
  bool hears_latched_ = false;
  std::string click_topic_;
  rclcpp::SubscriptionBase::SharedPtr clicks_;
};

}  // namespace hstar
