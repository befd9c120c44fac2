#include "parameters.hpp"

#include <charconv>
#include <optional>

#include "rclcpp/expand_topic_or_service_name.hpp"

namespace hstar {
namespace {

rclcpp::ParameterValue default_value(const bridge::Parameter& parameter) {
  switch (parameter.kind) {
    case bridge::Kind::Bool:
      return rclcpp::ParameterValue(parameter.number != 0.0);
    case bridge::Kind::Integer:
      return rclcpp::ParameterValue(static_cast<int64_t>(parameter.number));
    case bridge::Kind::Number:
      return rclcpp::ParameterValue(parameter.number);
    default:
      return rclcpp::ParameterValue(std::string(parameter.text));
  }
}

std::string spell(double number) {
  char text[32];
  return {text, std::to_chars(text, text + sizeof text, number).ptr};
}

// rclcpp's own text for a number keeps only six digits, which in a datum is metres off.
std::string spell(const rclcpp::Parameter& parameter) {
  if (parameter.get_type() == rclcpp::PARAMETER_DOUBLE) {
    return spell(parameter.as_double());
  }
  if (parameter.get_type() != rclcpp::PARAMETER_DOUBLE_ARRAY) {
    return parameter.value_to_string();
  }
  std::string list;
  for (const double number : parameter.as_double_array()) {
    list += (list.empty() ? "" : ", ") + spell(number);
  }
  return "[" + list + "]";
}

// The rest of `name`, if it is under `prefix` and is not the server's own `plugin`.
std::optional<std::string> own_name(const std::string& name, const std::string& prefix) {
  if (name.rfind(prefix, 0) != 0 || name == prefix + "plugin") {
    return std::nullopt;
  }
  return name.substr(prefix.size());
}

}  // namespace

Parameters::Parameters(rclcpp_lifecycle::LifecycleNode& node, const std::string& id)
    : node_(node), prefix_(id + ".") {
  for (const auto& parameter : bridge::parameters()) {
    const std::string name = prefix_ + std::string(parameter.name);
    // After a cleanup they are still declared, and keep their values.
    if (!node.has_parameter(name)) {
      rcl_interfaces::msg::ParameterDescriptor descriptor;
      descriptor.description = std::string(parameter.description);
      descriptor.dynamic_typing = true;  // so that 2 serves for 2.0
      node.declare_parameter(name, default_value(parameter), descriptor);
    }
    names_.push_back(name);
    if (parameter.kind == bridge::Kind::Topic) {
      topics_.insert(name);
    }
  }
  for (const auto& given : node.get_node_parameters_interface()->get_parameter_overrides()) {
    const auto name = own_name(given.first, prefix_);
    if (name && !node.has_parameter(given.first)) {
      RCLCPP_WARN(node.get_logger(), "%s is ignored: %s", given.first.c_str(),
                  bridge::unknown_parameter(*name).c_str());
    }
  }
}

void Parameters::watch(const CallbackGuard& guard, std::function<void(const Settings&)> apply) {
  using Result = rcl_interfaces::msg::SetParametersResult;
  const auto set = guard.wrap<const std::vector<rclcpp::Parameter>&>([this, apply](auto& given) {
    if (const auto own = settings(given); !own.empty() && !is_restoring_) {
      apply(own);
    }
  });
  on_set_ = node_.add_on_set_parameters_callback([set](const auto& given) -> Result {
    try {
      set(given);
      return Result().set__successful(true);
    } catch (const std::exception& error) {
      return Result().set__reason(error.what());
    }
  });
}

void Parameters::restore(const rust::Vec<bridge::Setting>& values) {
  std::vector<rclcpp::Parameter> parameters;
  for (const auto& own : values) {
    parameters.emplace_back(prefix_ + std::string(own.name), std::string(own.value));
  }
  if (!parameters.empty()) {
    is_restoring_ = true;
    node_.set_parameters_atomically(parameters);
    is_restoring_ = false;
  }
}

Parameters::Settings Parameters::settings(const std::vector<rclcpp::Parameter>& parameters) const {
  Settings settings;
  for (const auto& parameter : parameters) {
    if (const auto name = own_name(parameter.get_name(), prefix_)) {
      const std::string value = spell(parameter);
      if (topics_.count(parameter.get_name()) > 0 && !value.empty()) {
        rclcpp::expand_topic_or_service_name(value, node_.get_name(), node_.get_namespace());
      }
      settings.push_back({*name, value});
    }
  }
  return settings;
}

}  // namespace hstar
