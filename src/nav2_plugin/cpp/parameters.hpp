// The library's parameters as those of the planner server, under the plugin's id.
#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "callback_guard.hpp"
#include "hstar-bridge/bridge/lib.rs.h"
#include "rclcpp_lifecycle/lifecycle_node.hpp"

namespace hstar {

class Parameters {
 public:
  using Settings = std::vector<bridge::Setting>;

  // Declares them.
  Parameters(rclcpp_lifecycle::LifecycleNode& node, const std::string& id);

  // It throws at a bad name for a topic.
  Settings values() const { return settings(node_.get_parameters(names_)); }

  // From now on `apply` is handed new values, which it refuses by throwing the reason.
  void watch(const CallbackGuard& guard, std::function<void(const Settings&)> apply);

  // Gives the server these values, which are in effect already.
  void restore(const rust::Vec<bridge::Setting>& values);

 private:
  Settings settings(const std::vector<rclcpp::Parameter>& parameters) const;

  rclcpp_lifecycle::LifecycleNode& node_;
  std::string prefix_;
  std::vector<std::string> names_;
  std::set<std::string> topics_;
  bool is_restoring_ = false;
  rclcpp::node_interfaces::OnSetParametersCallbackHandle::SharedPtr on_set_;
};

}  // namespace hstar
