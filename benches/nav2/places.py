"""Random places on a floor, for starts and goals."""

import numpy as np

from simulator.floor import Floor
from simulator.messages import Array


def roomy_points(floor: Floor, rng: np.random.Generator, count: int, room: float) -> Array:
    """Places with `room` round them, all within reach of one another."""
    stride = max(1, round(0.1 / floor.resolution))
    region = largest_region({(row, column) for row, column in np.argwhere(has_room(floor, 0.25, stride))})
    cells = np.array(region)
    cells = cells[has_room(floor, room, stride)[cells[:, 0], cells[:, 1]]]
    chosen = cells[rng.choice(len(cells), count)]
    return (chosen[:, ::-1] * stride + 0.5) * floor.resolution + floor.origin


def has_room(floor: Floor, room: float, stride: int) -> Array:
    """For every `stride`th cell, whether a square that reaches `room` from it is free."""
    reach = round(room / floor.resolution)
    blocked = np.pad(floor.cells != 0, reach, constant_values=True)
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
