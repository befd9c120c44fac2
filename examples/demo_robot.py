#!/usr/bin/env python3
"""The robot of demo.launch.py. It begins at the start of the node's first reference."""

from typing import Any

from nav_msgs.msg import OccupancyGrid, Path

from simulator.demo import STEP, Demo
from simulator.floor import Floor
from simulator.program import first, run


def set_up(node: Any) -> None:
    floor = Floor(first(node, OccupancyGrid, "map"))
    demo = Demo(node, floor, first(node, Path, "hstar/reference", lambda reference: reference.poses))
    node.create_timer(STEP, lambda: demo.step(node.get_clock().now().to_msg()))


if __name__ == "__main__":
    run(set_up)
