"""Maps for the tests, and checks of routes that share nothing with the planner."""

import json

import numpy as np
from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticArray
from map_msgs.msg import OccupancyGridUpdate
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rosgraph_msgs.msg import Clock
from tf2_msgs.msg import TFMessage

from simulator.floor import box_gap
from simulator.messages import VOLATILE, grid, link, path, points, xy_yaw

CELL = 0.05
CRATE = (5, 3, 7, 5)
START, GOAL = (1, 4), (11, 4)
ABOVE = path([START, (6, 7), GOAL])
BELOW = path([START, (6, 1), GOAL])
AHEAD = path([START, GOAL])


def room(*boxes):
    """12 m x 8 m with boxes (left, bottom, right, top), or else a crate in the middle."""
    cells = np.zeros((160, 240), np.int8)
    for box in boxes or [CRATE]:
        left, bottom, right, top = (round(side / CELL) for side in box)
        cells[bottom:top, left:right] = 100
    return cells


def empty_room():
    return np.zeros_like(room())


def update(box, value=100):
    left, bottom, right, top = (round(side / CELL) for side in box)
    data = grid(np.full((top - bottom, right - left), value)).data
    return OccupancyGridUpdate(x=left, y=bottom, width=right - left, height=top - bottom, data=data)


def write_graph(file, places, frame="map", **metadata):
    """A Nav2 route graph whose edges 100, 101 and so on join `places` in turn."""

    def feature(geometry, **properties):
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    nodes = [
        feature({"type": "Point", "coordinates": at}, id=number, frame=frame)
        for number, at in enumerate(places)
    ]
    edges = [
        feature({"type": "LineString"}, id=100 + start, startid=start, endid=start + 1, metadata=metadata)
        for start in range(len(places) - 1)
    ]
    file.write_text(json.dumps({"features": nodes + edges}))
    return file


def yaws(message):
    return np.array([xy_yaw(p.pose)[2] for p in message.poses])


def answer(routes):
    assert routes.status == routes.OK, routes.message
    return points(routes.routes[0].path)


def is_ok(routes):
    return routes.status == routes.OK


def side(line, x=6, y=4):
    return "above" if line[np.abs(line[:, 0] - x).argmin(), 1] > y else "below"


def clearance(line, box=CRATE):
    return box_gap(box, line).min()


def transform(node, parent, child, at, yaw=0.0, static=False, stamp=None):
    message = link(parent, child, (*at, yaw))
    message.header.stamp = stamp or node.node.get_clock().now().to_msg()
    node.publish("/tf_static" if static else "/tf", TFMessage(transforms=[message]))


def place_robot(node, at):
    """Moves the robot, and returns the first routes planned from there."""
    transform(node, "map", "base_link", at)
    return node.routes(lambda routes: is_ok(routes) and np.allclose(answer(routes)[0], at))


def set_clock(node, seconds):
    """The clock is best effort, so it is sent until it is heard."""

    def is_heard():
        node.publish("/clock", Clock(clock=Time(sec=seconds)))
        return node.plan(AHEAD).header.stamp.sec == seconds

    node.until(is_heard)


def set_parameter(node, name, value):
    parameters = [Parameter(name, value=value).to_parameter_msg()]
    return node.call("set_parameters", SetParameters, parameters=parameters).results[0]


def diagnostics(node):
    """The node's next status, and its values."""
    reports = node.listen("/diagnostics", DiagnosticArray, VOLATILE)
    node.spin(0.1)
    reports.clear()
    status = node.until(lambda: reports)[-1].status[0]
    return status, {pair.key: pair.value for pair in status.values}
