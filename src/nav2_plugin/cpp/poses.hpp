// ROS's poses to and from the bridge's.
#pragma once

#include <cmath>
#include <string>

#include "hstar-bridge/bridge/lib.rs.h"
#include "nav_msgs/msg/path.hpp"

namespace hstar {

inline bridge::Pose to_bridge(const geometry_msgs::msg::Pose& pose) {
  const auto& q = pose.orientation;
  const double yaw =
      std::atan2(2.0 * (q.w * q.z + q.x * q.y), q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z);
  return {pose.position.x, pose.position.y, yaw};
}

inline nav_msgs::msg::Path to_path(const rust::Vec<bridge::Pose>& poses, const std::string& frame,
                                   const builtin_interfaces::msg::Time& stamp) {
  nav_msgs::msg::Path path;
  path.header.frame_id = frame;
  path.header.stamp = stamp;
  path.poses.reserve(poses.size());
  for (const auto& pose : poses) {
    auto& stamped = path.poses.emplace_back();
    stamped.header = path.header;
    stamped.pose.position.x = pose.x;
    stamped.pose.position.y = pose.y;
    stamped.pose.orientation.z = std::sin(pose.yaw / 2.0);
    stamped.pose.orientation.w = std::cos(pose.yaw / 2.0);
  }
  return path;
}

}  // namespace hstar
