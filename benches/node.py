"""The node's latency, its pace under a stream of maps, and a soak of Nav2 goals.

scripts/isolated python3 benches/node.py [MAP.yaml]
"""

import copy
import math
import os
import random
import statistics
import sys
import time
from pathlib import Path
from typing import Any

from hstar.msg import RouteSet
from nav2_msgs.action import ComputePathToPose
from nav_msgs.msg import OccupancyGrid
from nav_msgs.msg import Path as PathMessage

from driver import Driver
from simulator.messages import Point, path, pose

EXAMPLE = Path(__file__).parent.parent / "examples" / "warehouse" / "map.yaml"
REFERENCES = 60
MAPS, MAP_RATE = 100, 5.0
GOALS = 10_000


def random_references(node: Driver, grid: Any) -> list[list[Point]]:
    """Each has a start, a stop and a goal, and can be planned."""
    info, rng = grid.info, random.Random(1)
    origin, turn = info.origin.position, info.origin.orientation
    corner, axis = complex(origin.x, origin.y), complex(turn.w, turn.z) ** 2 * info.resolution

    def point() -> Point:
        at = corner + axis * complex(rng.uniform(0, info.width), rng.uniform(0, info.height))
        return at.real, at.imag

    tries = ([point(), point(), point()] for _ in range(100_000))
    usable = (points for points in tries if node.plan(path(points)).status == RouteSet.OK)
    return [next(usable) for _ in range(REFERENCES)]


def latency(node: Driver, references: list[list[Point]]) -> None:
    # Raw, and with ~/routes unheard, since Python decodes a path more slowly than it is planned.
    paths = node.listen("hstar/path", PathMessage, raw=True)
    node.publish("reference_path", path(references[0]))
    node.until(lambda: len(paths))
    totals, plans = [], []
    for reference in map(path, references):
        plans.append(node.plan(reference).plan_ms)
        paths.clear()
        began = time.perf_counter()
        node.publish("reference_path", reference)
        node.until(lambda: len(paths))
        totals.append(1e3 * (time.perf_counter() - began))
    beyond = statistics.median(total - plan for total, plan in zip(totals, plans, strict=True))
    print(
        f"Reference in to path out: median {statistics.median(totals):.2f} ms, {beyond:.2f} ms beyond plan_ms"
    )


def map_stream(node: Driver, grid: Any) -> None:
    """Each map has one more blocked cell than the original, in another place."""
    paths, rng = node.listen("hstar/path", PathMessage, raw=True), random.Random(2)
    free = [place for place, cell in enumerate(grid.data) if cell == 0]
    delays = []
    for place in rng.sample(free, MAPS):
        changed = copy.deepcopy(grid)
        changed.data[place] = 100
        node.spin(0.01)
        paths.clear()
        began = time.perf_counter()
        node.publish("map", changed)
        node.until(lambda: len(paths))
        delays.append(time.perf_counter() - began)
        node.spin(1 / MAP_RATE - 0.01 - delays[-1])
    # The first also waits for discovery.
    late = sum(delay > 1 / MAP_RATE for delay in delays[1:])
    median, worst = 1e3 * statistics.median(delays), 1e3 * max(delays[1:])
    print(
        f"Maps at {MAP_RATE:g} Hz, map in to path out: median {median:.0f} ms, worst {worst:.0f}, {late} late"
    )


def soak(node: Driver, references: list[list[Point]]) -> None:
    client = node.action("compute_path_to_pose", ComputePathToPose)
    start, _, goal = min(references, key=lambda points: math.dist(points[0], points[-1]))
    request = ComputePathToPose.Goal(start=pose(start), goal=pose(goal), use_start=True)
    for count in range(1, GOALS + 1):
        if code := node.execute(client, request).result.error_code:
            raise RuntimeError(f"goal {count} failed with code {code}")
        if count % (GOALS // 5) == 0:
            print(f"After {count} goals: {resident_megabytes(node):.0f} MB")


def resident_megabytes(node: Driver) -> float:
    pages = int(Path(f"/proc/{node.process.pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def idle(node: Driver, seconds: float = 20.0) -> None:
    def busy_seconds() -> float:
        user, system = Path(f"/proc/{node.process.pid}/stat").read_text().split()[13:15]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    before = busy_seconds()
    node.spin(seconds)
    print(
        f"Idle: {100 * (busy_seconds() - before) / seconds:.2f}% of a core, {resident_megabytes(node):.0f} MB"
    )


def main(map_file: Path) -> None:
    with Driver(map_file=map_file.resolve()) as node:
        maps = node.listen("map", OccupancyGrid)
        grid = node.until(lambda: maps)[0]
        references = random_references(node, grid)
        idle(node)
        soak(node, references)
        idle(node)
    with Driver() as node:
        node.publish("map", grid)
        node.until(lambda: node.plan(path(references[0])).status == RouteSet.OK)
        latency(node, references)
        map_stream(node, grid)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else EXAMPLE)
