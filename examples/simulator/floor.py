"""The simulated world: a map, and the boxes that have appeared on it."""

from typing import Any

import numpy as np

from .messages import Array, grid

Box = tuple[float, float, float, float]  # left, bottom, right, top


class Floor:
    def __init__(self, message: Any) -> None:
        self._header, self._info = message.header, message.info
        self.resolution: float = self._info.resolution
        self.origin = np.array([self._info.origin.position.x, self._info.origin.position.y])
        self.cells = np.array(message.data, np.int8).reshape(self._info.height, self._info.width)
        self.walls = self.cells >= 65
        self.set_boxes([])

    def set_boxes(self, boxes: list[Box]) -> None:
        self.boxes, self._solid = boxes, self.walls.copy()
        for box in boxes:
            self._solid[self._cells_of(box)] = True

    def message(self) -> Any:
        """The map with its boxes."""
        message = grid(np.where(self._solid, 100, self.cells))
        message.header, message.info = self._header, self._info
        return message

    def centres(self, marked: Array) -> Array:
        """The middles of the cells that are true in `marked`."""
        return (np.argwhere(marked)[:, ::-1] + 0.5) * self.resolution + self.origin

    def index(self, points: Array) -> tuple[Array, Array]:
        """The rows and columns of `points`, or of the nearest cells."""
        cells = np.floor((points - self.origin) / self.resolution).astype(int)
        height, width = self.cells.shape
        return cells[..., 1].clip(0, height - 1), cells[..., 0].clip(0, width - 1)

    def ranges(self, point: Array, angles: Array, reach: float) -> Array:
        """How far it is to a wall or box in each direction, or just under `reach`."""
        steps = np.arange(0.05, reach, self.resolution / 3)
        hits = self._solid[self.index(point + steps[:, None, None] * np.c_[np.cos(angles), np.sin(angles)])]
        return np.where(hits.any(axis=0), steps[hits.argmax(axis=0)], reach - 0.01)

    def gap(self, points: Array, most: float = 1.5) -> float:
        """From the nearest of `points` to the nearest solid cell's square, or `most`."""
        rows, columns = self._cells_of((*(points.min(axis=0) - most), *(points.max(axis=0) + most)))
        corner = np.array([columns.start, rows.start]) * self.resolution
        centres = self.centres(self._solid[rows, columns]) + corner
        offsets = np.abs(centres[:, None] - points) - self.resolution / 2
        return float(np.linalg.norm(offsets.clip(0), axis=-1).min(initial=most))

    def _cells_of(self, box: Box) -> tuple[slice, slice]:
        corners = np.rint((np.reshape(box, (2, 2)) - self.origin) / self.resolution).astype(int)
        return slice(*corners[:, 1].clip(0)), slice(*corners[:, 0].clip(0))


def box_gap(box: Box, points: Array) -> Array:
    return np.linalg.norm(np.maximum(np.subtract(box[:2], points), points - box[2:]).clip(0), axis=-1)
