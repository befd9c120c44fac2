"""Networks that change, speed limits, and stops along a route."""

import numpy as np
import pytest
from hstar.msg import RouteSet
from visualization_msgs.msg import MarkerArray

from simulator.messages import VOLATILE, path, pose
from world import AHEAD, GOAL, START, answer, empty_room, is_ok, set_parameter, side, transform, write_graph

STRICT = {"off_route_weight": ".inf", "follow_mode": "line", "max_pose_age": 60}
OVER, UNDER = [START, (1, 7), (11, 7), GOAL], [START, (1, 1), (11, 1), GOAL]


def test_an_edited_graph_is_used_at_the_next_plan_and_half_a_graph_is_not(mapped, tmp_path):
    graph = write_graph(tmp_path / "graph.geojson", OVER)
    node = mapped(route_network=graph, **STRICT)
    assert side(answer(node.plan(AHEAD))) == "above"
    graph.write_text(write_graph(tmp_path / "new", UNDER).read_text()[:200])
    assert side(answer(node.plan(AHEAD))) == "above" and "the network stays" in node.log()
    write_graph(graph, UNDER)
    assert side(answer(node.plan(AHEAD))) == "below"


def test_a_closed_edge_leaves_no_route_and_is_drawn(mapped, tmp_path):
    node = mapped(route_network=write_graph(tmp_path / "graph.geojson", OVER), **STRICT)
    drawn = node.listen("hstar/markers", MarkerArray)
    assert set_parameter(node, "closed_lanes", 101).successful
    assert node.plan(AHEAD).status == RouteSet.UNREACHABLE
    node.until(lambda: drawn and {"lanes", "closed_lanes"} <= {one.ns for one in drawn[-1].markers})
    assert set_parameter(node, "closed_lanes", "").successful and is_ok(node.plan(AHEAD))


def test_a_graph_in_another_frame_waits_for_its_transform(mapped, tmp_path):
    turned = [(y - 2, 20 - x) for x, y in OVER]
    node = mapped(route_network=write_graph(tmp_path / "graph.geojson", turned, "site"), **STRICT)
    refused = node.plan(AHEAD)
    assert refused.status == RouteSet.TF_ERROR and "route_network" in refused.message
    transform(node, "map", "site", (20, 2), np.pi / 2, static=True)
    node.until(lambda: is_ok(node.plan(AHEAD)))
    assert answer(node.plan(AHEAD))[:, 1].max() == pytest.approx(7, abs=0.05)


def move(node, at):
    transform(node, "map", "base_link", at)
    node.routes(lambda routes: is_ok(routes) and np.allclose(answer(routes)[0], at))


@pytest.mark.parametrize("is_cleared", [False, True])
def test_a_routes_limit_comes_before_its_stretch_and_is_lifted(mapped, tmp_path, is_cleared):
    kind = pytest.importorskip("nav2_msgs.msg").SpeedLimit
    (file := tmp_path / "route.csv").write_text("x,y,speed\n1,4,\n6,4,0.3\n7,4,\n11,4,\n")
    moving = {"start_from_robot": True, "replan_rate": 20, **STRICT}
    node = mapped(empty_room(), reference_file=file, speed_limit_topic="speed_limit", **moving)
    limits = node.listen("speed_limit", kind, VOLATILE)
    move(node, START)
    node.spin(0.5)
    assert not limits
    for x in np.arange(1.4, 6, 0.5):
        move(node, (x, 4))
    assert (node.until(lambda: limits)[-1].speed_limit, limits[-1].percentage) == (0.3, False)
    if is_cleared:
        node.publish("reference_path", path([]))
    else:
        for x in (6.4, 6.9, 7.4, 7.9):
            move(node, (x, 4))
    node.until(lambda: limits[-1].speed_limit == 0)


def test_a_goal_on_a_loop_is_reached_the_taught_way_round_and_the_loop_stays(mapped):
    node = mapped(goal_match="anywhere", **STRICT)
    node.publish("reference_path", path([(2, 1), (10, 1), (10, 7), (2, 7), (2, 1)]))
    node.routes(is_ok)
    # A request from the very end of the last path, at once, would be its next leg.
    for start, stop, corner in [((2, 1), (3, 7), (10, 7)), ((3.02, 7), (9, 1), (2, 1))]:
        transform(node, "map", "base_link", start)
        node.spin(0.2)
        node.publish("goal_pose", pose(stop))
        line = answer(node.routes(lambda got, end=stop: is_ok(got) and np.allclose(answer(got)[-1], end)))
        assert np.linalg.norm(line - corner, axis=1).min() < 0.5
