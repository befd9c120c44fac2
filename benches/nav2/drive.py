"""One drive under Nav2's navigator, and the record of it."""

import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from action_msgs.msg import GoalStatus
from hstar.msg import Progress
from nav2_msgs.action import NavigateThroughPoses, NavigateToPose
from nav2_msgs.srv import ClearEntireCostmap
from nav_msgs.msg import OccupancyGrid, Path

from simulator.floor import Box, Floor, box_gap
from simulator.messages import LATCHED, Array, path, points, pose
from stack import Stack, goal_list

# Seconds for the costmaps to see a robot that has been put somewhere else.
SETTLE = 3.0
# Seconds between two poses of a trail.
WATCH_PERIOD = 0.1


@dataclass
class Surprise:
    """A box that appears `after` some seconds, once the robot is `within` some metres of it.

    It then `lasts` some seconds, and moves at `velocity`.
    """

    box: Box
    after: float = 0.0
    within: float = np.inf
    lasts: float = np.inf
    velocity: tuple[float, float] = (0.0, 0.0)

    def at(self, age: float) -> Box:
        (left, bottom, right, top), (x, y) = self.box, np.multiply(self.velocity, age).tolist()
        return left + x, bottom + y, right + x, top + y


@dataclass
class Drive:
    name: str
    start: list[float]  # x, y, yaw
    goals: list[list[float]]  # x, y and perhaps yaw; more than one are driven through
    surprises: list[Surprise] = field(default_factory=list)
    reference: list[list[float]] = field(default_factory=list)
    laps: int = 1
    is_stamped: bool = True  # whether its goal is
    limit: float = 240.0  # seconds


@dataclass
class Record:
    """Times are in seconds from the drive's start."""

    arrived: bool = False
    seconds: float = 0.0
    recoveries: int = 0
    least_gap: float = np.inf
    taught: list[list[float]] = field(default_factory=list)  # all laps of it
    trail: list[Array] = field(default_factory=list)
    progress: list[tuple[Any, Array]] = field(default_factory=list)  # each with the robot's pose
    plans: list[tuple[float, Array]] = field(default_factory=list)
    boxes: list[tuple[float, Box]] = field(default_factory=list)
    # Plans with a pose on a cell that was lethal in the costmaps published before and after.
    crossings: int = 0


class Chauffeur:
    def __init__(self, stack: Stack) -> None:
        self.stack, self.record = stack, Record()
        self._began = time.monotonic()
        self._waiting: list[Surprise] = []
        self._present: list[tuple[float, Surprise]] = []
        self._lethal: Array = None
        self._suspects: list[Array] = []
        self._references = stack.node.create_publisher(Path, "reference_path", LATCHED)
        stack.node.create_subscription(Path, "plan", self._note_plan, 10)
        stack.node.create_subscription(OccupancyGrid, "global_costmap/costmap", self._note_costmap, 1)
        for topic in ("hstar/progress", "hstar/plugin/progress"):
            stack.node.create_subscription(Progress, topic, self._note_progress, 10)
        stack.node.create_timer(WATCH_PERIOD, self._watch)

    def drive(self, drive: Drive) -> Record:
        self.record, self._waiting, self._present = Record(), [], []
        self.stack.place(drive.start)
        self._references.publish(path(drive.reference))
        self.stack.spin(0.5)
        for name in ("global", "local"):
            self.stack.call(f"{name}_costmap/clear_entirely_{name}_costmap", ClearEntireCostmap)
        self.stack.spin(SETTLE)

        record = self.record = Record(taught=drive.reference * drive.laps)
        self._began, self._waiting = time.monotonic(), list(drive.surprises)
        for _ in range(drive.laps):
            record.arrived = self._navigate(drive)
            if not record.arrived:
                break
        record.seconds = self._now()
        self.stack.spin(0.5)  # for the last progress
        self.record = Record()
        return record

    def _navigate(self, drive: Drive) -> bool:
        # With no yaw given, the robot is to arrive facing the way from the point before the goal.
        before = (drive.reference or [drive.start, *drive.goals])[-2]
        heading = float(np.arctan2(drive.goals[-1][1] - before[1], drive.goals[-1][0] - before[0]))
        goals = [pose(goal[:2], [*goal, heading][2]) for goal in drive.goals]
        if drive.is_stamped:
            goals[-1].header.stamp = self.stack.node.get_clock().now().to_msg()
        if len(goals) == 1:
            request = "navigate_to_pose", NavigateToPose, NavigateToPose.Goal(pose=goals[0])
        else:
            through = NavigateThroughPoses.Goal(poses=goal_list(goals))
            request = "navigate_through_poses", NavigateThroughPoses, through
        record, earlier = self.record, self.record.recoveries

        def note(message: Any) -> None:
            record.recoveries = earlier + message.feedback.number_of_recoveries

        handle = self.stack.send(*request, feedback_callback=note)
        ending = handle.get_result_async()
        self.stack.until(lambda: ending.done() or self._now() > drive.limit, np.inf)
        if not ending.done():
            handle.cancel_goal_async()
        return bool(self.stack.result(ending).status == GoalStatus.STATUS_SUCCEEDED)

    def _now(self) -> float:
        return time.monotonic() - self._began

    def _watch(self) -> None:
        robot = self.stack.robot
        for surprise in list(self._waiting):
            if self._now() >= surprise.after and box_gap(surprise.box, robot.pose[:2]) <= surprise.within:
                self._waiting.remove(surprise)
                self._present.append((self._now(), surprise))
                self.record.boxes.append((self._now(), surprise.box))
        ages = [(self._now() - appeared, surprise) for appeared, surprise in self._present]
        if (boxes := [one.at(age) for age, one in ages if age < one.lasts]) != robot.floor.boxes:
            robot.floor.set_boxes(boxes)
        self.record.trail.append(robot.pose)
        self.record.least_gap = min(self.record.least_gap, robot.gap())

    def _note_progress(self, message: Any) -> None:
        if message.activity != Progress.IDLE:
            self.record.progress.append((message, self.stack.robot.pose))

    def _note_plan(self, message: Any) -> None:
        plan = points(message)
        self.record.plans.append((self._now(), plan))
        if self._lethal is not None:
            self._suspects.append(plan[self._lethal(plan)])

    def _note_costmap(self, message: Any) -> None:
        costmap = Floor(message)
        self._lethal = lambda plan: costmap.cells[costmap.index(plan)] == 100
        self.record.crossings += sum(bool(self._lethal(plan).any()) for plan in self._suspects)
        self._suspects = []
