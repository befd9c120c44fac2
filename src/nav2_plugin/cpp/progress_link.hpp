// The plugin's progress, and the place to resume at.
#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <string>

#include "callback_guard.hpp"
#include "hstar-bridge/bridge/lib.rs.h"
#include "hstar/msg/progress.hpp"
#include "rclcpp_lifecycle/lifecycle_node.hpp"

namespace hstar {

class ProgressLink {
 public:
  // `report` is called a few times a second.
  ProgressLink(rclcpp_lifecycle::LifecycleNode& node, const CallbackGuard& guard,
               std::function<void()> report);

  // Publishes it unless it stands already, and returns whether it reads differently.
  bool publish(const bridge::Progress& progress, const std::string& frame);

  // The metres of a resume that came since the last call.
  std::optional<double> take_resume();

 private:
  std::mutex mutex_;
  std::optional<double> resume_;
  msg::Progress standing_;
  rclcpp::Clock::SharedPtr clock_;
  rclcpp::Publisher<msg::Progress>::SharedPtr publisher_;
  rclcpp::SubscriptionBase::SharedPtr resumes_;
  rclcpp::TimerBase::SharedPtr timer_;
};

}  // namespace hstar
