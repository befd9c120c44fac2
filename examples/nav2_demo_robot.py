#!/usr/bin/env python3
"""The robot of nav2_demo.launch.py. With `loopback`, Nav2's own simulator moves it."""

from typing import Any

from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.msg import OccupancyGrid
from tf2_msgs.msg import TFMessage

from simulator.floor import Floor
from simulator.messages import LATCHED, estimate, link, xy_yaw
from simulator.program import first, run, spin
from simulator.robot import LASER_HEIGHT, Nav2Robot
from simulator.scenery import Scenery

START = (5.2, 9.0, 0.0)


def set_up(node: Any) -> None:
    is_loopback = node.declare_parameter("loopback", False).value
    if is_loopback:
        start_loopback(node)
    floor = Floor(first(node, OccupancyGrid, "map"))
    if not is_loopback:
        robot = Nav2Robot(node, floor, START)

        def carry(message: Any) -> None:
            robot.pose = xy_yaw(message.pose.pose)

        node.create_subscription(PoseWithCovarianceStamped, "initialpose", carry, 1)
    Scenery(node, floor)
    print("The robot is in place", flush=True)  # the launch file waits for this


def start_loopback(node: Any) -> None:
    """Gives the simulator the robot's frames, and its first pose until it has taken that."""
    frames = [link("base_footprint", "base_link"), link("base_link", "base_scan", height=LASER_HEIGHT)]
    node.create_publisher(TFMessage, "/tf_static", LATCHED).publish(TFMessage(transforms=frames))

    parents: set[str] = set()
    listener = node.create_subscription(
        TFMessage,
        "/tf",
        lambda message: parents.update(one.header.frame_id for one in message.transforms),
        10,
    )
    estimates = node.create_publisher(PoseWithCovarianceStamped, "initialpose", 1)
    timer = node.create_timer(0.2, lambda: estimates.publish(estimate(START)))
    spin(node, lambda: "map" in parents)
    node.destroy_timer(timer)
    node.destroy_subscription(listener)


if __name__ == "__main__":
    run(set_up)
