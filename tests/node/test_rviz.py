"""Sketching with RViz's own tools, and the markers."""

import numpy as np
from geometry_msgs.msg import PointStamped
from visualization_msgs.msg import Marker, MarkerArray

from driver import path, pose
from world import ABOVE, GOAL, START, answer, is_ok, set_parameter, side, transform


def shown(node, condition):
    """The markers by namespace, once they meet `condition`."""
    arrays = node.listen("hstar/markers", MarkerArray)

    def by_namespace():
        markers = {}
        for marker in arrays[-1].markers if arrays else []:
            markers.setdefault(marker.ns, []).append(marker)
        return markers if markers and condition(markers) else None

    markers = node.until(by_namespace)
    assert arrays[-1].markers[0].action == Marker.DELETEALL, "stale markers must go"
    return markers


def test_clicks_and_a_goal_make_a_reference(node):
    for point in (START, (6, 1)):
        click = pose(point)
        node.publish("clicked_point", PointStamped(header=click.header, point=click.pose.position))
    shown(node, lambda markers: len(markers.get("sketch", [])) == 2)
    node.publish("goal_pose", pose(GOAL))
    line = answer(node.routes())
    assert side(line) == "below" and np.allclose(line[[0, -1]], [START, GOAL])
    assert "sketch" not in shown(node, lambda markers: "route" in markers)


def test_a_goal_alone_is_reached_from_the_robot(node):
    transform(node, "map", "base_link", (2, 2))
    node.publish("goal_pose", pose(GOAL))
    assert np.allclose(answer(node.routes(is_ok))[[0, -1]], [(2, 2), GOAL])


def test_a_goal_alone_keeps_a_taught_route_that_ends_near_it(node):
    transform(node, "map", "base_link", (2, 2))
    node.publish("reference_path", ABOVE)
    node.routes(is_ok)
    for goal, start, expected in [((11, 3.8), START, "above"), ((11, 2), (2, 2), "below")]:
        node.publish("goal_pose", pose(goal))
        line = answer(node.routes())
        assert side(line) == expected and np.allclose(line[[0, -1]], [start, goal])


def test_markers_show_the_routes_and_follow_the_parameters(mapped):
    node = mapped(alpha=0, alternatives=1)
    node.publish("reference_path", path([(1, 3), (6, 7), (11, 3)]))
    markers = shown(node, lambda markers: "route" in markers)
    assert set(markers) == {"", "reference", "route", "alternatives", "labels", "other_side"}
    assert markers["route"][0].color != markers["alternatives"][0].color
    assert "m, Δγ 0.00" in markers["labels"][1].text
    [dot] = markers["other_side"][0].points
    assert 5 < dot.x < 7 and 3 < dot.y < 5

    for name in ("show_mesh", "show_outlines"):
        set_parameter(node, name, True)
    markers = shown(node, lambda markers: "outlines" in markers)
    assert len(markers["mesh"][0].points) > len(markers["outlines"][0].points)
    node.publish("reference_path", path([]))
    assert set(shown(node, lambda markers: "route" not in markers)) == {"", "mesh", "outlines"}
