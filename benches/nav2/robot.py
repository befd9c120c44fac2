"""A differential drive or a car, with a noisy laser, simulated in real time."""

import array
import math
import time
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseWithCovarianceStamped, TransformStamped, Twist
from nav_msgs.msg import Odometry
from sensor_msgs.msg import LaserScan
from tf2_msgs.msg import TFMessage

from driver import LATCHED, pose
from floor import AMCL_RANGE, BEAMS, LASER_RANGE, Array, Box, Floor

LASER_NOISE = 0.01
LASER_HEIGHT = 0.2
# What odometry makes of each metre and radian, unless localisation is perfect.
ODOMETRY_SCALE = 1.02
# Motors stop when commands do.
COMMAND_LIFETIME = 0.5


class Robot:
    def __init__(self, node: Any, floor: Floor, start: Array, is_localised: bool = True) -> None:
        self.node, self.floor, self._is_localised = node, floor, is_localised
        self._hints = node.create_publisher(PoseWithCovarianceStamped, "initialpose", 1)
        self._reckoned = np.zeros(3)
        self.place(start)
        self.footprint: Array = np.zeros((0, 2))
        self.turning_radius = 0.0
        self._rng = np.random.default_rng(0)
        self._moved_at = self._commanded_at = time.monotonic()
        self._tf = node.create_publisher(TFMessage, "tf", 100)
        self._odometry = node.create_publisher(Odometry, "odom", 10)
        self._scans = node.create_publisher(LaserScan, "scan", 10)
        fixed = [
            link("base_link", "laser", (0, 0, 0), LASER_HEIGHT),
            link("base_link", "base_footprint", (0, 0, 0)),
        ]
        if is_localised:
            fixed.append(link("map", "odom", (0, 0, 0)))
        node.create_publisher(TFMessage, "tf_static", LATCHED).publish(TFMessage(transforms=fixed))
        node.create_subscription(Twist, "cmd_vel", self._obey, 1)
        node.create_timer(0.04, self._move)
        node.create_timer(0.2, self._scan)

    def place(self, start: Array) -> None:
        """Puts the robot at x, y and yaw, on a floor with no boxes."""
        self.pose = np.array(start, float)
        self.boxes: list[Box] = []
        self.solid = self.floor.walls
        self._command = Twist()
        stamped = pose(self.pose[:2], self.pose[2])
        hint = PoseWithCovarianceStamped(header=stamped.header)
        hint.pose.pose = stamped.pose
        hint.pose.covariance[[0, 7, 35]] = 0.003
        self._hints.publish(hint)

    def add_box(self, box: Box) -> None:
        self.boxes.append(box)
        self.solid = self.floor.with_boxes(self.boxes)

    def gap(self) -> float:
        """From its footprint to the nearest wall or box, or with none, from its centre."""
        if not len(self.footprint):
            return self.floor.gap(self.solid, self.pose[None, :2])
        corners = self.footprint @ [1, 1j] * np.exp(1j * self.pose[2]) + complex(*self.pose[:2])
        outline = np.linspace(corners, np.roll(corners, -1), 30).ravel()
        return self.floor.gap(self.solid, np.c_[outline.real, outline.imag], 0.5)

    def _obey(self, command: Any) -> None:
        if self.turning_radius:
            most = abs(command.linear.x) / self.turning_radius
            command.angular.z = float(np.clip(command.angular.z, -most, most))
        self._command, self._commanded_at = command, time.monotonic()

    def _move(self) -> Any:
        now = time.monotonic()
        if now - self._commanded_at > COMMAND_LIFETIME:
            self._command = Twist()
        seconds, self._moved_at = now - self._moved_at, now
        step = np.array([self._command.linear.x, self._command.angular.z]) * seconds
        self.pose = advanced(self.pose, step)
        self._reckoned = self.pose if self._is_localised else advanced(self._reckoned, ODOMETRY_SCALE * step)

        moved = link("odom", "base_link", self._reckoned)
        moved.header.stamp = self.node.get_clock().now().to_msg()
        self._tf.publish(TFMessage(transforms=[moved]))
        odometry = Odometry(header=moved.header, child_frame_id="base_link")
        odometry.pose.pose = pose(self._reckoned[:2], self._reckoned[2]).pose
        odometry.twist.twist = self._command
        self._odometry.publish(odometry)
        return moved.header.stamp

    def _scan(self) -> None:
        step = 2 * math.pi / BEAMS
        scan = LaserScan(angle_min=-math.pi, angle_max=math.pi - step, angle_increment=step)
        scan.header.stamp, scan.header.frame_id = self._move(), "laser"
        reach = LASER_RANGE if self._is_localised else AMCL_RANGE
        scan.range_max = reach + 1
        ranges = self.floor.ranges(self.solid, self.pose, reach) + self._rng.normal(0, LASER_NOISE, BEAMS)
        scan.ranges = array.array("f", ranges)
        self._scans.publish(scan)


def advanced(start: Array, step: Array) -> Array:
    """The pose after an arc of some metres and radians."""
    metres, turn = step
    heading = start[2] + turn / 2
    return start + (metres * math.cos(heading), metres * math.sin(heading), turn)


def link(parent: str, child: str, at: Array, height: float = 0.0) -> Any:
    message = TransformStamped(child_frame_id=child)
    message.header.frame_id = parent
    shift = message.transform.translation
    shift.x, shift.y, shift.z = float(at[0]), float(at[1]), height
    message.transform.rotation = pose(at[:2], at[2]).pose.orientation
    return message
