#include "nav2_planner.hpp"

#include <algorithm>

#include "cancel_watch.hpp"
#include "pluginlib/class_list_macros.hpp"
#include "poses.hpp"
#include "rust/cxx.h"

namespace hstar {
namespace {

// By its parameter, which every kind of inflation layer has in every distribution.
double inflation_radius(nav2_costmap_2d::Costmap2DROS& costmap) {
  double most = 0.0;
  for (const auto& layer : *costmap.getLayeredCostmap()->getPlugins()) {
    double radius = 0.0;
    bool is_enabled = true;
    costmap.get_parameter(layer->getName() + ".inflation_radius", radius);
    costmap.get_parameter(layer->getName() + ".enabled", is_enabled);
    most = std::max(most, is_enabled ? radius : 0.0);
  }
  return most;
}

void throw_if_failed(const bridge::Answer& answer) {
  const std::string cause(answer.cause);
  switch (answer.status) {
    case bridge::Status::Planned:
      return;
    case bridge::Status::StartOutsideMapBounds:
      throw HSTAR_FAILURE(StartOutsideMapBounds)(cause);
    case bridge::Status::GoalOutsideMapBounds:
      throw HSTAR_FAILURE(GoalOutsideMapBounds)(cause);
    case bridge::Status::StartOccupied:
      throw HSTAR_FAILURE(StartOccupied)(cause);
    case bridge::Status::GoalOccupied:
      throw HSTAR_FAILURE(GoalOccupied)(cause);
    case bridge::Status::NoValidPathCouldBeFound:
      throw HSTAR_FAILURE(NoValidPathCouldBeFound)(cause);
    case bridge::Status::PlannerTimedOut:
      throw HSTAR_FAILURE(PlannerTimedOut)(cause);
    case bridge::Status::PlannerCancelled:
      throw HSTAR_FAILURE(PlannerCancelled)(cause);
    default:
      throw HSTAR_FAILURE(PlannerException)(cause);
  }
}

}  // namespace

void Nav2Planner::configure(const Parent& parent, std::string name, Transforms tf,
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

Nav2Planner::Path Nav2Planner::plan(const Pose& start, const std::vector<Pose>& via,
                                    const Pose& goal, std::function<bool()> is_cancelled) {
  const std::lock_guard lock(mutex_);
  follow_newest_reference();
  const bridge::Costmap costmap = copy_costmap();

  std::vector<bridge::Pose> goals;
  for (const auto& stamped : via) {
    goals.push_back(to_bridge(stamped.pose));
  }
  goals.push_back(to_bridge(goal.pose));

  const CancelWatch watch(std::move(is_cancelled));
  const bridge::Answer answer =
      (*session_)->plan(costmap, {costs_.data(), costs_.size()}, to_bridge(start.pose),
                        {goals.data(), goals.size()}, clock_->now().seconds(), watch.cancel());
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
    throw HSTAR_FAILURE(PlannerTFError)(std::string("the reference has no transform: ") +
                                        error.what());
  } catch (const rust::Error& error) {
    warn(std::string(error.what()) + "; it is ignored");
  }
}

bridge::Costmap Nav2Planner::copy_costmap() {
  auto& layers = *costmap_->getLayeredCostmap();
  auto& cells = *costmap_->getCostmap();
  bridge::Costmap costmap{};
  costmap.inscribed_radius = layers.getInscribedRadius();
  costmap.inflation_radius = inflation_radius(*costmap_);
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
