#include "nav2_planner.hpp"

#include "cancel_watch.hpp"
#include "frames.hpp"
#include "pluginlib/class_list_macros.hpp"
#include "poses.hpp"
#include "rust/cxx.h"

namespace hstar {
namespace {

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
    case bridge::Status::PlannerTFError:
      throw HSTAR_FAILURE(PlannerTFError)(cause);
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
  session_ = bridge::new_session(kIsReplannedToTheEnd);
  callbacks_ = CallbackGuard();
  inbox_ = std::make_unique<ReferenceInbox>(node, callbacks_);
  goals_ = std::make_unique<GoalWatch>(*node, "navigate_to_pose", callbacks_);
  goals_through_poses_ = std::make_unique<GoalWatch>(*node, "navigate_through_poses", callbacks_);
  speed_limit_ = std::make_unique<SpeedLimitLink>(*node);
  progress_ = std::make_unique<ProgressLink>(*node, callbacks_, [this] { report(); });
  parameters_ =
      std::make_unique<Parameters>(*node, name_, [this](const auto& settings) { apply(settings); });
  rviz_ = std::make_unique<RvizLink>(
      *node, callbacks_, [this](const RvizLink::Click& point) { click(point); },
      [this](bool is_new) { draw(is_new); });
}

void Nav2Planner::cleanup() {
  callbacks_.close();
  rviz_.reset();
  parameters_.reset();
  const std::lock_guard lock(mutex_);
  progress_.reset();
  speed_limit_.reset();
  goals_through_poses_.reset();
  goals_.reset();
  inbox_.reset();
  session_.reset();
  costmap_.reset();
  tf_.reset();
}

Nav2Planner::Path Nav2Planner::plan(const Pose& start, const std::vector<Pose>& via,
                                    const Pose& goal, std::function<bool()> is_cancelled) {
  const std::lock_guard lock(mutex_);
  follow_newest_reference();
  refresh_network();
  const bridge::Costmap costmap = copy_costmap();

  std::vector<bridge::Pose> goals;
  try {
    // The server has transformed only the start and the goal.
    Frames frames(*tf_, costmap_->getGlobalFrameID());
    for (const auto& stamped : via) {
      goals.push_back(frames.place(stamped.header, stamped.pose));
    }
  } catch (const tf2::TransformException& error) {
    throw HSTAR_FAILURE(PlannerTFError)(std::string("a via point has no transform: ") +
                                        error.what());
  }
  goals.push_back(to_bridge(goal.pose));

  const bridge::Times times{clock_->now().seconds(),
                            goal.header.stamp.sec + 1e-9 * goal.header.stamp.nanosec,
                            goals_->drive_of_a_plan()};
  goals_through_poses_->drive_of_a_plan();  // only its end is of use
  const CancelWatch watch(std::move(is_cancelled));
  const bridge::Answer answer =
      (*session_)->plan(costmap, {costs_.data(), costs_.size()}, to_bridge(start.pose),
                        {goals.data(), goals.size()}, times, watch.cancel());
  is_drawn_ = false;
  for (const auto& warning : answer.warnings) {
    warn(std::string(warning));
  }
  throw_if_failed(answer);
  return to_path(answer.poses, costmap_->getGlobalFrameID(), clock_->now());
}

void Nav2Planner::apply(const std::vector<bridge::Setting>& settings) {
  const std::lock_guard lock(mutex_);
  for (const auto& setting : settings) {
    if (setting.name == "speed_limit_topic") {
      speed_limit_->check(std::string(setting.value));
    }
  }
  const bridge::Applied applied = (*session_)->set({settings.data(), settings.size()});
  speed_limit_->move_to(std::string(applied.speed_limit_topic));
  for (const auto& warning : applied.warnings) {
    warn(std::string(warning));
  }
  is_drawn_ = false;
  if (applied.has_reference) {
    inbox_->put(to_path(applied.reference, std::string(applied.reference_frame), rclcpp::Time()),
                {applied.speeds.begin(), applied.speeds.end()});
  }
}

void Nav2Planner::click(const RvizLink::Click& click) {
  const std::lock_guard lock(mutex_);
  try {
    const auto pose = geometry_msgs::msg::Pose().set__position(click.point);
    is_drawn_ = false;
    if ((*session_)->click(Frames(*tf_, costmap_->getGlobalFrameID()).place(click.header, pose))) {
      inbox_->put(std::nullopt);
      RCLCPP_INFO(logger_, "%s: the clicked route is the standing reference", name_.c_str());
    }
  } catch (const std::exception& error) {
    warn(std::string(error.what()) + "; the click is ignored");
  }
}

void Nav2Planner::draw(bool is_new_listener) {
  // The server's own thread calls this, and must not wait for a plan.
  const std::unique_lock lock(mutex_, std::try_to_lock);
  is_drawn_ = is_drawn_ && !is_new_listener;
  if (lock && !is_drawn_.exchange(true)) {
    rviz_->publish((*session_)->markers(), costmap_->getGlobalFrameID());
  }
}

void Nav2Planner::report() {
  // The server's own thread calls this, and must wait neither for a plan nor for a transform.
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock) {
    return;
  }
  try {
    follow_newest_reference();
  } catch (const nav2_core::PlannerException&) {
    // The next plan reports it.
  }
  const bool is_over = goals_->is_over() || goals_through_poses_->is_over();
  if (is_over) {
    speed_limit_->lift();  // also with no pose of the robot
  }
  try {
    const auto frame = costmap_->getGlobalFrameID();
    const auto base = std_msgs::msg::Header().set__frame_id(costmap_->getBaseFrameID());
    const auto robot = Frames(*tf_, frame).place(base, geometry_msgs::msg::Pose());
    const auto progress = (*session_)->progress(robot, clock_->now().seconds(), is_over);
    speed_limit_->publish(progress.speed_limit, progress.is_a_percentage, frame);
    if (progress_->publish(progress, frame)) {
      is_drawn_ = false;
    }
  } catch (const tf2::TransformException&) {
    // The costmap reports it, and the last progress stands.
  } catch (const rust::Error& error) {
    RCLCPP_WARN_ONCE(logger_, "%s: %s", name_.c_str(), error.what());
  }
}

