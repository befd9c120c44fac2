// hstar as a planner of Nav2's planner server. It only converts and calls: see ../bridge.
#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "hstar-bridge/bridge/lib.rs.h"
#include "nav2_core/global_planner.hpp"
#include "parameters.hpp"
#include "reference_inbox.hpp"

namespace hstar {

class Nav2Planner : public nav2_core::GlobalPlanner {
 public:
  void configure(const rclcpp_lifecycle::LifecycleNode::WeakPtr& parent, std::string name,
                 std::shared_ptr<tf2_ros::Buffer> tf,
                 std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap) override;
  void cleanup() override;
  void activate() override {}
  void deactivate() override {}

  nav_msgs::msg::Path createPlan(const geometry_msgs::msg::PoseStamped& start,
                                 const geometry_msgs::msg::PoseStamped& goal,
                                 std::function<bool()> is_cancelled) override;

 private:
  void apply(const std::vector<bridge::Setting>& settings);
  void follow_newest_reference();
  bridge::Costmap copy_costmap();
  void warn(const std::string& text) const;

  std::string name_;
  rclcpp::Logger logger_ = rclcpp::get_logger("hstar");
  rclcpp::Clock::SharedPtr clock_;
  std::shared_ptr<tf2_ros::Buffer> tf_;
  std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap_;

  // Plans and parameters come on different threads. This guards the session and the costs.
  std::mutex mutex_;
  std::optional<rust::Box<bridge::Session>> session_;
  std::vector<unsigned char> costs_;

  std::unique_ptr<ReferenceInbox> inbox_;
  std::unique_ptr<Parameters> parameters_;
};

}  // namespace hstar
