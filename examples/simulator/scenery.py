"""Boxes that are dropped and removed in RViz, and the markers that show them and the robot."""

from typing import Any

import numpy as np
from geometry_msgs.msg import PointStamped, Vector3
from nav_msgs.msg import OccupancyGrid
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from .floor import Box, Floor, box_gap
from .messages import LATEST, Array, Point, pose

BOX_SIDE = 0.8
HELP = "Left Publish Point: click a route, and its last point twice.   Right one: drop or remove a box."
ORANGE = ColorRGBA(r=0.84, g=0.37, b=0.0, a=1.0)
BLUE = ColorRGBA(r=0.0, g=0.45, b=0.7, a=1.0)
WHITE = ColorRGBA(r=1.0, g=1.0, b=1.0, a=1.0)


class Scenery:
    """A planner learns of the boxes from the map, which is published again with each change."""

    def __init__(self, node: Any, floor: Floor) -> None:
        self._floor = floor
        self._maps = node.create_publisher(OccupancyGrid, "map", LATEST)
        self._markers = node.create_publisher(MarkerArray, "demo/markers", LATEST)
        node.create_subscription(PointStamped, "clicked_box", self._click, 10)
        self._draw()

    def add(self, box: Box) -> None:
        self._show([*self._floor.boxes, box])

    def remove(self, box: Box) -> None:
        if box in self._floor.boxes:
            self._show([other for other in self._floor.boxes if other != box])

    def _click(self, click: Any) -> None:
        point: Array = np.array([click.point.x, click.point.y])
        others = [box for box in self._floor.boxes if box_gap(box, point) > 0]
        if others == self._floor.boxes:
            self.add(box_at(point, (BOX_SIDE, BOX_SIDE)))
        else:
            self._show(others)

    def _show(self, boxes: list[Box]) -> None:
        self._floor.set_boxes(boxes)
        self._maps.publish(self._floor.message())
        self._draw()

    def _draw(self) -> None:
        height, width = (self._floor.resolution * side for side in self._floor.cells.shape)
        above_the_map = self._floor.origin + (width / 2, height + 0.7)
        markers = [
            marker(Marker.TEXT_VIEW_FACING, "map", above_the_map, (0.15, 0.0, 0.55), WHITE, text=HELP),
            marker(Marker.CYLINDER, "base_link", (0, 0), (0.6, 0.6, 1.0), BLUE, frame_locked=True),
            marker(Marker.CUBE, "base_link", (0.14, 0), (0.28, 0.1, 1.1), WHITE, frame_locked=True),
        ]
        for left, bottom, right, top in self._floor.boxes:
            middle, size = ((left + right) / 2, (bottom + top) / 2), (right - left, top - bottom, 0.1)
            markers.append(marker(Marker.CUBE, "map", middle, size, ORANGE))
        for number, one in enumerate(markers, 1):
            one.id = number
        self._markers.publish(MarkerArray(markers=[Marker(action=Marker.DELETEALL), *markers]))


def box_at(middle: Point, size: Point) -> Box:
    (x, y), (width, height) = middle, size
    return (x - width / 2, y - height / 2, x + width / 2, y + height / 2)


def marker(kind: int, frame: str, at: Point, size: Point, colour: Any, **fields: object) -> Any:
    place, scale = pose(at, frame=frame), Vector3(x=float(size[0]), y=float(size[1]), z=float(size[2]))
    return Marker(header=place.header, type=kind, pose=place.pose, scale=scale, color=colour, **fields)
