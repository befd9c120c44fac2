// hstar as a planner of Nav2's planner server. It only converts and calls: see ../bridge.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "goal_watch.hpp"
#include "hstar-bridge/bridge/lib.rs.h"
#include "nav2_api.hpp"
#include "parameters.hpp"
#include "progress_link.hpp"
#include "reference_inbox.hpp"
#include "rviz_link.hpp"
#include "speed_limit_link.hpp"

namespace hstar {

class Nav2Planner : public GlobalPlanner {
 public:
  void configure(const Parent& parent, std::string name, Transforms tf,
                 std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap) override;
  void cleanup() override;
  void activate() override {}
  void deactivate() override {}

 private:
  Path plan(const Pose& start, const std::vector<Pose>& via, const Pose& goal,
            std::function<bool()> is_cancelled) override;
  void apply(const std::vector<bridge::Setting>& settings);
  void click(const RvizLink::Click& click);
  void draw(bool is_new_listener);
  void report();
  void follow_newest_reference();
  void refresh_network();
  bridge::Costmap copy_costmap();
  void warn(const std::string& text) const;

  std::string name_;
  rclcpp::Logger logger_ = rclcpp::get_logger("hstar");
  rclcpp::Clock::SharedPtr clock_;
  Transforms tf_;
  std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap_;

  // Plans and parameters come on different threads. This guards the session and the costs.
  std::mutex mutex_;
  std::optional<rust::Box<bridge::Session>> session_;
  std::vector<unsigned char> costs_;

  CallbackGuard callbacks_;
  std::unique_ptr<ReferenceInbox> inbox_;
  std::unique_ptr<GoalWatch> goals_;
  std::unique_ptr<GoalWatch> goals_through_poses_;
  std::unique_ptr<SpeedLimitLink> speed_limit_;
  std::unique_ptr<ProgressLink> progress_;
  std::unique_ptr<Parameters> parameters_;
  std::unique_ptr<RvizLink> rviz_;
  std::atomic<bool> is_drawn_ = false;
};

}  // namespace hstar
