"""TF, simulated time, and following the robot."""

import math

import numpy as np
import pytest
from builtin_interfaces.msg import Time
from hstar.msg import RouteSet
from rosgraph_msgs.msg import Clock

from simulator.messages import path
from world import (
    ABOVE,
    AHEAD,
    GOAL,
    START,
    answer,
    clearance,
    empty_room,
    is_ok,
    place_robot,
    room,
    set_clock,
    set_parameter,
    side,
    transform,
    update,
    yaws,
)

FOLLOWING = {"start_from_robot": True, "replan_rate": 50, "max_pose_age": 60}


def drive(node, start, goal, stride=0.3):
    """Moves the robot along each new answer. Yields its position and that answer."""
    at = np.array(start, float)
    for _ in range(400):
        line = answer(place_robot(node, at))
        yield at, line
        if len(line) * 0.05 < stride:
            assert np.allclose(line[-1], goal)
            return
        at = line[min(round(stride / 0.05), len(line) - 1)]
    pytest.fail("the robot never arrived")


def test_a_reference_is_brought_through_static_and_moving_frames(node):
    node.publish("reference_path", path([(0, 0), (3, -5), (0, -10)], frame="dock"))
    failure = node.routes()
    assert failure.status == RouteSet.TF_ERROR and "dock" in failure.message

    transform(node, "map", "odom", (1, 1))
    transform(node, "odom", "dock", (0, 3), yaw=math.pi / 2, static=True)
    routes = node.routes(is_ok)
    assert np.allclose(answer(routes)[[0, -1]], [START, GOAL])
    assert side(answer(routes)) == "above"
    assert yaws(routes.routes[0].path)[-1] == pytest.approx(math.pi / 2)
    assert routes.header.frame_id == "map"


def test_a_stale_robot_pose_is_a_failure(mapped):
    node = mapped(start_from_robot=True)
    node.publish("reference_path", ABOVE)
    transform(node, "map", "base_link", START, stamp=Time(sec=5))
    assert node.routes(lambda routes: "max_pose_age" in routes.message).status == RouteSet.TF_ERROR


def test_stamps_and_poses_follow_simulated_time(mapped):
    node = mapped(use_sim_time=True, start_from_robot=True)
    node.publish("reference_path", ABOVE)
    # The second time is earlier, as after a restart of the simulation.
    for seconds, at in [(100, (2, 4)), (3, (1, 5))]:
        transform(node, "map", "base_link", at, stamp=Time(sec=seconds))
        set_clock(node, seconds)
        routes = node.routes(lambda routes, now=seconds: is_ok(routes) and routes.header.stamp.sec == now)
        assert np.allclose(answer(routes)[0], at)


def test_the_system_clock_returns_when_simulated_time_is_turned_off(mapped):
    node = mapped(use_sim_time=True)
    set_clock(node, 7)
    assert set_parameter(node, "use_sim_time", False).successful
    node.until(lambda: node.plan(ABOVE).header.stamp.sec > 10**9)
    node.publish("/clock", Clock(clock=Time(sec=8)))
    node.spin(0.2)
    assert node.plan(ABOVE).header.stamp.sec > 10**9


def test_a_route_that_crosses_itself_is_driven_whole(mapped):
    node = mapped(alpha=".inf", **FOLLOWING)
    node.publish("reference_path", path([(1, 2), (8, 2), (8, 6), (4, 6), (4, 1), (11, 1)]))
    trail = np.array([at for at, _ in drive(node, (1, 2), (11, 1))])
    bearings = np.unwrap(np.arctan2(trail[:, 1] - 4, trail[:, 0] - 6))
    assert bearings[-1] - bearings[0] > 2 * math.pi, "it must circle the crate"


def test_a_spur_that_the_route_leaves_out_does_not_hold_the_robot_back(mapped):
    node = mapped(room((5, 2, 6, 3)), alpha=".inf", **FOLLOWING)
    node.publish("reference_path", path([(1, 1), (3, 1), (3, 7.5), (3.1, 1), (9, 1), (9, 5), (2, 5)]))
    trail = np.array([at for at, _ in drive(node, (1, 1), (2, 5))])
    assert trail[:, 0].max() > 6, "it must round the obstacle"
    assert len(trail) < 60


def test_a_robot_passes_an_obstacle_that_appears_with_no_collision_and_no_flip(mapped):
    node, rng = mapped(empty_room(), **FOLLOWING), np.random.default_rng(1)
    node.publish("reference_path", path([(x, 4) for x in np.linspace(1, 11, 101)]))
    core, sides, is_there = (5.5, 3.5, 6.5, 4.5), set(), False
    for at, line in drive(node, START, GOAL, stride=0.2):
        if is_there:
            assert clearance(line, core) >= 0.2
            sides |= {side(line)} if at[0] < 6 else set()
        if 2 < at[0] < 4.5:
            # The sensors see one flank of it, then the other, a little larger than it is.
            flank = (5.5, 3.4, 6.5, 4.5) if rng.integers(2) else (5.5, 3.5, 6.5, 4.6)
            patch = update((5.5, 3.4, 6.5, 4.6))
            patch.data = room(flank)[68:92, 110:130].ravel().tolist()
            node.publish("map_updates", patch)
            node.until(lambda flank=flank: clearance(answer(node.plan(AHEAD)), flank) >= 0.35)
            is_there = True
    assert len(sides) == 1