void Nav2Planner::follow_newest_reference() {
  try {
    if (const auto reference = inbox_->take(*tf_, costmap_->getGlobalFrameID())) {
      is_drawn_ = false;
      const auto& [poses, speeds] = *reference;
      if ((*session_)->follow({poses.data(), poses.size()}, {speeds.data(), speeds.size()})) {
        RCLCPP_INFO(logger_, "%s: the standing reference has %zu poses", name_.c_str(),
                    poses.size());
      }
    }
    if (const auto metres =
            (*session_)->has_reference() ? progress_->take_resume() : std::nullopt) {
      (*session_)->resume(*metres);
      is_drawn_ = false;
    }
  } catch (const tf2::TransformException& error) {
    throw HSTAR_FAILURE(PlannerTFError)(std::string("the reference has no transform: ") +
                                        error.what());
  } catch (const rust::Error& error) {
    warn(std::string(error.what()) + "; it is ignored");
  }
}

void Nav2Planner::refresh_network() {
  for (const auto& warning : (*session_)->refresh_network()) {
    warn(std::string(warning));
  }
  const auto frame = costmap_->getGlobalFrameID();
  try {
    Frames frames(*tf_, frame);
    std::vector<bridge::Pose> places;
    for (const auto& point : (*session_)->points_to_place(frame)) {
      geometry_msgs::msg::Pose pose;
      pose.position.set__x(point.x).set__y(point.y);
      places.push_back(
          frames.place(std_msgs::msg::Header().set__frame_id(std::string(point.frame)), pose));
    }
    (*session_)->place_network(frame, {places.data(), places.size()});
  } catch (const std::exception& error) {
    throw HSTAR_FAILURE(PlannerTFError)(std::string("route_network has no transform: ") +
                                        error.what());
  }
}

bridge::Costmap Nav2Planner::copy_costmap() {
  auto& layers = *costmap_->getLayeredCostmap();
  auto& cells = *costmap_->getCostmap();
  bridge::Costmap costmap{};
  costmap.inscribed_radius = layers.getInscribedRadius();
  for (const auto& corner : costmap_->getRobotFootprint()) {
    costmap.footprint.push_back({corner.x, corner.y, 0.0});
  }
  for (const auto& corner : costmap_->getUnpaddedRobotFootprint()) {
    costmap.unpadded_footprint.push_back({corner.x, corner.y, 0.0});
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
