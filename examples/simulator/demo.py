"""The demo's drive: the robot follows the node's path past a box, and an aisle is shut for a while."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.msg import Path
from visualization_msgs.msg import MarkerArray

from .floor import Box, Floor, box_gap
from .messages import LATEST, points, xy_yaw
from .pursuit import Pursuit
from .robot import Robot
from .scenery import BOX_SIDE, Scenery, box_at

STEP = 0.05  # seconds
# Each thing lands on the first path, once the robot is this many metres from there.
NOTICE = 3.0


@dataclass
class Mishap:
    share: float  # of the first path, where it lands
    size: tuple[float, float]
    seconds: float  # for which it stays
    box: Box | None = None
    has_landed: bool = False


class Demo:
    def __init__(self, node: Any, floor: Floor, reference: Any) -> None:
        self.robot = Robot(node, floor, xy_yaw(reference.poses[0].pose))
        self.path: Any = None
        self.is_moving = False
        self.controller, self._scenery = Pursuit(), Scenery(node, floor)
        self.box, self.barrier = Mishap(0.36, (BOX_SIDE, BOX_SIDE), math.inf), Mishap(0.53, (2.8, 0.4), 7.0)
        node.create_subscription(Path, "hstar/path", self._follow, LATEST)
        node.create_subscription(PoseWithCovarianceStamped, "initialpose", self._carry, 1)
        self._is_being_taught = False
        node.create_subscription(MarkerArray, "hstar/markers", self._wait_at_first_click, LATEST)

    def step(self, stamp: Any) -> None:
        for mishap in (self.box, self.barrier):
            self._play(mishap)
        speed, turn_rate = (0.0, 0.0) if self._is_being_taught else self.controller.steer(self.robot.pose)
        self.is_moving = bool(speed or turn_rate)
        self.robot.move(speed, turn_rate, STEP, stamp)

    def _play(self, mishap: Mishap) -> None:
        if mishap.box is None:
            return
        if mishap.has_landed:
            mishap.seconds -= STEP
            if mishap.seconds < 0:
                self._scenery.remove(mishap.box)
        elif BOX_SIDE < box_gap(mishap.box, self.robot.pose[:2]) < NOTICE:
            mishap.has_landed = bool((box_gap(mishap.box, self.controller.ahead) == 0).any())
            if mishap.has_landed:
                self._scenery.add(mishap.box)

    def _follow(self, path: Any) -> None:
        self.path = path
        self.controller.follow(path, self.robot.pose)
        for mishap in (self.box, self.barrier):
            if mishap.box is None and path.poses:
                mishap.box = box_at(points(path)[int(len(path.poses) * mishap.share)], mishap.size)

    def _carry(self, estimate: Any) -> None:
        self.robot.pose = xy_yaw(estimate.pose.pose)
        self.controller.follow(Path(), self.robot.pose)

    def _wait_at_first_click(self, drawn: Any) -> None:
        """The node joins a route where that is nearest, and the user means to see all of it driven."""
        clicks = [point for marker in drawn.markers if marker.ns == "sketch" for point in marker.points]
        self._is_being_taught = bool(clicks)
        if clicks:
            self.robot.pose = np.array([clicks[0].x, clicks[0].y, self.robot.pose[2]])
