"""The demo's drive: the robot follows the node's path, and a box lands in its way."""

import math
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.msg import Path
from visualization_msgs.msg import MarkerArray

from .floor import Floor
from .messages import LATEST, Array, points, xy_yaw
from .pursuit import Pursuit
from .robot import Robot
from .scenery import BOX_SIDE, Scenery

STEP = 0.05  # seconds
# The box lands on the first path before its middle, once the robot is this many metres from there.
BOX_NOTICE = 3.0


class Demo:
    def __init__(self, node: Any, floor: Floor, reference: Any) -> None:
        self.robot = Robot(node, floor, xy_yaw(reference.poses[0].pose))
        self.path: Any = None
        self.is_moving = False
        self.controller, self._scenery = Pursuit(), Scenery(node, floor)
        self._box_place: Array = None
        self._has_dropped_box = False
        node.create_subscription(Path, "hstar/path", self._follow, LATEST)
        node.create_subscription(PoseWithCovarianceStamped, "initialpose", self._carry, 1)
        self._is_being_taught = False
        node.create_subscription(MarkerArray, "hstar/markers", self._wait_at_first_click, LATEST)

    def step(self, stamp: Any) -> None:
        if self._is_box_due():
            self._scenery.drop_box(self._box_place)
            self._has_dropped_box = True
        speed, turn_rate = (0.0, 0.0) if self._is_being_taught else self.controller.steer(self.robot.pose)
        self.is_moving = bool(speed or turn_rate)
        self.robot.move(speed, turn_rate, STEP, stamp)

    def _is_box_due(self) -> bool:
        if self._box_place is None or self._has_dropped_box:
            return False
        is_on_the_way = (np.linalg.norm(self.controller.ahead - self._box_place, axis=1) < BOX_SIDE / 2).any()
        return bool(is_on_the_way) and BOX_SIDE < math.dist(self._box_place, self.robot.pose[:2]) < BOX_NOTICE

    def _follow(self, path: Any) -> None:
        self.path = path
        self.controller.follow(path, self.robot.pose)
        if self._box_place is None and path.poses:
            self._box_place = points(path)[len(path.poses) * 3 // 8]

    def _carry(self, estimate: Any) -> None:
        self.robot.pose = xy_yaw(estimate.pose.pose)
        self.controller.follow(Path(), self.robot.pose)

    def _wait_at_first_click(self, drawn: Any) -> None:
        """The node joins a route where that is nearest, and the user means to see all of it driven."""
        clicks = [point for marker in drawn.markers if marker.ns == "sketch" for point in marker.points]
        self._is_being_taught = bool(clicks)
        if clicks:
            self.robot.pose = np.array([clicks[0].x, clicks[0].y, self.robot.pose[2]])
