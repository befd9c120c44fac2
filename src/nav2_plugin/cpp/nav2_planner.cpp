#include "nav2_planner.hpp"

#include <algorithm>

#include "cancel_watch.hpp"
#include "nav2_core/planner_exceptions.hpp"
#include "nav2_costmap_2d/inflation_layer.hpp"
#include "pluginlib/class_list_macros.hpp"
#include "poses.hpp"
#include "rust/cxx.h"

namespace hstar {
namespace {

double inflation_radius(nav2_costmap_2d::LayeredCostmap& layers) {
  double radius = 0.0;
  for (const auto& layer : *layers.getPlugins()) {
    const auto inflation = std::dynamic_pointer_cast<nav2_costmap_2d::InflationLayer>(layer);
    if (inflation && inflation->isEnabled()) {
      radius = std::max(radius, inflation->getInflationRadius());
    }
  }
  return radius;
}

void throw_if_failed(const bridge::Answer& answer) {
  const std::string cause(answer.cause);
  switch (answer.status) {
    case bridge::Status::Planned:
      return;
    case bridge::Status::StartOutsideMapBounds:
      throw nav2_core::StartOutsideMapBounds(cause);
    case bridge::Status::GoalOutsideMapBounds:
      throw nav2_core::GoalOutsideMapBounds(cause);
    case bridge::Status::StartOccupied:
      throw nav2_core::StartOccupied(cause);
    case bridge::Status::GoalOccupied:
      throw nav2_core::GoalOccupied(cause);
    case bridge::Status::NoValidPathCouldBeFound:
      throw nav2_core::NoValidPathCouldBeFound(cause);
    case bridge::Status::PlannerTimedOut:
      throw nav2_core::PlannerTimedOut(cause);
    case bridge::Status::PlannerCancelled:
      throw nav2_core::PlannerCancelled(cause);
    default:
      throw nav2_core::PlannerException(cause);
  }
}

}  // namespace

void Nav2Planner::configure(const rclcpp_lifecycle::LifecycleNode::WeakPtr& parent,
                            std::string name, std::shared_ptr<tf2_ros::Buffer> tf,
                            std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap) {
  const auto node = parent.lock();
  name_ = std::move(name);
  logger_ = node->get_logger();
  clock_ = node->get_clock();
  tf_ = std::move(tf);
  costmap_ = std::move(costmap);
  session_ = bridge::new_session();
  inbox_ = std::make_unique<ReferenceInbox>(node);
  parameters_ =
      std::make_unique<Parameters>(*node, name_, [this](const auto& settings) { apply(settings); });
}

void Nav2Planner::cleanup() {
  parameters_.reset();
  inbox_.reset();
  const std::lock_guard lock(mutex_);
  session_.reset();
  costmap_.reset();
  tf_.reset();
}

nav_msgs::msg::Path Nav2Planner::createPlan(const geometry_msgs::msg::PoseStamped& start,
                                            const geometry_msgs::msg::PoseStamped& goal,
                                            std::function<bool()> is_cancelled) {
  const std::lock_guard lock(mutex_);
  follow_newest_reference();
  const bridge::Costmap costmap = copy_costmap();

  const CancelWatch watch(std::move(is_cancelled));
  const bridge::Answer answer =
      (*session_)->plan(costmap, {costs_.data(), costs_.size()}, to_bridge(start.pose),
                        to_bridge(goal.pose), clock_->now().seconds(), watch.cancel());
  throw_if_failed(answer);
  for (const auto& warning : answer.warnings) {
    warn(std::string(warning));
  }
  return to_path(answer.poses, costmap_->getGlobalFrameID(), clock_->now());
}

void Nav2Planner::apply(const std::vector<bridge::Setting>& settings) {
  const std::lock_guard lock(mutex_);
  const bridge::Applied applied = (*session_)->set({settings.data(), settings.size()});
  for (const auto& warning : applied.warnings) {
    warn(std::string(warning));
  }
  if (applied.has_reference) {
    inbox_->put(to_path(applied.reference, std::string(applied.reference_frame), rclcpp::Time()));
  }
}

void Nav2Planner::follow_newest_reference() {
  try {
    if (const auto reference = inbox_->take(*tf_, costmap_->getGlobalFrameID())) {
      (*session_)->follow({reference->data(), reference->size()});
      RCLCPP_INFO(logger_, "%s: the standing reference has %zu poses", name_.c_str(),
                  reference->size());
    }
  } catch (const tf2::TransformException& error) {
    throw nav2_core::PlannerTFError(std::string("the reference has no transform: ") + error.what());
  } catch (const rust::Error& error) {
    warn(std::string(error.what()) + "; it is ignored");
  }
}

bridge::Costmap Nav2Planner::copy_costmap() {
  auto& layers = *costmap_->getLayeredCostmap();
  auto& cells = *costmap_->getCostmap();
  bridge::Costmap costmap{};
  costmap.inscribed_radius = layers.getInscribedRadius();
  costmap.inflation_radius = inflation_radius(layers);
  for (const auto& corner : costmap_->getRobotFootprint()) {
    costmap.footprint.push_back({corner.x, corner.y, 0.0});
  }

  const std::lock_guard lock(*cells.getMutex());
  costmap.width = cells.getSizeInCellsX();
  costmap.height = cells.getSizeInCellsY();
  costmap.resolution = cells.getResolution();
  costmap.origin_x = cells.getOriginX();
  costmap.origin_y = cells.getOriginY();
  costs_.assign(cells.getCharMap(), cells.getCharMap() + costmap.width * costmap.height);
  return costmap;
}

void Nav2Planner::warn(const std::string& text) const {
  RCLCPP_WARN(logger_, "%s: %s", name_.c_str(), text.c_str());
}

}  // namespace hstar

PLUGINLIB_EXPORT_CLASS(hstar::Nav2Planner, nav2_core::GlobalPlanner)
