// hstar as a planner of Nav2's planner server. It only converts and calls: see ../bridge.

#include <memory>
#include <optional>

#include "cancel_watch.hpp"
#include "nav2_api.hpp"
#include "parameters.hpp"
#include "pluginlib/class_list_macros.hpp"
#include "publishers.hpp"
#include "subscriptions.hpp"
#include "world.hpp"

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

class Nav2Planner : public GlobalPlanner {
 public:
  ~Nav2Planner() override { Nav2Planner::cleanup(); }

  void configure(const Parent& parent, std::string name, Transforms tf,
                 std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap) override {
    const auto node = parent.lock();
    name_ = std::move(name);
    logger_ = node->get_logger();
    callbacks_ = CallbackGuard();
    world_.emplace(std::move(tf), std::move(costmap), node->get_clock());
    const auto values = parameters_.emplace(*node, name_).values();
    session_ = bridge::new_session(kIsReplannedToTheEnd, {values.data(), values.size()});
    subscriptions_.emplace(*node, session(), callbacks_);
    publishers_.emplace(*node, session(), *world_);
    parameters_->watch(callbacks_, [this](const auto& settings) {
      session().set({settings.data(), settings.size()});
      subscriptions_->update();
    });
    timer_ = node->create_wall_timer(std::chrono::milliseconds(200), callbacks_.wrap([this] {
      parameters_->restore(session().take_restored());
      subscriptions_->update();
      write_log();
    }));
  }

  void cleanup() override {
    callbacks_.close();
    const std::lock_guard lock(planning_);
    timer_.reset();
    publishers_.reset();
    subscriptions_.reset();
    parameters_.reset();
    session_.reset();
    world_.reset();
  }

  void activate() override {}
  void deactivate() override {}

 private:
  Path plan(const Pose& start, const std::vector<Pose>& via, const Pose& goal,
            std::function<bool()> is_cancelled) override {
    const std::lock_guard lock(planning_);
    const CancelWatch watch(std::move(is_cancelled));
    const bridge::Query query{to_bridge(start).pose, to_bridge(Path().set__poses(via)),
                              to_bridge(goal)};
    const bridge::Costmap costmap = world_->copy_costmap(costs_);
    const bridge::Answer answer = session().plan(query, costmap, {costs_.data(), costs_.size()},
                                                 world_->moment(), *world_, watch.cancel());
    write_log();
    throw_if_failed(answer);
    return to_message(answer.poses, world_->header());
  }

  void write_log() const {
    for (const auto& line : session().take_log()) {
      const std::string text = name_ + ": " + std::string(line.text);
      if (line.level == bridge::Level::Info) {
        RCLCPP_INFO(logger_, "%s", text.c_str());
      } else if (line.level == bridge::Level::Warning) {
        RCLCPP_WARN(logger_, "%s", text.c_str());
      } else {
        RCLCPP_ERROR(logger_, "%s", text.c_str());
      }
    }
  }

  const bridge::Session& session() const { return **session_; }

  std::string name_;
  rclcpp::Logger logger_ = rclcpp::get_logger("hstar");
  CallbackGuard callbacks_;
  std::optional<World> world_;
  std::optional<rust::Box<bridge::Session>> session_;
  std::optional<Parameters> parameters_;
  std::optional<Subscriptions> subscriptions_;
  std::optional<Publishers> publishers_;
  rclcpp::TimerBase::SharedPtr timer_;

  // No callback of the server's executor takes this.
  std::mutex planning_;
  std::vector<unsigned char> costs_;
};

}  // namespace hstar

PLUGINLIB_EXPORT_CLASS(hstar::Nav2Planner, nav2_core::GlobalPlanner)
