// All that differs between the Nav2 of Humble, of Jazzy and Kilted, and of Lyrical.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "nav2_core/global_planner.hpp"

#if __has_include("nav2_core/planner_exceptions.hpp")
#include "nav2_core/planner_exceptions.hpp"
// The exception of this name.
#define HSTAR_FAILURE(Name) nav2_core::Name
#else
#include "nav2_core/exceptions.hpp"
#define HSTAR_FAILURE(Name) nav2_core::PlannerException
#define HSTAR_NAV2_HUMBLE
#endif

#if __has_include("nav2_ros_common/lifecycle_node.hpp")
#define HSTAR_NAV2_LYRICAL
#endif

namespace hstar {

// A nav2_core::GlobalPlanner with one way to be asked for a plan.
class GlobalPlanner : public nav2_core::GlobalPlanner {
 public:
  using Path = nav_msgs::msg::Path;
  using Pose = geometry_msgs::msg::PoseStamped;

#if defined(HSTAR_NAV2_LYRICAL)
  static constexpr bool kIsReplannedToTheEnd = false;  // by the stock tree
  using Parent = nav2::LifecycleNode::WeakPtr;
  using Transforms = nav2::TransformBuffer::SharedPtr;

  Path createPlan(const Pose& start, const Pose& goal, const std::vector<Pose>& via,
                  std::function<bool()> is_cancelled) final {
    return plan(start, via, goal, std::move(is_cancelled));
  }
#else
  static constexpr bool kIsReplannedToTheEnd = true;
  using Parent = rclcpp_lifecycle::LifecycleNode::WeakPtr;
  using Transforms = std::shared_ptr<tf2_ros::Buffer>;

#if defined(HSTAR_NAV2_HUMBLE)
  Path createPlan(const Pose& start, const Pose& goal) final {
    return plan(start, {}, goal, nullptr);
  }
#else
  Path createPlan(const Pose& start, const Pose& goal, std::function<bool()> is_cancelled) final {
    return plan(start, {}, goal, std::move(is_cancelled));
  }
#endif
#endif

 private:
  virtual Path plan(const Pose& start, const std::vector<Pose>& via, const Pose& goal,
                    std::function<bool()> is_cancelled) = 0;
};

}  // namespace hstar
