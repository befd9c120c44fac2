"""For each of a few settings, one picture of the same task planned with different values."""

import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import svg
from simulator.floor import Box, Floor, box_gap
from simulator.geometry import placed
from simulator.messages import Array, grid

FOLDER = Path(__file__).resolve().parents[2] / "docs" / "pictures"
CELL = 0.05
ROOM = (8, 6)
SCALE = 33  # pixels a metre
TITLE, GAP = 22, 10
WALLS = [(0, 0, 8, 0.1), (0, 5.9, 8, 6), (0, 0, 0.1, 6), (7.9, 0, 8, 6)]
CART = "[[0.7, 0.35], [0.7, -0.35], [-0.3, -0.35], [-0.3, 0.35]]"


@dataclass
class Comparison:
    obstacles: list[Box]
    reference: list[tuple[float, float]]
    panels: dict[str, dict[str, Any]]  # each title's settings
    is_inflated: bool = False


def each(name: str, values: list[float], **others: object) -> dict[str, dict[str, Any]]:
    return {f"{name}: {value}".replace("inf", ".inf"): {name: value, **others} for value in values}


COSTMAP = {"robot_radius": 0, "preferred_margin": 0, "occupied_threshold": 99}
YAWS = {"start_yaw": 3.14, "goal_yaw": 0}
COMPARISONS = {
    "alpha": Comparison(
        [(2.1, 1.6, 2.7, 4.8), (5.2, 0.9, 5.8, 1.5)],
        [(0.6, 1), (1.6, 5.4), (3.2, 5.4), (4.4, 2.2), (6.2, 2.2), (7.4, 0.5)],
        each("alpha", [0, 1, 10]),
    ),
    "max_deviation": Comparison(
        [],
        [(0.8, 1), (0.8, 3), (4, 3), (4, 5.3), (4.2, 3), (7.2, 3), (7.2, 1)],
        each("max_deviation", [np.inf, 1, 0.25]),
    ),
    "follow_mode": Comparison(
        [(3.6, 0.7, 4.2, 1.2), (2.4, 2.3, 5.6, 2.4), (2.4, 3.6, 5.6, 3.7), (3.8, 2.4, 4.2, 3.6)],
        [(x / 10, y) for y, way in ((1, 1), (3, -1), (5, 1)) for x in range(10, 71)[::way]],
        {
            f"follow_mode: {mode}": {"follow_mode": mode, "max_deviation": 1, "preferred_turning_radius": 0.4}
            for mode in ("corridor", "line", "cover")
        },
    ),
    "costs": Comparison(
        [(2, 0, 2.3, 2.2), (4.7, 0, 5.3, 1.3), (4.7, 2, 5.3, 4.2)],
        [(1, 0.9), (7, 1.2)],
        {
            **each("cost_weight", [0, 2], alpha=0, **COSTMAP),
            "and narrow_weight: 6": {"cost_weight": 2, "narrow_weight": 6, "alpha": 0, **COSTMAP},
        },
        is_inflated=True,
    ),
    "bodies": Comparison(
        [(3.7, 0, 4.3, 1.3), (3.7, 1.95, 4.3, 3.6)],
        [(2, 1.6), (6.6, 1.6)],
        {
            "a disc": {"alpha": 0},
            "a footprint": {"footprint": CART, **YAWS},
            "and min_turning_radius: 0.9": {"footprint": CART, "min_turning_radius": 0.9, **YAWS},
        },
    ),
}


def room(comparison: Comparison) -> Floor:
    """With `is_inflated`, the values are those of Nav2's stock costmap."""
    centres = np.stack(np.meshgrid(*(np.arange(CELL / 2, side, CELL) for side in ROOM)), axis=-1)
    gaps = np.min([box_gap(box, centres) for box in WALLS + comparison.obstacles], axis=0)
    costs = np.select([gaps <= 0.22, gaps <= 0.7], [99, 98 * np.exp(-3 * (gaps - 0.22))])
    return Floor(grid(np.where(gaps == 0, 100, costs * comparison.is_inflated), CELL))


def plan(floor: Floor, reference: Array, settings: dict[str, Any]) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        height, width = floor.cells.shape
        Path(folder, "map.pgm").write_bytes(
            f"P5 {width} {height} 255\n".encode() + floor.cells[::-1].tobytes()
        )
        keys = {"image": "map.pgm", "mode": "raw", "resolution": CELL, "origin": [0, 0, 0], "negate": 0}
        Path(folder, "map.yaml").write_text(json.dumps({**keys, "occupied_thresh": 0.65, "free_thresh": 0.2}))
        Path(folder, "route.json").write_text(json.dumps(reference))
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]
        command = ["hstar", "plan", "--map=map.yaml", "--reference=route.json", "--json", *flags]
        return json.loads(subprocess.check_output(command, cwd=folder))["routes"][0]


def outlines(route: Any, footprint: Array) -> str:
    """The robot at seven places along the route."""
    places = np.linspace(0, len(route["points"]) - 1, 7).astype(int)
    poses = ([*route["points"][at], route["headings"][at]] for at in places)
    return "".join(svg.line(placed([*footprint, footprint[0]], pose), svg.BLUE, 0.03) for pose in poses)


def draw(comparison: Comparison) -> str:
    floor, (width, height) = room(comparison), (SCALE * side for side in ROOM)
    parts = [f"<defs>{svg.map_image(floor)}</defs>"]
    for index, (title, settings) in enumerate(comparison.panels.items()):
        route, left = plan(floor, comparison.reference, settings), index * (width + GAP)
        scene = '<use href="#map"/>' + svg.line(route["points"], svg.GREEN, 0.1)
        if len(comparison.reference) > 2:
            scene += svg.line(comparison.reference, svg.GREY, 0.05, svg.DASHED)
        if "footprint" in settings:
            scene += outlines(route, json.loads(settings["footprint"]))
        scene += '<circle cx="{}" cy="{}" r=".13"/>'.format(*comparison.reference[0])
        parts.append(f'<text x="{left}" y="15">{title}</text>')
        parts.append(svg.view((0, 0, *ROOM), (left, TITLE, width, height), scene))
    return svg.document(len(comparison.panels) * (width + GAP) - GAP, TITLE + height, "".join(parts))


if __name__ == "__main__":
    for name, comparison in COMPARISONS.items():
        (FOLDER / f"{name}.svg").write_text(draw(comparison))
