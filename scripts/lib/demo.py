"""Drives the demo's robot along the node's path in simulated time, and saves a moving picture."""

import math
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from nav_msgs import msg as nav
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

import movie
from driver import Driver
from simulator.demo import STEP, Demo
from simulator.floor import Floor, box_gap
from simulator.geometry import marks
from simulator.messages import Array, points

ROOT = Path(__file__).resolve().parents[2]
STEPS_A_PLAN = 10  # as replan_rate has it
TIME_LIMIT = 300  # simulated seconds
# Metres from the taught route within which the robot counts as on it.
ON_ROUTE = 0.15


def start_node() -> Driver:
    example, config = ROOT / "examples" / "warehouse", ROOT / "config"
    return Driver(
        *("--params-file", str(config / "hstar.yaml"), "--params-file", str(config / "demo.yaml")),
        map_file=example / "map.yaml",
        reference_file=example / "reference.csv",
        use_sim_time=True,
    )


class Drive:
    """The clock waits for each replan and for nothing else, so the drive is as fast as the machine."""

    def __init__(self, node: Driver) -> None:
        self._node, self._steps = node, STEPS_A_PLAN  # a stamp of 0 would mean none
        self._clock = node.node.create_publisher(Clock, "/clock", 1)
        self.floor = Floor(node.until(lambda: node.listen("map", nav.OccupancyGrid))[0])
        reference = node.until(lambda: node.listen("hstar/reference", nav.Path))[0]
        self.reference, self.demo = points(reference), Demo(node.node, self.floor, reference)

    def steps(self) -> Iterator[float]:
        """The time after each step, until the robot has arrived."""
        self._node.until(self._has_first_plan)
        began = self._steps
        while (seconds := (self._steps - began) * STEP) < TIME_LIMIT:
            yield seconds
            self._step()
            if self._steps % STEPS_A_PLAN == 0:
                self._wait_for_plan()
                if self.has_arrived() and not self.demo.is_moving:
                    return

    def has_arrived(self) -> bool:
        return math.dist(self.demo.robot.pose[:2], self.reference[-1]) < 0.1

    def _has_first_plan(self) -> bool:
        """The node has none until it has heard where the robot is."""
        self.demo.robot.move(0, 0, 0, self._stamp())
        self._clock.publish(Clock(clock=self._stamp()))
        return self.demo.path is not None and bool(self.demo.path.poses)

    def _stamp(self) -> Any:
        return Time(nanoseconds=self._steps * round(STEP * 1e9)).to_msg()

    def _step(self) -> None:
        self._steps += 1
        self.demo.step(self._stamp())

    def _wait_for_plan(self) -> None:
        def is_planned() -> bool:
            self._clock.publish(Clock(clock=self._stamp()))  # it is best effort
            # While the way is shut the path stays empty, and is not sent again.
            is_shut = not self.demo.path.poses and self.demo.barrier.seconds > 0
            return is_shut or bool(self.demo.path.header.stamp == self._stamp())

        self._node.until(is_planned)


def off_route(reference: Array, point: Array) -> float:
    starts, legs = reference[:-1], np.diff(reference, axis=0)
    along = (((point - starts) * legs).sum(axis=1) / (legs**2).sum(axis=1)).clip(0, 1)
    return float(np.linalg.norm(starts + along[:, None] * legs - point, axis=1).min())


def caption(drive: Drive, before: str) -> str:
    """What the robot is doing, given what it did before."""
    at, box, barrier = drive.demo.robot.pose[:2], drive.demo.box, drive.demo.barrier
    is_on_route = off_route(drive.reference, at) < ON_ROUTE
    if drive.has_arrived():
        return "It has arrived"
    if barrier.has_landed:
        return "The aisle is shut, so it waits" if barrier.seconds > 0 else "It is free, so the robot goes on"
    if box.box is None or not box.has_landed:
        return "The robot holds its taught line"
    if before == "The robot holds its taught line":
        return "A box lands on the line"
    if not is_on_route and box_gap(box.box, at) < 1:
        return "It swerves round the box"
    return "It is back on the line" if is_on_route and before == "It swerves round the box" else before


def main() -> int:
    frames: list[movie.Frame] = []
    doing, least_gap = "", math.inf
    with start_node() as node:
        drive, began = Drive(node), time.monotonic()
        for step, seconds in enumerate(drive.steps()):
            robot, path = drive.demo.robot, drive.demo.path
            least_gap, before, doing = min(least_gap, robot.gap()), doing, caption(drive, doing)
            if doing != before or step % 200 == 0:
                left = marks(drive.demo.controller.ahead)[-1]
                print(
                    f"{seconds:5.1f} s {left:5.1f} m to go   {doing if doing != before else ''}", flush=True
                )
            if step % 5 == 0:
                frames.append(movie.Frame(seconds, robot.pose, points(path), drive.floor.boxes, doing))
        if not drive.has_arrived():
            print(f"The robot did not arrive. The node's log:\n{node.log()}", file=sys.stderr)
            return 1

    print(f"That took {time.monotonic() - began:.0f} s. Its centre kept {least_gap:.2f} m from everything.")
    picture = ROOT / "target" / "demo.svg"
    picture.write_text(movie.draw(drive.floor, drive.reference, frames), encoding="utf-8")
    print(f"Open {picture} in a browser to watch the drive.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
