"""A box in which Nav2's speed filter limits the robot."""

import numpy as np
from nav2_msgs.msg import CostmapFilterInfo
from nav_msgs.msg import OccupancyGrid

from drive import WATCH_PERIOD, Record
from simulator.floor import Box, box_gap
from simulator.messages import LATCHED, grid
from stack import Stack

PERCENT = 40
CELL = 0.05
CHANGES = [
    "global_costmap.filters=[speed]",
    "global_costmap.speed={plugin: 'nav2_costmap_2d::SpeedFilter', filter_info_topic: /speed_info}",
    "global_costmap.speed.speed_limit_topic=/speed_limit",  # or it is in the costmap's namespace
]


def publish(stack: Stack, zone: Box) -> None:
    left, bottom, right, top = (round(side / CELL) for side in zone)
    # Off its mask the filter keeps the last limit, so the mask reaches well beyond the zone.
    mask = np.zeros((2 * top, 2 * right))
    mask[bottom:top, left:right] = PERCENT
    stack.node.create_publisher(OccupancyGrid, "/speed_mask", LATCHED).publish(grid(mask))
    info = CostmapFilterInfo(type=1, filter_mask_topic="/speed_mask", multiplier=1.0)  # in percent
    stack.node.create_publisher(CostmapFilterInfo, "/speed_info", LATCHED).publish(info)


def speeds(record: Record, zone: Box) -> str:
    trail = np.array(record.trail)[:: round(1 / WATCH_PERIOD), :2]
    steps = np.linalg.norm(np.diff(trail, axis=0), axis=1)
    is_inside = np.array([box_gap(zone, point) == 0 for point in trail[:-1]])
    inside, outside = np.median(steps[is_inside]), np.median(steps[~is_inside])
    return f"the median speed is {inside:.2f} m/s in the zone, and {outside:.2f} m/s outside it"
