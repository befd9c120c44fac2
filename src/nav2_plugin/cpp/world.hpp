// What the bridge is told of the server: its costmap, its clock and its transforms.
#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "messages.hpp"
#include "nav2_api.hpp"

namespace hstar {

class World : public bridge::Frames {
 public:
  World(GlobalPlanner::Transforms tf, std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap,
        rclcpp::Clock::SharedPtr clock)
      : tf_(std::move(tf)), costmap_(std::move(costmap)), clock_(std::move(clock)) {}

  bridge::Placement lookup(rust::Str target, rust::Str source, int64_t stamp) const override {
    const tf2::TimePoint time{std::chrono::nanoseconds(stamp)};
    return to_bridge(
        tf_->lookupTransform(std::string(target), std::string(source), time).transform);
  }

  bridge::Moment moment() const {
    return {costmap_->getGlobalFrameID(), costmap_->getBaseFrameID(), clock_->now().nanoseconds()};
  }

  Header header() const {
    return Header().set__frame_id(costmap_->getGlobalFrameID()).set__stamp(clock_->now());
  }

  bridge::Costmap copy_costmap(std::vector<unsigned char>& costs) const {
    bridge::Costmap costmap{};
    costmap.inscribed_radius = costmap_->getLayeredCostmap()->getInscribedRadius();
    for (const auto& corner : costmap_->getRobotFootprint()) {
      costmap.footprint.push_back({corner.x, corner.y, 0.0});
    }
    for (const auto& corner : costmap_->getUnpaddedRobotFootprint()) {
      costmap.unpadded_footprint.push_back({corner.x, corner.y, 0.0});
    }

    auto& cells = *costmap_->getCostmap();
    const std::lock_guard lock(*cells.getMutex());
    costmap.width = cells.getSizeInCellsX();
    costmap.height = cells.getSizeInCellsY();
    costmap.resolution = cells.getResolution();
    costmap.origin_x = cells.getOriginX();
    costmap.origin_y = cells.getOriginY();
    costs.assign(cells.getCharMap(), cells.getCharMap() + costmap.width * costmap.height);
    return costmap;
  }

 private:
  GlobalPlanner::Transforms tf_;
  std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap_;
  rclcpp::Clock::SharedPtr clock_;
};

}  // namespace hstar
