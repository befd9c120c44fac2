"""What rcl, tf2 and launch_ros expect of any node."""

import numpy as np
import pytest
from builtin_interfaces.msg import Time
from diagnostic_msgs.msg import DiagnosticStatus
from hstar.msg import RouteSet
from rcl_interfaces.msg import Log
from rcl_interfaces.srv import GetParameters
from rclpy.logging import LoggingSeverity
from rclpy.parameter import parameter_value_to_python

from simulator.messages import grid, path
from world import ABOVE, AHEAD, GOAL, START, answer, diagnostics, is_ok, room, set_parameter, transform


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("robot_frame", "base_footprint\n...\n", "base_footprint"),
        ("robot_frame", "'it''s'", "it's"),
        ("robot_frame", '"007"', "007"),
        ("alpha", "5.0\n...\n", 5.0),
        ("allow_unknown", "true\n...\n", True),
    ],
)
def test_values_on_the_command_line_are_yaml(start, name, text, value):
    [given] = start(**{name: text}).call("get_parameters", GetParameters, names=[name]).values
    assert parameter_value_to_python(given) == value


@pytest.mark.parametrize(("parent", "child"), [("dock", "dock"), ("shelf", "dock"), ("", "dock")])
def test_an_impossible_transform_does_not_cost_a_frame_its_parent(node, parent, child):
    transform(node, "map", "dock", (1, 0), static=True)
    transform(node, "dock", "shelf", (0, 1), static=True)
    transform(node, parent, child, (3, 3), static=True)
    node.until(lambda: "is unusable" in node.log())
    assert np.allclose(answer(node.plan(path([(0, 4), (10, 4)], frame="dock")))[[0, -1]], [START, GOAL])


def own_lines(node):
    lines = node.listen("/rosout", Log)
    return [line for line in lines if line.name == f"{node.namespace[1:]}.hstar"]


def test_the_log_reaches_rosout_with_its_levels(node):
    node.publish("reference_path", path([START, (6, 4)]))
    cause = node.routes().message
    [line] = node.until(lambda: [line for line in own_lines(node) if cause in line.msg])
    assert line.level >= LoggingSeverity.WARN and line.stamp.sec > 0
    assert any(line.level == LoggingSeverity.INFO for line in own_lines(node)), (
        "a late listener hears earlier lines"
    )


def test_rosout_obeys_the_log_level_and_can_be_turned_off(start):
    quiet, silent = start("--log-level", "warn", alfa=1), start("--disable-rosout-logs", alfa=1)
    assert {line.level for line in quiet.until(lambda: own_lines(quiet))} == {LoggingSeverity.WARN}
    silent.until(lambda: "alfa" in silent.log())
    silent.spin(1)
    assert not own_lines(silent)


def test_a_file_with_nothing_for_this_node_is_reported_until_a_radius_is_set(start, tmp_path):
    file = tmp_path / "nav2_params.yaml"
    file.write_text("amcl: {ros__parameters: {alpha1: 0.2}}\n/**: {ros__parameters: {use_sim_time: false}}\n")
    node = start("--params-file", str(file))
    node.publish("map", grid(room()))
    node.publish("reference_path", ABOVE)
    node.routes(is_ok)
    status, _ = diagnostics(node)
    assert status.level == DiagnosticStatus.WARN and "no parameters for" in status.message
    assert "[ERROR]" in node.log() and "robot_radius 0.2" in node.log()
    assert set_parameter(node, "robot_radius", 0.3).successful
    node.until(lambda: diagnostics(node)[0].level == DiagnosticStatus.OK)


def test_a_missing_parameter_file_stops_the_node(start, tmp_path):
    node = start("--params-file", str(tmp_path / "missing.yaml"))
    assert node.process.wait(30) != 0 and "missing.yaml" in node.log()


def test_a_stamp_from_long_ago_is_no_fault_without_max_map_age(start):
    node, old = start(), grid(room())
    old.header.stamp = Time(sec=5)
    node.publish("map", old)
    node.until(lambda: node.plan(AHEAD).status == RouteSet.OK)
