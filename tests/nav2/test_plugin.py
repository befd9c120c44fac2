"""The plugin in a real planner server. These are skipped unless Nav2 is sourced."""

import math
import os
import signal
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest
from action_msgs.msg import GoalStatus, GoalStatusArray
from ament_index_python import get_packages_with_prefixes

if not {"nav2_planner", "nav2_bringup"} <= set(get_packages_with_prefixes()):
    pytest.skip("Nav2 is not sourced", allow_module_level=True)

from geometry_msgs.msg import Point32, PointStamped, Polygon
from hstar.msg import Progress
from lifecycle_msgs.msg import Transition
from nav2_msgs.action import ComputePathThroughPoses, ComputePathToPose
from nav2_msgs.msg import CostmapFilterInfo, SpeedLimit
from nav_msgs import msg as nav
from rcl_interfaces.srv import GetParameters, SetParameters
from rclpy.parameter import Parameter
from std_msgs.msg import Float64
from visualization_msgs.msg import MarkerArray

from simulator.messages import LATCHED, VOLATILE, grid, path, points, pose
from stack import DISTRO, Stack, goal_list, parameters
from world import write_graph, yaws

EXAMPLE = Path(__file__).parents[2] / "examples" / "warehouse" / "map.yaml"
# Either side of the shelf from (6.5, 10.2) to (7.7, 15.4), nearer its lower end.
WEST, EAST = (5, 11), (9, 11)
OVER_THE_SHELF = [WEST, (5, 16.6), (9, 16.6), EAST]


@pytest.fixture
def start(tmp_path):
    with ExitStack() as stacks:

        def start_server(*changes, namespace=""):
            settings = parameters("hstar", list(changes))
            stack = stacks.enter_context(Stack(EXAMPLE, settings, tmp_path, ["planner_server"], namespace))
            # The costmap is empty for a moment after it is sized for the map, so wait for the shelf.
            stack.until(lambda: (abs(points(ask(stack, (5, 14), (9, 14)).path)[:, 1] - 14) > 1).any())
            return stack

        yield start_server


def request(start, goal):
    return ComputePathToPose.Goal(start=pose(start), goal=pose(goal, 1.0), use_start=True)


def ask(stack, start=WEST, goal=EAST):
    return stack.execute("compute_path_to_pose", ComputePathToPose, request(start, goal))


def fails(result, code):
    """Humble's results have no codes."""
    return not result.path.poses and (DISTRO == "humble" or result.error_code == getattr(result, code))


def goes_over(stack):
    return points(ask(stack).path)[:, 1].max() > 15.4


def given(name, value):
    return [Parameter(f"GridBased.{name}", value=value).to_parameter_msg()]


def set_parameter(stack, name, value):
    return stack.call("planner_server/set_parameters", SetParameters, parameters=given(name, value)).results[
        0
    ]


def get_text(stack, name):
    reply = stack.call("planner_server/get_parameters", GetParameters, names=[f"GridBased.{name}"])
    return reply.values[0].string_value


def keep_setting(stack, name, value):
    """Sets it again as soon as it has been set. Returns the results, as they come."""
    client, results = stack.node.create_client(SetParameters, "planner_server/set_parameters"), []
    stack.until(client.service_is_ready)
    stack.spin(0.3)

    def again(reply=None):
        results.extend(reply.result().results if reply else [])
        client.call_async(SetParameters.Request(parameters=given(name, value))).add_done_callback(again)

    again()
    return results


def test_paths_keep_the_costmaps_radius_and_the_goals_yaw(start, tmp_path):
    result = ask(
        start("global_costmap.robot_radius=0.6", "global_costmap.inflation_layer.inflation_radius=0.65")
    )
    line = points(result.path)
    assert np.allclose(line[[0, -1]], [WEST, EAST]) and yaws(result.path)[-1] == pytest.approx(1.0)
    assert line[:, 1].min() < 10.2 - 0.55
    assert "GridBased.use_astar is ignored" in (tmp_path / "planner_server.log").read_text()


def test_failures_have_nav2s_codes_and_log_their_cause(start, tmp_path):
    stack, in_the_shelf = start(), (7.1, 13)
    assert fails(ask(stack, start=(-1, 5)), "START_OUTSIDE_MAP")
    assert fails(ask(stack, goal=(31, 5)), "GOAL_OUTSIDE_MAP")
    assert fails(ask(stack, goal=in_the_shelf), "NO_VALID_PATH")
    assert fails(ask(stack, goal=(math.nan, 1)), "UNKNOWN")
    assert set_parameter(stack, "goal_tolerance", 0).successful
    assert fails(ask(stack, goal=in_the_shelf), "GOAL_OCCUPIED")
    assert "the goal is occupied" in (tmp_path / "planner_server.log").read_text()


