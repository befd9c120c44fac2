"""Between ROS messages and plain numbers."""

import array
import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped, PoseWithCovarianceStamped, TransformStamped
from nav_msgs.msg import OccupancyGrid, Path
from rclpy.qos import DurabilityPolicy, QoSProfile

Array = Any
Point = Sequence[float]

LATCHED = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
LATEST = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
VOLATILE = QoSProfile(depth=100)


def pose(point: Point, yaw: float = 0.0, frame: str = "map") -> Any:
    stamped = PoseStamped()
    stamped.header.frame_id = frame
    stamped.pose.position.x, stamped.pose.position.y = map(float, point)
    stamped.pose.orientation.z, stamped.pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
    return stamped


def estimate(at: Point) -> Any:
    """What RViz's 2D Pose Estimate sends for an x, y and yaw."""
    stamped = pose(at[:2], at[2])
    message = PoseWithCovarianceStamped(header=stamped.header)
    message.pose.pose = stamped.pose
    message.pose.covariance[[0, 7, 35]] = 0.003
    return message


def path(points: Iterable[Point], goal_yaw: float = 0.0, frame: str = "map") -> Any:
    message = Path(poses=[pose(point, goal_yaw, frame) for point in points])
    message.header.frame_id = frame
    return message


def grid(cells: Array, resolution: float = 0.05) -> Any:
    """An OccupancyGrid from a numpy array of rows."""
    message = OccupancyGrid()
    message.header.frame_id = "map"
    message.info.height, message.info.width = cells.shape
    message.info.resolution = resolution
    message.data = array.array("b", cells.astype("int8").tobytes())
    return message


def link(parent: str, child: str, at: Point = (0, 0, 0), height: float = 0.0) -> Any:
    message = TransformStamped(child_frame_id=child)
    message.header.frame_id = parent
    shift = message.transform.translation
    shift.x, shift.y, shift.z = float(at[0]), float(at[1]), height
    message.transform.rotation = pose(at[:2], at[2]).pose.orientation
    return message


def xy_yaw(message: Any) -> Array:
    """Those of a level Pose."""
    turn = message.orientation
    return np.array([message.position.x, message.position.y, 2 * math.atan2(turn.z, turn.w)])


def points(message: Any) -> Array:
    """Those of a Path, as rows of x and y."""
    return np.array([(p.pose.position.x, p.pose.position.y) for p in message.poses]).reshape(-1, 2)
