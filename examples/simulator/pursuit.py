"""A pure pursuit controller that turns on the spot: all that it takes to follow the node's path."""

import math
from typing import Any

import numpy as np

from .messages import Array, points, xy_yaw

SPEED = 1.0
TURN_RATE = 2.0
LOOKAHEAD = 0.35
# Radians by which the way on may lie to the side before the robot stops to turn.
WIDEST_BEARING = 0.7
# Metres and radians from the last pose that count as being there.
TOLERANCE = 0.03
# Seconds in which it means to close what is left.
SETTLING = 0.25


class Pursuit:
    def __init__(self) -> None:
        self.ahead: Array = np.zeros((0, 2))
        self._last_yaw = 0.0

    def follow(self, path: Any, pose: Array) -> None:
        """An empty path stops the robot."""
        self.ahead = points(path)
        if path.poses:
            self._last_yaw = xy_yaw(path.poses[-1].pose)[2]
        # The path begins where the robot was a moment ago.
        while len(self.ahead) > 1 and math.dist(self.ahead[1], pose[:2]) <= math.dist(
            self.ahead[0], pose[:2]
        ):
            self.ahead = self.ahead[1:]

    def steer(self, pose: Array) -> tuple[float, float]:
        """The speed and the rate of turn, which are both 0 once it has arrived."""
        while len(self.ahead) > 1 and math.dist(self.ahead[0], pose[:2]) < LOOKAHEAD:
            self.ahead = self.ahead[1:]
        if not len(self.ahead):
            return 0.0, 0.0
        x, y = self.ahead[0] - pose[:2]
        distance = math.hypot(x, y)
        is_there = distance < TOLERANCE
        bearing = math.remainder((self._last_yaw if is_there else math.atan2(y, x)) - pose[2], math.tau)
        if is_there and abs(bearing) < TOLERANCE:
            return 0.0, 0.0
        if is_there or abs(bearing) > WIDEST_BEARING:
            return 0.0, math.copysign(min(TURN_RATE, abs(bearing) / SETTLING), bearing)
        speed = min(SPEED, distance / SETTLING) * (1 - abs(bearing))
        return speed, speed * 2 * math.sin(bearing) / distance