def test_a_taken_via_pose_is_passed_as_near_as_can_be(start):
    stack, goals = start(), [pose((6.6, 13)), pose((5, 16))]
    goal = ComputePathThroughPoses.Goal(start=pose(WEST), goals=goal_list(goals), use_start=True)
    line = points(stack.execute("compute_path_through_poses", ComputePathThroughPoses, goal).path)
    assert 0.25 < np.linalg.norm(line - (6.6, 13), axis=1).min() < 0.4


@pytest.mark.skipif(not hasattr(ComputePathToPose.Goal(), "viapoints"), reason="they came with Lyrical")
def test_via_points_are_passed_in_whatever_frame_they_are(start):
    stack, goal = start(), request(WEST, EAST)
    stack.place((5, 14, 0))
    stack.spin(0.5)
    goal.viapoints = [pose((0, 2.6), frame="base_link"), pose((9, 16.6))]
    line = points(stack.execute("compute_path_to_pose", ComputePathToPose, goal).path)
    assert all(np.linalg.norm(line - via, axis=1).min() < 0.1 for via in OVER_THE_SHELF)


@pytest.mark.parametrize("namespace", ["", "/robot7"])
def test_a_reference_stands_until_it_is_cleared(start, namespace):
    stack = start(namespace=namespace)
    references = stack.node.create_publisher(nav.Path, "reference_path", VOLATILE)
    stack.until(references.get_subscription_count)
    stack.spin(0.3)
    for reference in (OVER_THE_SHELF, []):
        references.publish(path(reference, frame="odom"))
        stack.until(lambda reference=reference: goes_over(stack) == bool(reference))
    references.publish(path(OVER_THE_SHELF, frame="nowhere"))
    stack.until(lambda: fails(ask(stack), "TF_ERROR"))


def test_a_route_of_fixes_is_placed_by_all_digits_of_the_datum(start, tmp_path):
    stack, datum, route = start(), [48.1372345, 11.5756789, 0.0], tmp_path / "fixes.csv"
    metres_per_degree = np.array([111_193, 74_427])
    fixes = datum[:2] + np.fliplr(OVER_THE_SHELF) / metres_per_degree
    np.savetxt(route, fixes, delimiter=",", header="latitude,longitude", comments="")
    assert "datum" in set_parameter(stack, "reference_file", str(route)).reason
    for name, value in [("datum", datum), ("reference_file", str(route))]:
        assert set_parameter(stack, name, value).successful
    stack.until(lambda: goes_over(stack))


def test_a_lane_that_is_added_to_the_networks_folder_is_used_and_a_bad_one_is_not(start, tmp_path):
    (lanes := tmp_path / "lanes").mkdir()
    stack = start(
        f"planner_server.GridBased.route_network={lanes}", "planner_server.GridBased.off_route_weight=5"
    )
    assert not goes_over(stack)
    np.savetxt(lanes / "over.csv", OVER_THE_SHELF, delimiter=",")
    assert goes_over(stack)
    (lanes / "bad.csv").write_text("1,2\n")
    assert "bad.csv" in set_parameter(stack, "route_network", str(lanes)).reason
    assert goes_over(stack) and "the network stays" in (tmp_path / "planner_server.log").read_text()


def test_a_graph_is_moved_out_of_its_frame_and_an_edge_of_it_is_closed(start, tmp_path):
    stack, graph = start("planner_server.GridBased.off_route_weight=.inf"), tmp_path / "graph.geojson"
    assert set_parameter(stack, "route_network", str(write_graph(graph, OVER_THE_SHELF, "site"))).successful
    assert fails(ask(stack), "TF_ERROR")
    stack.place((5, 14, 0))
    stack.spin(0.5)
    write_graph(graph, (np.array(OVER_THE_SHELF) - (5, 14)).tolist(), "base_link")
    assert goes_over(stack)
    assert set_parameter(stack, "closed_lanes", 101).successful
    assert fails(ask(stack), "NO_VALID_PATH")


