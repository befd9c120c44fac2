"""The simulated world: a map, and the boxes that have appeared on it."""

import math
from typing import Any

import numpy as np

Array = Any
Box = tuple[float, float, float, float]  # left, bottom, right, top

BEAMS = 240
LASER_RANGE = 3.5
# Metres that the laser sees where AMCL needs it to find the walls of a hall.
AMCL_RANGE = 12.0


class Floor:
    def __init__(self, message: Any) -> None:
        info = message.info
        self.resolution: float = info.resolution
        self.origin = np.array([info.origin.position.x, info.origin.position.y])
        self.cells = np.array(message.data, np.int8).reshape(info.height, info.width)
        self.walls = self.cells >= 65

    def centres(self, marked: Array) -> Array:
        """The middles of the cells that are true in `marked`."""
        return (np.argwhere(marked)[:, ::-1] + 0.5) * self.resolution + self.origin

    def index(self, points: Array) -> tuple[Array, Array]:
        """The rows and columns of `points`, or of the nearest cells."""
        cells = np.floor((points - self.origin) / self.resolution).astype(int)
        height, width = self.cells.shape
        return cells[..., 1].clip(0, height - 1), cells[..., 0].clip(0, width - 1)

    def cells_of(self, box: Box) -> tuple[slice, slice]:
        corners = np.rint((np.reshape(box, (2, 2)) - self.origin) / self.resolution).astype(int)
        return slice(*corners[:, 1].clip(0)), slice(*corners[:, 0].clip(0))

    def with_boxes(self, boxes: list[Box]) -> Array:
        solid = self.walls.copy()
        for box in boxes:
            solid[self.cells_of(box)] = True
        return solid

    def ranges(self, solid: Array, pose: Array, reach: float) -> Array:
        """What a laser at `pose` measures, from straight behind it round to the left."""
        angles = pose[2] + np.linspace(-math.pi, math.pi, BEAMS, endpoint=False)
        steps = np.arange(0.05, reach, self.resolution / 3)
        rays = pose[:2] + steps[:, None, None] * np.c_[np.cos(angles), np.sin(angles)]
        hits = solid[self.index(rays)]
        return np.where(hits.any(axis=0), steps[hits.argmax(axis=0)], reach - 0.01)

    def gap(self, solid: Array, points: Array, most: float = 1.5) -> float:
        """From the nearest of `points` to the nearest solid cell's square, or `most`."""
        rows, columns = self.cells_of((*(points.min(axis=0) - most), *(points.max(axis=0) + most)))
        centres = self.centres(solid[rows, columns]) + np.array([columns.start, rows.start]) * self.resolution
        offsets = np.abs(centres[:, None] - points) - self.resolution / 2
        return float(np.linalg.norm(offsets.clip(0), axis=-1).min(initial=most))

    def roomy_points(self, rng: np.random.Generator, count: int, room: float) -> Array:
        """Random places with `room` round them, all within reach of one another."""
        stride = max(1, round(0.1 / self.resolution))
        region = largest_region({(row, column) for row, column in np.argwhere(self._has_room(0.25, stride))})
        cells = np.array(region)
        cells = cells[self._has_room(room, stride)[cells[:, 0], cells[:, 1]]]
        chosen = cells[rng.choice(len(cells), count)]
        return (chosen[:, ::-1] * stride + 0.5) * self.resolution + self.origin

    def _has_room(self, room: float, stride: int) -> Array:
        """For every `stride`th cell, whether a square that reaches `room` from it is free."""
        reach = round(room / self.resolution)
        blocked = np.pad(self.cells != 0, reach, constant_values=True)
        windows = np.lib.stride_tricks.sliding_window_view(blocked, (2 * reach + 1,) * 2)
        return ~windows[::stride, ::stride].any(axis=(2, 3))


def largest_region(cells: set[tuple[int, int]]) -> list[tuple[int, int]]:
    largest: list[tuple[int, int]] = []
    while len(cells) > len(largest):
        region = [cells.pop()]
        for row, column in region:
            beside = {(row + 1, column), (row - 1, column), (row, column + 1), (row, column - 1)} & cells
            cells -= beside
            region += beside
        largest = max(largest, region, key=len)
    return sorted(largest)
