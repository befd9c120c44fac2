#include "messages.hpp"

#include <cmath>

namespace hstar {
namespace {

int64_t nanoseconds(const builtin_interfaces::msg::Time& time) {
  return time.sec * int64_t{1'000'000'000} + time.nanosec;
}

// Any other way to make a rust::String throws at text that is not UTF-8.
bridge::Header header_of(const Header& header) {
  return {rust::String::lossy(header.frame_id), nanoseconds(header.stamp)};
}

template <typename Position>
bridge::Placement placement(const Position& at, const geometry_msgs::msg::Quaternion& turn) {
  return {{at.x, at.y, at.z}, {turn.x, turn.y, turn.z, turn.w}};
}

}  // namespace

bridge::Placement to_bridge(const geometry_msgs::msg::Transform& transform) {
  return placement(transform.translation, transform.rotation);
}

bridge::FramedPose to_bridge(const geometry_msgs::msg::PoseStamped& pose) {
  return {header_of(pose.header), placement(pose.pose.position, pose.pose.orientation)};
}

bridge::FramedPose to_bridge(const geometry_msgs::msg::PointStamped& point) {
  return {header_of(point.header), placement(point.point, geometry_msgs::msg::Quaternion())};
}

bridge::Path to_bridge(const nav_msgs::msg::Path& path) {
  bridge::Path own{header_of(path.header), {}};
  own.poses.reserve(path.poses.size());
  for (const auto& pose : path.poses) {
    own.poses.push_back(to_bridge(pose));
  }
  return own;
}

std::vector<bridge::GoalStatus> to_bridge(const action_msgs::msg::GoalStatusArray& statuses) {
  std::vector<bridge::GoalStatus> own;
  for (const auto& goal : statuses.status_list) {
    own.push_back({goal.goal_info.goal_id.uuid, nanoseconds(goal.goal_info.stamp), goal.status});
  }
  return own;
}

nav_msgs::msg::Path to_message(const rust::Vec<bridge::Pose>& poses, const Header& header) {
  nav_msgs::msg::Path path;
  path.header = header;
  path.poses.reserve(poses.size());
  for (const auto& own : poses) {
    auto& pose = path.poses.emplace_back().set__header(header).pose;
    pose.position.set__x(own.x).set__y(own.y);
    pose.orientation.set__z(std::sin(own.yaw / 2.0)).set__w(std::cos(own.yaw / 2.0));
  }
  return path;
}

msg::Progress to_message(const bridge::Progress& progress, const Header& header) {
  msg::Progress message;
  message.header = header;
  message.activity = static_cast<uint8_t>(progress.activity);
  message.message = std::string(progress.message);
  message.done = progress.done;
  message.total = progress.total;
  message.distance = progress.distance;
  message.lane = std::string(progress.lane);
  message.is_blocked = progress.is_blocked;
  message.blockage.set__x(progress.blockage.x).set__y(progress.blockage.y);
  message.blocked_for = progress.blocked_for;
  for (const auto& stretch : progress.missed) {
    message.missed.emplace_back().set__start(stretch.start).set__end(stretch.end);
  }
  return message;
}

nav2_msgs::msg::SpeedLimit to_message(const bridge::SpeedLimit& limit, const Header& header) {
  nav2_msgs::msg::SpeedLimit message;
  message.set__header(header).set__speed_limit(limit.limit).set__percentage(limit.is_a_percentage);
  return message;
}

visualization_msgs::msg::MarkerArray to_message(const rust::Vec<bridge::Marker>& markers,
                                                const std::string& frame) {
  visualization_msgs::msg::MarkerArray message;
  message.markers.emplace_back().action = visualization_msgs::msg::Marker::DELETEALL;
  for (const auto& own : markers) {
    auto& marker = message.markers.emplace_back();
    marker.ns = std::string(own.ns);
    marker.id = own.id;
    marker.type = own.kind;
    marker.pose.position.set__x(own.position[0]).set__y(own.position[1]).set__z(own.position[2]);
    marker.scale.set__x(own.scale[0]).set__y(own.scale[1]).set__z(own.scale[2]);
    marker.color.set__r(own.colour[0]).set__g(own.colour[1]).set__b(own.colour[2]).set__a(1.0);
    for (const auto& point : own.points) {
      marker.points.emplace_back().set__x(point.x).set__y(point.y);
    }
    marker.text = std::string(own.text);
  }
  for (auto& marker : message.markers) {
    marker.header.frame_id = frame;
  }
  return message;
}

}  // namespace hstar