@pytest.mark.parametrize("action", ["navigate_to_pose", "navigate_through_poses"])
def test_a_lanes_speed_limit_is_published_until_the_drive_is_cancelled(start, tmp_path, action):
    stack, limits = start("planner_server.GridBased.off_route_weight=.inf"), []
    graph = write_graph(tmp_path / "graph.geojson", OVER_THE_SHELF, speed_limit=40)
    assert set_parameter(stack, "route_network", str(graph)).successful
    assert not set_parameter(stack, "speed_limit_topic", "no topic").successful
    assert set_parameter(stack, "speed_limit_topic", "speed_limit").successful
    stack.node.create_subscription(SpeedLimit, "speed_limit", limits.append, 10)
    statuses = stack.node.create_publisher(GoalStatusArray, f"{action}/_action/status", LATCHED)
    statuses.publish(GoalStatusArray(status_list=[GoalStatus(status=GoalStatus.STATUS_EXECUTING)]))
    stack.place((*WEST, 1.57))
    stack.spin(0.5)
    ask(stack)
    assert (stack.until(lambda: limits)[-1].speed_limit, limits[-1].percentage) == (40, True)
    statuses.publish(GoalStatusArray(status_list=[GoalStatus(status=GoalStatus.STATUS_CANCELED)]))
    stack.until(lambda: limits[-1].speed_limit == 0)


def test_a_route_is_clicked_and_drawn_with_no_node(start):
    stack, drawn = start(), []
    clicks = stack.node.create_publisher(PointStamped, "clicked_point", VOLATILE)
    stack.until(clicks.get_subscription_count)
    stack.spin(0.3)
    for click in map(pose, [*OVER_THE_SHELF, EAST]):
        clicks.publish(PointStamped(header=click.header, point=click.pose.position))
    stack.until(lambda: goes_over(stack))
    ask(stack, start=(5, 14))
    stack.node.create_subscription(MarkerArray, "hstar/plugin/markers", drawn.append, LATCHED)
    assert {"reference", "passed", "route"} <= {one.ns for one in stack.until(lambda: drawn)[0].markers}

    ask(stack, goal=(7.1, 13))
    stack.until(lambda: any("occupied" in one.text for one in drawn[-1].markers))


def test_a_resume_waits_for_its_reference_and_progress_follows_the_robot_between_plans(start):
    stack, told = start(), []
    stack.node.create_subscription(Progress, "hstar/plugin/progress", told.append, LATCHED)
    resumes = stack.node.create_publisher(Float64, "hstar/plugin/resume", VOLATILE)
    stack.until(resumes.get_subscription_count)
    stack.spin(0.3)
    resumes.publish(Float64(data=12.0))
    stack.place((9, 16, -1.57))
    stack.spin(0.5)
    stack.node.create_publisher(nav.Path, "hstar/reference", LATCHED).publish(path(OVER_THE_SHELF))
    stack.until(lambda: told and told[-1].total == pytest.approx(15.2))
    assert ask(stack, start=(9, 16)).path.poses
    stack.spin(0.5)
    assert told[-1].done == pytest.approx(12, abs=0.1), "the robot is beside 10.2 m"
    for y in np.linspace(16, 13, 11):
        stack.place((9, y, -1.57))
        stack.spin(0.2)
    stack.until(lambda: told[-1].done == pytest.approx(13.2, abs=0.1))
    assert told[-1].activity == Progress.FOLLOWING


def test_a_wait_has_the_code_of_an_occupied_goal_and_is_told(start):
    stack, told = (
        start(*(f"planner_server.GridBased.max_swerve_{side}=0.2" for side in ("left", "right"))),
        [],
    )
    stack.node.create_subscription(Progress, "hstar/plugin/progress", told.append, LATCHED)
    through_the_shelf = [(x, 11) for x in np.linspace(5, 9, 21)]
    stack.place((5.5, 11, 0))
    stack.node.create_publisher(nav.Path, "hstar/reference", LATCHED).publish(path(through_the_shelf))
    stack.until(lambda: fails(ask(stack, start=(5.5, 11)), "GOAL_OCCUPIED"))
    stack.until(lambda: told and told[-1].activity == Progress.WAITING and told[-1].is_blocked)


