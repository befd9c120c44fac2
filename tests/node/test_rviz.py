"""Sketching with RViz's own tools, and the markers."""

import itertools

import numpy as np
from geometry_msgs.msg import PointStamped
from visualization_msgs.msg import Marker, MarkerArray

from simulator.messages import path, pose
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


def click(node, *places, topic="clicked_point"):
    for place in map(pose, places):
        node.publish(topic, PointStamped(header=place.header, point=place.pose.position))


def words(markers, name):
    return " ".join(marker.text for marker in markers.get(name, []) if marker.text)


def xy(point):
    return point.x, point.y


def test_clicks_and_a_goal_make_a_reference(node):
    click(node, START, (6, 1))
    shown(node, lambda markers: len(markers.get("sketch", [])) == 2)
    node.publish("goal_pose", pose(GOAL))
    line = answer(node.routes())
    assert side(line) == "below" and np.allclose(line[[0, -1]], [START, GOAL])
    assert "sketch" not in shown(node, lambda markers: "route" in markers)


def test_a_second_click_on_the_last_point_ends_a_route_with_no_goal_pose(node):
    click(node, START, (6, 1), GOAL)
    shown(node, lambda markers: "Click here again" in words(markers, "messages"))
    click(node, (GOAL[0] + 0.05, GOAL[1]))
    line = answer(node.routes())
    assert side(line) == "below" and np.allclose(line[[0, -1]], [START, GOAL])


def test_clicks_are_moved_to_another_topic_or_turned_off(node):
    def is_dropped_at_a_click(topic):
        # r2r ends a subscription when its next message finds nobody to take it.
        click(node, (6, 1), topic=topic)
        return not node.node.count_subscribers(f"{node.namespace}/{topic}")

    def sketched(markers):
        return {xy(point) for marker in markers.get("sketch", []) for point in marker.points}

    assert set_parameter(node, "click_topic", "taught_point").successful
    click(node, START, topic="taught_point")
    node.until(lambda: is_dropped_at_a_click("clicked_point"))
    click(node, GOAL, topic="taught_point")
    assert sketched(shown(node, lambda markers: GOAL in sketched(markers))) == {START, GOAL}
    assert set_parameter(node, "click_topic", "").successful
    node.until(lambda: is_dropped_at_a_click("taught_point"))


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
    [route], [alternative], [reference] = (markers[name] for name in ("route", "alternatives", "reference"))
    assert route.color != alternative.color
    assert route.pose.position.z > alternative.pose.position.z > reference.pose.position.z
    assert [xy(end) for end in markers["ends"][0].points] == [(1, 3), (11, 3)]
    [dot] = markers["other_side"][0].points
    assert 5 < dot.x < 7 and 3 < dot.y < 5

    for name in ("show_mesh", "show_outlines"):
        set_parameter(node, name, True)
    markers = shown(node, lambda markers: "outlines" in markers)
    assert len(markers["mesh"][0].points) > len(markers["outlines"][0].points)
    node.publish("reference_path", path([]))
    markers = shown(node, lambda markers: "route" not in markers)
    assert set(markers) == {"", "mesh", "outlines", "messages", "plates"}
    assert "Publish Point" in words(markers, "messages")


def test_the_text_explains_the_routes_and_is_legible(mapped):
    node = mapped(alpha=0, alternatives=1)
    node.publish("reference_path", path([(1, 3), (6, 7), (11, 3)]))
    markers = shown(node, lambda markers: "route" in markers)
    for phrase in ("ANSWER at alpha 0", "chosen for alpha above", "red dots: obstacles"):
        assert phrase in words(markers, "legend")
    assert words(markers, "labels") == "ANSWER 1" and words(markers, "ends") == "start goal"
    assert "alpha" in words(markers, "messages"), "the reference was left, and a warning says so"

    texts = [marker for group in markers.values() for marker in group if marker.text]
    assert all(text.text.isascii() and 0 < text.scale.x < text.scale.z / 2 for text in texts)
    plates = [np.array([xy(corner) for corner in plate.points]) for plate in markers["plates"]]
    for one, other in itertools.combinations(plates, 2):
        assert (one.max(0) <= other.min(0)).any() or (other.max(0) <= one.min(0)).any()


def test_a_failure_is_shown_at_the_place_concerned(node):
    node.publish("reference_path", path([START, (6, 4)]))
    markers = shown(node, lambda markers: "No route" in words(markers, "messages"))
    assert "goal" in words(markers, "messages") and "route" not in markers
    [pointer] = [marker for marker in markers["messages"] if marker.points]
    assert xy(pointer.points[0]) == (6, 4)
