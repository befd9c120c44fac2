#!/usr/bin/env python3
"""Stands in for a robot in the demo: at the start of each new reference, or where RViz puts it."""

import contextlib
from typing import Any

import rclpy
from geometry_msgs.msg import PoseWithCovarianceStamped, TransformStamped
from nav_msgs.msg import Path
from rclpy.executors import ExternalShutdownException
from rclpy.qos import DurabilityPolicy, QoSProfile
from tf2_msgs.msg import TFMessage


def main() -> None:
    rclpy.init()
    node = rclpy.create_node("demo_robot")
    latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    transforms = node.create_publisher(TFMessage, "/tf_static", latched)

    def stand_at(frame: str, pose: Any) -> None:
        link = TransformStamped(child_frame_id="base_link")
        link.header.frame_id, link.transform.rotation = frame, pose.orientation
        link.transform.translation.x, link.transform.translation.y = pose.position.x, pose.position.y
        transforms.publish(TFMessage(transforms=[link]))

    def begin(reference: Any) -> None:
        if reference.poses:
            stand_at(reference.header.frame_id, reference.poses[0].pose)

    def move(estimate: Any) -> None:
        stand_at(estimate.header.frame_id, estimate.pose.pose)

    node.create_subscription(Path, "hstar/reference", begin, latched)
    node.create_subscription(PoseWithCovarianceStamped, "initialpose", move, 1)
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        # rclpy can miss a signal that comes just before it waits, so no wait is without end.
        while rclpy.ok():
            rclpy.spin_once(node, timeout_sec=0.5)


if __name__ == "__main__":
    main()