@pytest.mark.parametrize("place", ["filters", "container"])
def test_inflation_counts_once_wherever_it_is(start, place):
    if (DISTRO, place) == ("humble", "container"):
        pytest.skip("Humble has no container of layers")
    inflation = "{plugin: 'nav2_costmap_2d::InflationLayer', inflation_radius: 1.0}"
    changes = {
        "filters": ["plugins=[static_layer]", "filters=[inflation]", f"inflation={inflation}"],
        "container": [
            "plugins=[box]",
            "box={plugin: 'nav2_costmap_2d::PluginContainerLayer', plugins: [walls, inflation]}",
            "box.walls.plugin=nav2_costmap_2d::StaticLayer",
            f"box.inflation={inflation}",
        ],
    }[place]
    stack = start(*(f"global_costmap.{one}" for one in [*changes, "robot_radius=0.8"]))
    # The aisle is 2.8 m wide, so twice the radius would close it.
    assert np.allclose(points(ask(stack, (9.1, 9), (9.1, 13)).path)[-1], (9.1, 13))


def test_parameters_are_set_live_or_refused_and_outlast_a_cleanup(start, tmp_path):
    stack, file = start(), tmp_path / "taught.csv"
    file.write_text("".join(f"{x},{y}\n" for x, y in OVER_THE_SHELF))
    assert "alpha must be a number" in set_parameter(stack, "alpha", -1.0).reason
    assert "none.csv" in set_parameter(stack, "reference_file", "none.csv").reason
    assert not goes_over(stack)
    assert set_parameter(stack, "reference_file", str(file)).successful
    assert goes_over(stack)
    restart(stack)
    assert goes_over(stack)


def test_the_server_answers_while_a_file_is_read_and_keeps_the_old_one_if_it_fails(start, tmp_path):
    file, slow = tmp_path / "taught.csv", tmp_path / "slow.csv"
    np.savetxt(file, OVER_THE_SHELF, delimiter=",")
    stack = start(f"planner_server.GridBased.reference_file={file}")
    os.mkfifo(slow)  # it is read for as long as the test withholds its text
    assert set_parameter(stack, "reference_file", str(slow)).successful
    assert set_parameter(stack, "alpha", 8.0).successful
    assert fails(ask(stack), "TIMEOUT")
    slow.write_text("no route")
    stack.until(lambda: get_text(stack, "reference_file") == str(file))
    stack.until(lambda: "the last file stays in use" in (tmp_path / "planner_server.log").read_text())
    assert goes_over(stack)


def test_the_lifecycle_is_cycled_while_parameters_are_set(start, tmp_path):
    stack, file = start(), tmp_path / "taught.csv"
    np.savetxt(file, OVER_THE_SHELF, delimiter=",")
    results = keep_setting(stack, "reference_file", str(file))
    for _ in range(3):
        restart(stack)
    assert stack.until(lambda: goes_over(stack)) and all(one.successful for one in results)


def test_clicks_are_moved_to_another_topic_or_turned_off(start):
    stack = start("planner_server.GridBased.click_topic=taught_point")
    old, new = (
        stack.node.create_publisher(PointStamped, f"{one}_point", VOLATILE) for one in ("clicked", "taught")
    )
    stack.until(new.get_subscription_count)
    assert not old.get_subscription_count() and not set_parameter(stack, "click_topic", "no topic").successful
    assert set_parameter(stack, "click_topic", "").successful
    stack.until(lambda: not new.get_subscription_count())


def test_a_pose_is_not_repeated_where_two_legs_change_gear(start):
    body = "global_costmap.footprint='[[0.45, 0.3], [0.45, -0.3], [-0.45, -0.3], [-0.45, 0.3]]'"
    stack, goals = (
        start(body, "planner_server.GridBased.reverse_weight=1"),
        [pose((10, 9), 0.4), pose((7, 8.7))],
    )
    goal = ComputePathThroughPoses.Goal(start=pose((6, 9)), goals=goal_list(goals), use_start=True)
    steps = np.diff(
        points(stack.execute("compute_path_through_poses", ComputePathThroughPoses, goal).path), axis=0
    )
    assert ((steps[:-1] * steps[1:]).sum(axis=1) < 0).sum() == 1, "as MPPI finds a cusp"


def restart(stack):
    for step in ("DEACTIVATE", "CLEANUP", "CONFIGURE", "ACTIVATE"):
        assert stack.change_state("planner_server", getattr(Transition, f"TRANSITION_{step}"))
    stack.spin(2)


def test_ctrl_c_ends_the_server_cleanly_while_clicks_references_and_parameters_arrive(start):
    stack, long = start(), path(OVER_THE_SHELF * 50)
    references = stack.node.create_publisher(nav.Path, "reference_path", VOLATILE)
    clicks = stack.node.create_publisher(PointStamped, "clicked_point", VOLATILE)
    stack.node.create_timer(0.001, lambda: (references.publish(long), clicks.publish(PointStamped())))
    keep_setting(stack, "alpha", 3.0)
    stack.spin(1)
    server = stack.processes["planner_server"]
    server.send_signal(signal.SIGINT)
    stack.until(lambda: server.poll() is not None)
    assert server.returncode == 0


