"""A differential drive or a car, with odometry and a noisy laser."""

import array
import math
import os
import time
from typing import Any

import numpy as np
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan
from tf2_msgs.msg import TFMessage

from .floor import Floor
from .geometry import placed
from .messages import LATCHED, Array, link, pose

BEAMS = 240
LASER_RANGE = 3.5
# Metres that the laser sees where AMCL needs it to find the walls of a hall.
AMCL_RANGE = 12.0
LASER_NOISE = 0.01
LASER_HEIGHT = 0.2
# What odometry makes of each metre and radian, unless localisation is perfect.
ODOMETRY_SCALE = 1.02
# Motors stop when commands do.
COMMAND_LIFETIME = 0.5
# Nav2 stamps its commands from Kilted on.
COMMAND = Twist if os.environ.get("ROS_DISTRO") in ("humble", "jazzy") else TwistStamped


class Robot:
    """Moves when it is told to, and publishes where it is. Its pose is x, y and yaw."""

    def __init__(self, node: Any, floor: Floor, start: Array, is_localised: bool = True) -> None:
        self.floor, self.pose, self._is_localised = floor, np.array(start, float), is_localised
        self.footprint: Array = np.zeros((0, 2))
        self.turning_radius = 0.0
        self._reckoned = np.zeros(3)
        self._tf = node.create_publisher(TFMessage, "/tf", 100)
        self._odometry = node.create_publisher(Odometry, "odom", 10)
        fixed = [link("base_link", "laser", height=LASER_HEIGHT), link("base_link", "base_footprint")]
        if is_localised:
            fixed.append(link("map", "odom"))
        node.create_publisher(TFMessage, "/tf_static", LATCHED).publish(TFMessage(transforms=fixed))

    def move(self, speed: float, turn_rate: float, seconds: float, stamp: Any) -> None:
        if self.turning_radius:
            most = abs(speed) / self.turning_radius
            turn_rate = min(max(turn_rate, -most), most)
        step = np.array([speed, turn_rate]) * seconds
        self.pose = advanced(self.pose, step)
        self._reckoned = self.pose if self._is_localised else advanced(self._reckoned, ODOMETRY_SCALE * step)

        moved = link("odom", "base_link", self._reckoned)
        moved.header.stamp = stamp
        self._tf.publish(TFMessage(transforms=[moved]))
        odometry = Odometry(header=moved.header, child_frame_id="base_link")
        odometry.pose.pose = pose(self._reckoned[:2], self._reckoned[2]).pose
        odometry.twist.twist.linear.x, odometry.twist.twist.angular.z = float(speed), float(turn_rate)
        self._odometry.publish(odometry)

    def gap(self) -> float:
        """From its footprint to the nearest wall or box, or with none, from its centre."""
        if not len(self.footprint):
            return self.floor.gap(self.pose[None, :2])
        corners = placed(self.footprint, self.pose)
        outline = np.linspace(corners, np.roll(corners, -1, axis=0), 30).reshape(-1, 2)
        return self.floor.gap(outline, 0.5)


class Nav2Robot(Robot):
    """Obeys cmd_vel in real time, and scans."""

    def __init__(self, node: Any, floor: Floor, start: Array, is_localised: bool = True) -> None:
        super().__init__(node, floor, start, is_localised)
        self._clock, self._rng, self._command = node.get_clock(), np.random.default_rng(0), Twist()
        self._moved_at = self._commanded_at = time.monotonic()
        self._scans = node.create_publisher(LaserScan, "scan", 10)
        node.create_subscription(COMMAND, "cmd_vel", self._obey, 1)
        node.create_timer(0.04, self._catch_up)
        node.create_timer(0.2, self._scan)

    def _obey(self, command: Any) -> None:
        self._command = command if COMMAND is Twist else command.twist
        self._commanded_at = time.monotonic()

    def _catch_up(self) -> Any:
        now, stamp = time.monotonic(), self._clock.now().to_msg()
        if now - self._commanded_at > COMMAND_LIFETIME:
            self._command = Twist()
        self.move(self._command.linear.x, self._command.angular.z, now - self._moved_at, stamp)
        self._moved_at = now
        return stamp

    def _scan(self) -> None:
        step = 2 * math.pi / BEAMS
        scan = LaserScan(angle_min=-math.pi, angle_max=math.pi - step, angle_increment=step)
        scan.header.stamp, scan.header.frame_id = self._catch_up(), "laser"
        reach = LASER_RANGE if self._is_localised else AMCL_RANGE
        scan.range_max = reach + 1
        ranges = self.floor.ranges(self.pose[:2], self.pose[2] - math.pi + step * np.arange(BEAMS), reach)
        scan.ranges = array.array("f", ranges + self._rng.normal(0, LASER_NOISE, BEAMS))
        self._scans.publish(scan)


def advanced(start: Array, step: Array) -> Array:
    """The pose after an arc of some metres and radians."""
    metres, turn = step
    heading = start[2] + turn / 2
    return start + (metres * math.cos(heading), metres * math.sin(heading), turn)
