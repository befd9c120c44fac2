// The library's parameters as those of the planner server, under the plugin's id.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "hstar-bridge/bridge/lib.rs.h"
#include "rclcpp_lifecycle/lifecycle_node.hpp"

namespace hstar {

class Parameters {
 public:
  // Puts values into effect, or throws with the reason.
  using Apply = std::function<void(const std::vector<bridge::Setting>&)>;

  // Declares the parameters, and applies their values now and whenever they are set. A bad value
  // throws here, and is refused later.
  Parameters(rclcpp_lifecycle::LifecycleNode& node, const std::string& id, Apply apply);

 private:
  void apply(const std::vector<rclcpp::Parameter>& parameters) const;

  std::string prefix_;
  Apply apply_;
  rclcpp::node_interfaces::OnSetParametersCallbackHandle::SharedPtr on_set_;
};

}  // namespace hstar
