"""Map and reference in; path, routes and the service out."""

import math
import signal
from pathlib import Path

import numpy as np
import pytest
from hstar.msg import RouteSet
from nav_msgs import msg as nav

import world
from simulator.messages import VOLATILE, grid, path, points
from world import ABOVE, BELOW, GOAL, START, answer, clearance, diagnostics, room, side

EXAMPLE = Path(__file__).parents[2] / "examples" / "warehouse"


@pytest.mark.parametrize("order", [("map", "reference_path"), ("reference_path", "map")])
def test_inputs_may_come_in_either_order(start, order):
    node, messages = start(), {"map": grid(room()), "reference_path": ABOVE}
    node.until(lambda: "waiting for a map" in node.log())
    node.publish(order[0], messages[order[0]])
    if order[0] == "map":
        node.until(lambda: "waiting for a reference" in node.log())
    node.publish(order[1], messages[order[1]])

    line = answer(node.routes())
    assert side(line) == "above"
    assert line[[0, -1]].tolist() == [list(START), list(GOAL)]
    late = node.listen("hstar/path", nav.Path)
    assert np.array_equal(points(node.until(lambda: late)[-1]), line)


def test_a_new_reference_or_map_gives_a_new_route(node):
    node.publish("reference_path", ABOVE)
    assert side(answer(node.routes())) == "above"
    node.publish("reference_path", BELOW)
    assert side(answer(node.routes())) == "below"
    node.publish("map", grid(room((5, 0, 7, 5))))
    assert side(answer(node.routes())) == "above"


def test_the_service_leaves_the_topics_alone(node):
    node.publish("reference_path", ABOVE)
    node.routes()
    assert side(answer(node.plan(BELOW))) == "below"
    node.spin(0.3)
    assert node.received["hstar/routes"] == []


def test_paths_are_drivable(node):
    route = node.plan(path([START, (6, 7), GOAL], goal_yaw=1.0)).routes[0]
    line, yaws = points(route.path), world.yaws(route.path)
    steps = np.diff(line, axis=0)
    assert clearance(line) >= 0.2 + 0.15
    assert np.linalg.norm(steps, axis=1).max() <= 0.05 + 1e-9
    assert np.allclose(yaws[:-1], np.arctan2(steps[:, 1], steps[:, 0]))
    assert np.abs(np.diff(yaws[:-1])).max() <= math.radians(20)
    assert yaws[-1] == pytest.approx(1.0)
    assert route.length == pytest.approx(np.linalg.norm(steps, axis=1).sum())


def test_start_equal_to_goal_is_a_path(node):
    route = node.plan(path([START, START], goal_yaw=1.0)).routes[0]
    assert points(route.path).tolist() == [list(START)] * 2
    assert world.yaws(route.path) == pytest.approx([1.0, 1.0])


def test_an_end_near_an_obstacle_is_moved_and_reported(node):
    routes = node.plan(path([(4.9, 4), START]))
    assert routes.start_moved == pytest.approx(0.1, abs=0.01)
    assert "start" in routes.message
    assert clearance(answer(routes)) >= 0.2 - 1e-6


def test_each_bad_end_has_its_status(mapped):
    node = mapped(room(world.CRATE, (9, 0, 9.1, 8)))
    cases = {
        RouteSet.START_OCCUPIED: [(6, 4), START],
        RouteSet.GOAL_OCCUPIED: [START, (6, 4)],
        RouteSet.START_OUTSIDE_MAP: [(-1, 4), START],
        RouteSet.GOAL_OUTSIDE_MAP: [START, (1, 9)],
        RouteSet.UNREACHABLE: [START, GOAL],
    }
    assert [node.plan(path(ends)).status for ends in cases.values()] == list(cases)


def test_a_failure_empties_the_path(node):
    paths = node.listen("hstar/path", nav.Path)
    node.publish("reference_path", ABOVE)
    node.until(lambda: paths)
    node.publish("reference_path", path([START, (6, 4)]))
    node.until(lambda: len(paths) == 2)
    assert (len(paths[1].poses), paths[1].header.frame_id) == (0, "map")
    assert paths[1].header.stamp.sec > 0


def test_files_replace_the_map_server(start):
    node = start(map_file=EXAMPLE / "map.yaml", reference_file=EXAMPLE / "reference.csv", alternatives=3)
    routes = node.routes()
    assert (routes.holes, len(routes.routes)) == (16, 4)
    assert routes.routes[0].alpha_min <= 2 <= routes.routes[0].alpha_max
    maps = node.listen("map", nav.OccupancyGrid)
    assert node.until(lambda: maps)[0].info.width == 600


def test_a_node_that_starts_with_a_map_names_the_topic_that_it_waits_on(start):
    node = start("-r", "reference_path:=taught", map_file=EXAMPLE / "map.yaml")
    assert node.until(lambda: f"waiting for a reference path on {node.namespace}/taught" in node.log())


def test_a_volatile_map_is_read_when_asked_for(start):
    node = start()
    assert world.set_parameter(node, "map_volatile", True).successful
    node.publish("map", grid(room()), VOLATILE)
    node.publish("reference_path", ABOVE)
    assert side(answer(node.routes())) == "above"


def test_diagnostics_give_state_error_holes_and_timings(node):
    assert diagnostics(node)[1]["state"] == "waiting for reference"
    node.publish("reference_path", path([START, (6, 4)]))
    node.routes()
    status, values = diagnostics(node)
    assert (status.level, values["state"]) == (status.ERROR, "failed")
    node.publish("reference_path", ABOVE)
    node.routes()
    status, values = diagnostics(node)
    assert (status.level, values["state"], values["holes"]) == (status.OK, "ok", "1")
    assert "goal is occupied" in values["last_error"]
    assert float(values["build_ms"]) > 0 and float(values["plan_ms"]) > 0


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_node_cleanly(node, how):
    assert node.stop(how) == 0
