"""The node says what it does, what it waits for and what it cannot take."""

import subprocess

import numpy as np
import pytest
from hstar.msg import RouteSet
from nav_msgs.msg import Path
from rcl_interfaces.srv import GetParameters

from driver import program
from simulator.messages import LATCHED, VOLATILE, grid, path
from world import (
    ABOVE,
    BELOW,
    CRATE,
    GOAL,
    START,
    answer,
    diagnostics,
    is_ok,
    place_robot,
    room,
    set_clock,
    set_parameter,
    side,
)


def wait_for_side(node, wanted):
    node.routes(lambda routes: is_ok(routes) and side(answer(routes)) == wanted)


def test_a_replan_that_changes_sides_says_why(mapped):
    node = mapped(start_from_robot=True, replan_rate=20, max_pose_age=60, alpha=10)
    node.publish("reference_path", ABOVE)
    assert side(answer(place_robot(node, START))) == "above"
    assert "changed sides" not in node.log()
    node.publish("map", grid(room(CRATE, (5.5, 5, 6, 8))))
    wait_for_side(node, "below")
    node.until(lambda: "because the route in use is blocked" in node.log())
    node.spin(0.5)
    assert node.log().count("changed sides") == 1


def test_a_reference_file_is_read_again_when_it_is_named_again(mapped, tmp_path):
    file = tmp_path / "route.csv"
    file.write_text("1,4\n6,7\n11,4\n")
    node = mapped(reference_file=file, alpha=10)
    wait_for_side(node, "above")
    file.write_text("1,4\n6,1\n11,4\n")
    assert set_parameter(node, "reference_file", str(file)).successful
    wait_for_side(node, "below")

    node.publish("reference_path", path([]))
    node.routes(lambda routes: routes.status == RouteSet.NO_REFERENCE)
    assert set_parameter(node, "reference_file", str(file)).successful
    wait_for_side(node, "below")


def test_a_missing_clock_is_named_until_it_comes(mapped):
    node = mapped(use_sim_time=True)
    node.publish("reference_path", ABOVE)
    node.until(lambda: "/clock" in diagnostics(node)[0].message)
    status, values = diagnostics(node)
    assert status.level == status.WARN and values["state"] == "waiting for clock"
    assert node.log().count("waiting for /clock") == 1
    set_clock(node, 5)
    node.until(lambda: diagnostics(node)[1]["state"] == "ok")


def test_a_clock_that_stops_is_named_where_replans_wait_for_it(mapped):
    node = mapped(use_sim_time=True, start_from_robot=True)
    set_clock(node, 5)
    node.until(lambda: "the time has stopped" in diagnostics(node)[0].message)
    assert node.log().count("the time has stopped") == 1


@pytest.mark.parametrize(
    ("text", "line", "cure"),
    [
        ("hstar:\n  ros_parameters:\n    alpha: 1.0\n", 2, "two underscores"),
        ("hstar:\n  ros__parameters:\n    alpha: 1.0\n    reference_file:\n", 4, 'reference_file: ""'),
        ("hstar:\n  ros__parameters:\n    footprint: [[1, 1], [-1, 1], [0, -1]]\n", 3, "in quotes"),
        ("alpha: 1.0\nrobot_radius: 0.3\n", 1, "begin the file with"),
        ("ros__parameters:\n  alpha: 1.0\n", 1, "a node's name"),
        ("hstar:\n  ros__parameters:\n    alpha: 1.0\n   patience: 2.0\n", 4, ""),
    ],
)
def test_a_mistake_in_a_parameter_file_gets_its_line_and_its_cure(tmp_path, text, line, cure):
    file = tmp_path / "mine.yaml"
    file.write_text(text)
    command = [program("hstar_node"), "--ros-args", "--params-file", file]
    outcome = subprocess.run(command, capture_output=True, text=True, timeout=30, check=False)
    assert outcome.returncode == 2 and "panicked" not in outcome.stderr
    assert f"mine.yaml, line {line}" in outcome.stderr and cure in outcome.stderr, outcome.stderr


def test_a_reference_that_was_latched_earlier_is_received_and_so_is_one_that_is_not(start):
    teacher = start()
    teacher.call("get_parameters", GetParameters, names=["alpha"])
    teacher.node.create_publisher(Path, "/taught", LATCHED).publish(ABOVE)
    node = start("-r", "reference_path:=/taught", alpha=10)
    node.publish("map", grid(room()))
    wait_for_side(node, "above")
    node.publish("/taught", BELOW, VOLATILE)
    line = answer(node.routes(lambda routes: side(answer(routes)) == "below"))
    assert np.allclose(line[-1], GOAL)


def test_an_overridden_parameter_is_named_once_with_the_other(mapped):
    node = mapped(max_deviation=1.0)
    assert "overridden" not in node.log()
    for alpha in (0.0, 3.0):
        set_parameter(node, "alpha", alpha)
    assert node.log().count("alpha is overridden by max_deviation") == 1
