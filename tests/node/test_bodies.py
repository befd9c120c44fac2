"""Footprints and turning radii, through the topics."""

import math

import numpy as np
import pytest
from hstar.msg import RouteSet
from visualization_msgs.msg import MarkerArray

from simulator.messages import path, pose
from world import GOAL, START, answer, is_ok, room, set_parameter, transform, yaws

RECTANGLE = "'[[0.45, 0.31], [0.45, -0.31], [-0.45, -0.31], [-0.45, 0.31]]'"


def test_a_car_leaves_and_arrives_as_the_poses_face_and_its_footprint_is_drawn(mapped):
    node = mapped(footprint=RECTANGLE, min_turning_radius=0.8)
    reference = path([])
    reference.poses = [pose((2, 4), math.pi / 2), pose((10, 4), math.pi / 2)]
    node.publish("reference_path", reference)
    routes = node.routes(is_ok)
    line, headings = answer(routes), np.unwrap(yaws(routes.routes[0].path))
    assert np.cos(headings[[0, -1]] - math.pi / 2) == pytest.approx([1, 1])
    assert (0.8 * np.abs(np.diff(headings)) <= 1.01 * np.linalg.norm(np.diff(line, axis=0), axis=1)).all()

    arrays = node.listen("hstar/markers", MarkerArray)
    [sides] = node.until(
        lambda: [one for array in arrays[-1:] for one in array.markers if one.ns == "footprints"]
    )
    assert np.allclose((sides.points[0].x, sides.points[0].y), (2 - 0.31, 4 + 0.45))

    assert set_parameter(node, "start_from_robot", True).successful
    transform(node, "map", "base_link", (2, 2), yaw=-1.0, static=True)
    routes = node.routes(lambda routes: is_ok(routes) and np.allclose(answer(routes)[0], (2, 2)))
    assert yaws(routes.routes[0].path)[0] == pytest.approx(-1.0)


def test_a_gap_that_is_too_narrow_is_named_and_a_bad_footprint_refused(mapped):
    node = mapped(room((6, 0, 6.2, 3.75), (6, 4.25, 6.2, 8)), footprint=RECTANGLE)
    failure = node.plan(path([START, GOAL]))
    assert failure.status == RouteSet.UNREACHABLE and "width near (6." in failure.message
    refusal = set_parameter(node, "footprint", "[[1, 1], [-1, -1], [1, -1], [-1, 1]]")
    assert not refusal.successful and "cross" in refusal.reason
