"""Parameter files and live tuning."""

import math

from rcl_interfaces.msg import ParameterEvent
from rcl_interfaces.srv import DescribeParameters, GetParameters, ListParameters, SetParametersAtomically
from rclpy.parameter import Parameter, parameter_value_to_python

from simulator.messages import VOLATILE, path
from world import ABOVE, answer, clearance, diagnostics, set_parameter, side


def get(node, *names):
    values = node.call("get_parameters", GetParameters, names=names).values
    return [parameter_value_to_python(value) for value in values]


def test_every_parameter_is_described_and_can_be_set(node):
    names = node.call("list_parameters", ListParameters).result.names
    assert {"alpha", "robot_radius", "map_file", "use_sim_time"} <= set(names)
    descriptors = node.call("describe_parameters", DescribeParameters, names=names).descriptors
    for descriptor, value in zip(descriptors, get(node, *names), strict=True):
        assert descriptor.description
        has_range = bool(descriptor.floating_point_range or descriptor.integer_range)
        assert has_range == (type(value) in (int, float))
        assert set_parameter(node, descriptor.name, value).successful


def test_a_new_value_replans_and_rebuilds_only_when_needed(node):
    events = node.listen("/parameter_events", ParameterEvent, VOLATILE)
    node.publish("reference_path", path([(1, 3), (6, 7), (11, 3)]))
    assert side(answer(node.routes())) == "above"
    assert set_parameter(node, "alpha", 0).successful
    assert side(answer(node.routes())) == "below"
    assert set_parameter(node, "alternatives", 1.0).successful
    assert len(node.routes().routes) == 2
    assert diagnostics(node)[1]["builds"] == "1"

    assert set_parameter(node, "robot_radius", 0.6).successful
    assert clearance(answer(node.routes())) >= 0.6
    assert diagnostics(node)[1]["builds"] == "2"
    changed = [change.name for event in events for change in event.changed_parameters]
    assert changed == ["alpha", "alternatives", "robot_radius"]


def test_a_bad_value_is_rejected_with_its_reason_and_the_old_one_stays(node):
    cases = [
        ("alpha", -1.0, "from 0 to inf"),
        ("alpha", math.nan, "from 0 to inf"),
        ("alpha", [1.0], "one value"),
        ("alternatives", 1.5, "whole number"),
        ("algorithm", "dijkstra", "one of auto"),
        ("map_file", "missing.yaml", "missing.yaml"),
        ("alfa", 1.0, "did you mean 'alpha'"),
    ]
    for name, value, reason in cases:
        result = set_parameter(node, name, value)
        assert not result.successful and reason in result.reason
    both = [Parameter("alpha", value=5.0), Parameter("robot_radius", value=-1.0)]
    both = [parameter.to_parameter_msg() for parameter in both]
    assert not node.call(
        "set_parameters_atomically", SetParametersAtomically, parameters=both
    ).result.successful
    assert get(node, "alpha", "alternatives", "algorithm", "map_file") == [2.0, 0, "auto", ""]
    assert side(answer(node.plan(ABOVE))) == "above"


def test_files_match_by_wildcard_and_a_misspelt_name_gets_a_warning(start, tmp_path):
    file = tmp_path / "params.yaml"
    file.write_text(
        "/**/hstar: {ros__parameters: {alpha: .inf, robot_radius: 1, path_spacing: 1, prefered_margin: 0}}\n"
        "/elsewhere/hstar: {ros__parameters: {robot_radius: 3}}\n"
    )
    node = start("--params-file", str(file), path_spacing=0.2)
    assert get(node, "alpha", "robot_radius", "path_spacing") == [math.inf, 1.0, 0.2]
    assert "did you mean 'preferred_margin'" in node.log()


def test_a_bad_value_at_the_start_stops_the_node(start):
    node = start(robot_radius=-1)
    assert node.process.wait(30) == 2
    assert "robot_radius must be" in node.log()
