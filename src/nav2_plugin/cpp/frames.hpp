// Poses from any frame into the costmap's.
#pragma once

#include <map>
#include <string>

#include "nav2_core/global_planner.hpp"
#include "poses.hpp"
#include "tf2_geometry_msgs/tf2_geometry_msgs.hpp"

namespace hstar {

// Each source frame is looked up once, so a long path is moved as one.
class Frames {
 public:
  Frames(const tf2_ros::Buffer& tf, std::string target) : tf_(tf), target_(std::move(target)) {}

  // A pose with no frame is in the target's. With no transform it throws tf2::TransformException.
  bridge::Pose place(const std_msgs::msg::Header& header, const geometry_msgs::msg::Pose& pose) {
    const auto source = header.frame_id.substr(header.frame_id.rfind('/', 0) == 0 ? 1 : 0);
    if (source.empty() || source == target_) {
      return to_bridge(pose);
    }
    if (transforms_.count(source) == 0) {
      transforms_[source] = lookup(source, header.stamp);
    }
    geometry_msgs::msg::Pose placed;
    tf2::doTransform(pose, placed, transforms_[source]);
    return to_bridge(placed);
  }

 private:
  // At the stamp, or else the latest.
  geometry_msgs::msg::TransformStamped lookup(const std::string& source,
                                              const builtin_interfaces::msg::Time& stamp) const {
    try {
      return tf_.lookupTransform(target_, source, tf2_ros::fromMsg(stamp));
    } catch (const tf2::ExtrapolationException&) {
      return tf_.lookupTransform(target_, source, tf2::TimePointZero);
    }
  }

  const tf2_ros::Buffer& tf_;
  std::string target_;
  std::map<std::string, geometry_msgs::msg::TransformStamped> transforms_;
};

}  // namespace hstar