def test_a_latched_reference_is_heard_by_a_plugin_that_starts_later(start):
    stack = start()
    stack.node.create_publisher(nav.Path, "reference_path", LATCHED).publish(path(OVER_THE_SHELF))
    restart(stack)
    assert stack.until(lambda: goes_over(stack))


def test_a_bad_value_in_the_file_stops_the_server_from_configuring(start, tmp_path):
    with pytest.raises(RuntimeError, match="would not start"):
        start("planner_server.GridBased.alpha=-2.0")
    assert "alpha must be a number" in (tmp_path / "planner_server.log").read_text()


def test_a_rolling_window_is_planned_where_it_lies(start):
    stack = start(*(f"global_costmap.{one}" for one in ("rolling_window=true", "width=40", "height=40")))
    for robot in [(5, 9, 0), (21.3, 5.1, 0)]:
        stack.place(robot)
        stack.spin(2.5)
        stack.until(lambda: 9 < min((y for _, y in points(ask(stack).path)), default=0) < 10.2 - 0.2)
    stack.place((28.5, 9, 0))
    stack.until(lambda: fails(ask(stack), "START_OUTSIDE_MAP"))


def test_a_keepout_zone_is_closed_to_the_centre_and_not_inflated(start):
    keepout = "{plugin: 'nav2_costmap_2d::KeepoutFilter', filter_info_topic: /filter_info}"
    stack = start("global_costmap.filters=[keepout]", f"global_costmap.keepout={keepout}")
    # A band across the whole hall, with a slit of 0.1 m.
    mask = np.zeros((360, 600))
    mask[:, 176:186] = 100
    mask[180:182] = 0
    stack.node.create_publisher(nav.OccupancyGrid, "/mask", LATCHED).publish(grid(mask))
    info = CostmapFilterInfo(filter_mask_topic="/mask", multiplier=1.0)
    stack.node.create_publisher(CostmapFilterInfo, "/filter_info", LATCHED).publish(info)

    def heights_in_the_band():
        line = points(ask(stack, (8.4, 13), (9.8, 13)).path).reshape(-1, 2)
        return line[(line[:, 0] > 8.8) & (line[:, 0] < 9.3), 1]

    stack.until(lambda: heights_in_the_band().max(initial=0) < 12)
    heights = heights_in_the_band()
    assert len(heights) and (np.abs(heights - 9.05) < 0.05).all()


@pytest.mark.skipif(DISTRO == "humble", reason="its server cannot cancel a plan")
def test_a_slow_plan_is_cancelled(start):
    stack = start(
        *(f"planner_server.GridBased.{one}" for one in ("algorithm=exact", "alpha=.inf", "time_budget=30"))
    )
    lap = [(5, 9), (21, 9), (21, 16.6), (5, 16.6), (5, 1.4), (21, 1.4), (21, 9)]
    stack.node.create_publisher(nav.Path, "reference_path", LATCHED).publish(path(lap * 6))
    stack.spin(2)
    handle = stack.send("compute_path_to_pose", ComputePathToPose, request(lap[0], lap[-1]))
    stack.result(handle.cancel_goal_async())
    assert stack.result(handle.get_result_async()).status == GoalStatus.STATUS_CANCELED
    assert ask(stack).path.poses


def test_the_costmaps_polygon_is_the_footprint_and_its_changes_are_followed(start):
    stack = start("global_costmap.footprint='[[0.45, 0.3], [0.45, -0.3], [-0.45, -0.3], [-0.45, 0.3]]'")
    path = ask(stack).path
    assert yaws(path)[[0, -1]] == pytest.approx([0, 1], abs=1e-3), "it leaves as it stands"
    aisle = (9.1, 13)
    assert np.allclose(points(ask(stack, WEST, aisle).path)[-1], aisle)

    huge = Polygon(
        points=[Point32(x=x, y=y) for x, y in [(1.8, 1.5), (1.8, -1.5), (-1.8, -1.5), (-1.8, 1.5)]]
    )
    publisher = stack.node.create_publisher(Polygon, "global_costmap/footprint", LATCHED)
    stack.until(lambda: publisher.publish(huge) or fails(ask(stack, (3, 9), aisle), "NO_VALID_PATH"))
