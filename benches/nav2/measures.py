"""What the record of a drive shows."""

from itertools import groupby, pairwise

import numpy as np

from drive import Record
from simulator.floor import Floor, box_gap
from simulator.geometry import marks
from simulator.messages import Array

# Metres from a box within which a plan counts as running into it.
TOUCH = 0.15


def length(record: Record) -> float:
    return float(marks(np.array(record.trail)[:, :2])[-1])


def strayed(record: Record) -> float:
    """The Fréchet distance between the trail and the taught route."""
    trail, taught = (evenly(np.array(line)[:, :2]) for line in (record.trail, record.taught))
    best = [0.0] + [np.inf] * len(taught)
    for gaps in np.linalg.norm(trail[:, None] - taught, axis=-1).tolist():
        before, best = best, [np.inf]
        for gap, diagonal, above in zip(gaps, before, before[1:], strict=False):
            best.append(max(gap, min(diagonal, above, best[-1])))
    return best[-1]


def off_the_line(record: Record) -> Array:
    """The distance to the taught route, from places that are evenly spread along the trail."""
    trail, taught = evenly(np.array(record.trail)[:, :2]), evenly(np.array(record.taught), 0.01)
    return np.array([np.linalg.norm(taught - point, axis=1).min() for point in trail])


def waits(record: Record) -> list[tuple[float, float, float]]:
    """For each time that the planner had the robot wait: the seconds, and the metres and radians moved."""
    found = []
    for is_waiting, group in groupby(record.progress, lambda one: one[0].activity == one[0].WAITING):
        if is_waiting:
            messages, poses = zip(*group, strict=True)
            seconds = [one.header.stamp.sec + 1e-9 * one.header.stamp.nanosec for one in messages]
            spans = np.ptp(poses, axis=0)
            found.append((seconds[-1] - seconds[0], float(np.hypot(*spans[:2])), float(spans[2])))
    return found


def evenly(line: Array, spacing: float = 0.05) -> Array:
    along = marks(line)
    places = np.linspace(0, along[-1], int(along[-1] / spacing) + 2)
    return np.column_stack([np.interp(places, along, axis) for axis in line.T])


def flips(record: Record, floor: Floor) -> int:
    """Replans that pass some obstacle on the other side than the plan before."""
    walls = floor.centres(floor.walls)
    count = 0
    for (_, old), (now, new) in pairwise(record.plans):
        old = old[np.linalg.norm(old[: max(1, min(len(old), 200))] - new[0], axis=1).argmin() :]
        if np.linalg.norm(old[-1] - new[-1]) > 0.5:
            continue  # another lap, or another place for a goal that is taken
        passed = [
            (np.add(box[:2], box[2:]) / 2)
            for appeared, box in record.boxes
            if appeared < now and min(box_gap(box, old).min(), box_gap(box, new).min()) > TOUCH
        ]
        count += encloses(np.vstack([old[::3], old[-1:], new[::-3], new[:1]]), np.vstack([walls, *passed]))
    return count


def encloses(loop: Array, points: Array) -> bool:
    points = points[((points >= loop.min(axis=0)) & (points <= loop.max(axis=0))).all(axis=1)]
    winding = np.zeros(len(points), int)
    for a, b in zip(loop, np.roll(loop, -1, axis=0), strict=True):
        is_left = (b[0] - a[0]) * (points[:, 1] - a[1]) > (b[1] - a[1]) * (points[:, 0] - a[0])
        is_a_below, is_b_below = a[1] <= points[:, 1], b[1] <= points[:, 1]
        winding += is_a_below & ~is_b_below & is_left
        winding -= is_b_below & ~is_a_below & ~is_left
    return bool(winding.any())


def reactions(record: Record) -> list[float]:
    """For each box that appeared on the plan, the seconds until a plan kept off its near face."""
    times = []
    for appeared, box in record.boxes:
        before = [plan for at, plan in record.plans if at <= appeared]
        if before and len(hit := before[-1][box_gap(box, before[-1]) == 0]):
            avoiding = (
                at
                for at, plan in record.plans
                if at > appeared and np.linalg.norm(plan - hit[0], axis=1).min() > TOUCH
            )
            times.append(next(avoiding, np.inf) - appeared)
    return times
