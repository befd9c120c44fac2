"""Runs a simulation as a ROS program."""

import contextlib
from collections.abc import Callable
from typing import Any

import rclpy
from rclpy.executors import ExternalShutdownException

from .messages import LATEST


def run(set_up: Callable[[Any], None]) -> None:
    rclpy.init()
    node = rclpy.create_node("demo_robot")
    with contextlib.suppress(KeyboardInterrupt, ExternalShutdownException):
        set_up(node)
        spin(node, lambda: False)


def first(node: Any, kind: type, topic: str, condition: Callable[[Any], object] = bool) -> Any:
    """Waits for a message on a latched topic that meets `condition`."""
    heard: list[Any] = []
    subscription = node.create_subscription(kind, topic, heard.append, LATEST)
    spin(node, lambda: heard and condition(heard[-1]))
    node.destroy_subscription(subscription)
    return heard[-1]


def spin(node: Any, is_done: Callable[[], object]) -> None:
    while not is_done():
        if not rclpy.ok():
            raise ExternalShutdownException
        # rclpy can miss a signal that comes just before it waits, so no wait is without end.
        rclpy.spin_once(node, timeout_sec=0.5)
