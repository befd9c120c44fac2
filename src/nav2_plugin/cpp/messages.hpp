// ROS's messages to and from the bridge's values, field by field.
#pragma once

#include "action_msgs/msg/goal_status_array.hpp"
#include "geometry_msgs/msg/point_stamped.hpp"
#include "geometry_msgs/msg/transform.hpp"
#include "hstar-bridge/bridge/lib.rs.h"
#include "hstar/msg/progress.hpp"
#include "nav2_msgs/msg/speed_limit.hpp"
#include "nav_msgs/msg/path.hpp"
#include "visualization_msgs/msg/marker_array.hpp"

namespace hstar {

using Header = std_msgs::msg::Header;

bridge::Placement to_bridge(const geometry_msgs::msg::Transform& transform);
bridge::FramedPose to_bridge(const geometry_msgs::msg::PoseStamped& pose);
bridge::FramedPose to_bridge(const geometry_msgs::msg::PointStamped& point);
bridge::Path to_bridge(const nav_msgs::msg::Path& path);
std::vector<bridge::GoalStatus> to_bridge(const action_msgs::msg::GoalStatusArray& statuses);

nav_msgs::msg::Path to_message(const rust::Vec<bridge::Pose>& poses, const Header& header);
msg::Progress to_message(const bridge::Progress& progress, const Header& header);
nav2_msgs::msg::SpeedLimit to_message(const bridge::SpeedLimit& limit, const Header& header);
// They take the place of all earlier ones.
visualization_msgs::msg::MarkerArray to_message(const rust::Vec<bridge::Marker>& markers,
                                                const std::string& frame);

}  // namespace hstar
