"""Asks the sourced Nav2's planner server for paths between random places, and times each planner.

A box comes and goes beside the robot meanwhile, and before each plan the costmap is given time to
show it, so a planner that prepares the map has to do so every time.
"""

import argparse
import time
from pathlib import Path

import numpy as np
from nav2_msgs.action import ComputePathToPose

import options
from places import roomy_points
from simulator.geometry import marks
from simulator.messages import Array, points, pose
from stack import Stack, parameters

# Seconds in which the laser and the costmap both update.
REFRESH = 0.45


def plan(stack: Stack, start: Array, goal: Array) -> tuple[float, float]:
    """The server's planning_time in milliseconds, and the length of the path or NaN."""
    request = ComputePathToPose.Goal(
        start=pose(start[:2], start[2]), goal=pose(goal[:2], goal[2]), use_start=True, planner_id="GridBased"
    )
    result = stack.execute("compute_path_to_pose", ComputePathToPose, request)
    if not result.path.poses:
        return np.nan, np.nan
    milliseconds = 1e3 * result.planning_time.sec + 1e-6 * result.planning_time.nanosec
    return milliseconds, marks(points(result.path))[-1]


def change_the_map(stack: Stack, rng: np.random.Generator) -> None:
    angle = rng.uniform(0, 2 * np.pi)
    x, y = stack.robot.pose[:2] + 0.6 * np.array([np.cos(angle), np.sin(angle)])
    stack.floor.set_boxes([(x - 0.1, y - 0.1, x + 0.1, y + 0.1)])


def megabytes(stack: Stack) -> float:
    pages = Path(f"/proc/{stack.processes['planner_server'].pid}/statm").read_text().split()[1]
    return int(pages) * 4096 / 1e6


def run(arguments: argparse.Namespace, planner: str) -> Array:
    settings = parameters(planner, ["global_costmap.update_frequency=5.0", *options.changes(arguments)])
    with Stack(arguments.map, settings, arguments.output / planner, ["planner_server"]) as stack:
        rng = np.random.default_rng(arguments.seed)
        places = roomy_points(stack.floor, rng, 2 * arguments.plans, arguments.room)
        pairs = np.c_[places, rng.uniform(-np.pi, np.pi, len(places))].reshape(-1, 2, 3)
        stack.spin(2)
        rows, memory, changed_at = [], [], 0.0
        for number, (start, goal) in enumerate(pairs, 1):
            if arguments.replans:
                stack.place(start)
            elif time.monotonic() > changed_at + REFRESH:
                change_the_map(stack, rng)
                changed_at = time.monotonic()
            stack.spin(0 if arguments.soak else REFRESH)
            rows.append(plan(stack, start, goal))
            if arguments.replans == "box":
                change_the_map(stack, rng)
            if arguments.replans:
                stack.spin(REFRESH)
                rows[-1] = plan(stack, start, goal)
            if number % max(1, arguments.plans // 10) == 0:
                memory.append(f"{megabytes(stack):.0f}")
    np.savetxt(arguments.output / planner / "plans.csv", np.c_[pairs.reshape(-1, 6), rows], "%.4f", ",")
    times, lengths = np.array(rows).T
    print(f"{planner}: {np.isfinite(lengths).sum()} of {len(rows)} solved", end="; ")
    print(f"planning_time median {np.nanmedian(times):.2f} ms, most {np.nanmax(times):.1f} ms")
    print(f"  the server's memory after each tenth of them: {' '.join(memory)} MB", flush=True)
    return np.array(rows)


def main() -> None:
    parser = options.parser(__doc__)
    parser.add_argument("--plans", type=int, default=60)
    parser.add_argument("--room", type=float, default=0.35, help="metres kept free round each place")
    parser.add_argument("--soak", action="store_true", help="plan without pause, to watch the memory")
    parser.add_argument("--replans", choices=["scan", "box"], help="time a second plan, after this")
    arguments = parser.parse_args()
    first, *others = (run(arguments, planner) for planner in arguments.planners)
    for planner, rows in zip(arguments.planners[1:], others, strict=True):
        both = np.isfinite(rows[:, 1] + first[:, 1])
        missed = np.isfinite(first[:, 1]).sum() - both.sum()
        print(f"{planner} misses {missed} of the pairs that {arguments.planners[0]} solves", end="; ")
        slower = np.median(rows[both, 0]) / np.median(first[both, 0])
        longer = rows[both, 1].sum() / first[both, 1].sum()
        print(f"on the rest its median time is {slower:.2f} of that, and its total length {longer:.3f}")


if __name__ == "__main__":
    main()
