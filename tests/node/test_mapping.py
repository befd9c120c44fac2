"""A map that a lidar builds on the way, published as SLAM does: no larger than what has been seen."""

import numpy as np
import pytest

from simulator.messages import grid, path
from world import CELL, answer, transform

START, GOAL, BOX = (22, 5), (2, 5), (15.7, 4.7, 16.3, 5.3)
PILLARS = [(x, y, x + 0.4, y + 0.4) for x in range(4, 22, 4) for y in (2.5, 7)]


def hall():
    walls = np.ones((200, 480), bool)
    walls[2:-2, 2:-2] = False
    for box in [BOX, *PILLARS]:
        left, bottom, right, top = (round(side / CELL) for side in box)
        walls[bottom:top, left:right] = True
    return walls


def scan(walls, seen, at):
    """Adds what 360 beams of 8 m show."""
    steps = np.arange(0, 8, CELL / 2)
    for angle in np.radians(np.arange(360)):
        rows = np.clip((at[1] + steps * np.sin(angle)) / CELL, 0, walls.shape[0] - 1).astype(int)
        columns = np.clip((at[0] + steps * np.cos(angle)) / CELL, 0, walls.shape[1] - 1).astype(int)
        hits = walls[rows, columns]
        end = hits.argmax() + 1 if hits.any() else len(steps)
        seen[rows[:end], columns[:end]] = 100 * hits[:end]


def cropped(seen):
    rows, columns = np.nonzero(seen >= 0)
    message = grid(seen[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1])
    corner = message.info.origin.position
    corner.x, corner.y = columns.min() * CELL, rows.min() * CELL
    return message


@pytest.mark.parametrize("mode", ["corridor", "line"])
def test_the_robot_arrives_over_known_floor_as_the_map_grows(start, mode):
    node = start(
        partial_paths=True, start_from_robot=True, follow_mode=mode, max_deviation=1.0, max_pose_age=60
    )
    walls, seen, shapes = hall(), np.full((200, 480), -1), set()
    at = np.array(START, float)
    node.publish("reference_path", path([START, GOAL]))
    for _ in range(60):
        scan(walls, seen, at)
        message = cropped(seen)
        shapes.add((message.info.width, message.info.origin.position.x))
        node.publish("map", message)
        transform(node, "map", "base_link", at)
        line = answer(node.routes(lambda own, at=at: own.routes and np.allclose(answer(own)[0], at)))
        columns, rows = (line / CELL).astype(int).T
        assert (seen[rows, columns] == 0).all()
        along = np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1))
        at = line[min(np.searchsorted(along, 1.0) + 1, len(line) - 1)]
        if np.allclose(at, GOAL):
            break
    assert np.allclose(at, GOAL)
    assert all(len(set(sizes)) > 5 for sizes in zip(*shapes, strict=True))
