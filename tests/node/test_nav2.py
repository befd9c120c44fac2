"""The Nav2 actions, through rclpy's action client."""

import math
import os
from pathlib import Path

import numpy as np
import pytest
from action_msgs.msg import GoalInfo, GoalStatus, GoalStatusArray
from action_msgs.srv import CancelGoal
from builtin_interfaces.msg import Duration, Time
from hstar.msg import Progress
from nav_msgs import msg as nav
from rclpy.action import ActionClient
from std_msgs.msg import Float64
from unique_identifier_msgs.msg import UUID

from simulator.geometry import marks
from simulator.messages import VOLATILE, grid, path, points, pose
from world import ABOVE, AHEAD, BELOW, CRATE, GOAL, START, clearance, empty_room, room, side, transform, yaws

if os.environ.get("ROS_DISTRO") != "jazzy":
    pytest.skip("the node serves the actions only on Jazzy", allow_module_level=True)
actions = pytest.importorskip("nav2_msgs.action")
ToPose, Through, Smooth = actions.ComputePathToPose, actions.ComputePathThroughPoses, actions.SmoothPath

SHIPPED = str(Path(__file__).parents[2] / "config" / "nav2.yaml")
WALLED = room(CRATE, (9, 0, 9.1, 8))
PILLARS = room(*[(x, y, x + 0.1, y + 0.1) for x in range(1, 12) for y in np.arange(0.5, 8)])
# Under `exact` at alpha = infinity, this runs until it is stopped or out of states.
SERPENTINE = path([(0.5, 1), (11.5, 1), (11.5, 4), (0.5, 4), (0.5, 7), (11.5, 7)])
SLOW = {"algorithm": "exact", "alpha": ".inf", "time_budget": 20}


def to_pose(start=START, goal=GOAL, frame="map", **fields):
    return ToPose.Goal(start=pose(start), goal=pose(goal, 1.0, frame), **{"use_start": True, **fields})


def through(start=START, goal=GOAL, frame="map", via=((3, 7),), **fields):
    goals = [pose(point, 1.0, frame) for point in (*via, goal)]
    return Through.Goal(start=pose(start), goals=goals, **{"use_start": True, **fields})


def line(node, client, goal):
    ending = node.execute(client, goal)
    assert (ending.status, ending.result.error_code) == (GoalStatus.STATUS_SUCCEEDED, 0), (
        ending.result.error_msg
    )
    return points(ending.result.path)


def code(node, client, goal):
    ending = node.execute(client, goal)
    assert ending.status == GoalStatus.STATUS_ABORTED and ending.result.error_msg
    return ending.result.error_code


def test_a_first_goal_gets_the_shortest_path_from_the_start_or_the_robot(node):
    client = node.action("compute_path_to_pose", ToPose)
    result = node.execute(client, to_pose(start=(1, 3), planner_id="GridBased")).result
    assert side(points(result.path)) == "below"
    assert yaws(result.path)[-1] == pytest.approx(1.0)
    assert result.planning_time.nanosec > 0

    transform(node, "map", "base_link", (2, 6))
    node.spin(0.2)
    assert np.allclose(line(node, client, to_pose(goal=(11, 5), use_start=False))[0], (2, 6))


@pytest.mark.parametrize("parameters", [{}, {"alpha": 0}])
def test_200_jittering_replans_keep_their_side(mapped, parameters):
    node, rng = mapped(**parameters), np.random.default_rng(1)
    client = node.action("compute_path_to_pose", ToPose)
    starts = START + rng.uniform(-0.1, 0.1, (200, 2))
    assert len({side(line(node, client, to_pose(start))) for start in starts}) == 1


def test_a_standing_reference_is_followed_until_it_is_cleared(node):
    client = node.action("compute_path_to_pose", ToPose)
    node.publish("reference_path", ABOVE)
    node.routes()
    taught = line(node, client, to_pose(start=(2, 3), goal=(11, 3.8)))
    assert side(taught) == "above" and np.allclose(taught[[0, -1]], [(2, 3), (11, 3.8)])
    assert side(line(node, client, to_pose(start=(2, 3), goal=(11, 2)))) == "below", "it ends elsewhere"
    node.publish("reference_path", path([]))
    node.routes()
    assert side(line(node, client, to_pose(start=(2, 3), goal=(11, 3.8)))) == "below"


def test_every_pose_is_visited_in_order_and_each_leg_holds_its_side(node):
    client, rng = node.action("compute_path_through_poses", Through), np.random.default_rng(2)
    via, sides = [(11, 4), (11, 7), (11, 1)], set()
    for start in START + rng.uniform(-0.1, 0.1, (30, 2)):
        visited = line(node, client, through(start, (1, 1), via=via))
        places = [np.linalg.norm(visited - point, axis=1).argmin() for point in via]
        assert np.allclose(visited[places], via) and places == sorted(places)
        assert clearance(visited) >= 0.2
        sides.add(side(visited[: places[0]]))
    assert len(sides) == 1


@pytest.mark.parametrize(
    ("name", "kind", "goal"),
    [("compute_path_to_pose", ToPose, to_pose), ("compute_path_through_poses", Through, through)],
)
def test_every_planning_error_code(start, mapped, name, kind, goal):
    node, codes = mapped(WALLED), kind.Result
    client = node.action(name, kind)
    cases = [
        (codes.UNKNOWN, goal(goal=(math.nan, 1))),
        (codes.INVALID_PLANNER, goal(planner_id="nonsense")),
        (codes.TF_ERROR, goal(frame="nowhere")),
        (codes.TF_ERROR, goal(use_start=False)),
        (codes.START_OUTSIDE_MAP, goal(start=(-1, 4))),
        (codes.GOAL_OUTSIDE_MAP, goal(goal=(13, 4))),
        (codes.START_OCCUPIED, goal(start=(6, 4))),
        (codes.GOAL_OCCUPIED, goal(goal=(6, 4))),
        (codes.NO_VALID_PATH, goal()),
    ]
    if kind is Through:
        cases.append((codes.NO_VIAPOINTS_GIVEN, Through.Goal()))
    assert [code(node, client, goal) for _, goal in cases] == [expected for expected, _ in cases]
    unmapped = start()
    assert code(unmapped, unmapped.action(name, kind), goal()) == codes.TIMEOUT


def test_smoothing_keeps_the_given_side(node):
    client = node.action("smooth_path", Smooth)
    for given, expected in [(ABOVE, "above"), (BELOW, "below")]:
        result = node.execute(client, Smooth.Goal(path=given, max_smoothing_duration=Duration(sec=20))).result
        assert side(points(result.path)) == expected and result.was_completed
        assert result.smoothing_duration.nanosec > 0


def test_every_smoothing_error_code(start, mapped):
    node, codes = mapped(WALLED), Smooth.Result
    client, near = node.action("smooth_path", Smooth), path([START, (3, 7)])
    cases = {
        codes.INVALID_SMOOTHER: Smooth.Goal(path=near, smoother_id="nonsense"),
        codes.TIMEOUT: Smooth.Goal(path=near, max_smoothing_duration=Duration(nanosec=1)),
        codes.SMOOTHED_PATH_IN_COLLISION: Smooth.Goal(path=path([START, (6, 4)])),
        codes.FAILED_TO_SMOOTH_PATH: Smooth.Goal(path=ABOVE),
        codes.INVALID_PATH: Smooth.Goal(path=path([START])),
    }
    assert [code(node, client, goal) for goal in cases.values()] == list(cases)
    unmapped = start()
    assert code(unmapped, unmapped.action("smooth_path", Smooth), Smooth.Goal(path=near)) == codes.UNKNOWN


def test_smoothing_returns_its_best_when_the_duration_is_short(mapped):
    node = mapped(PILLARS, **SLOW)
    goal = Smooth.Goal(path=SERPENTINE, max_smoothing_duration=Duration(sec=1))
    result = node.execute(node.action("smooth_path", Smooth), goal).result
    assert (result.error_code, result.was_completed) == (0, False) and result.path.poses


def test_goals_are_accepted_behind_slow_ones_and_can_be_cancelled(mapped):
    node = mapped(PILLARS, **SLOW)
    client = node.action("smooth_path", Smooth)
    handles = [node.result(client.send_goal_async(Smooth.Goal(path=SERPENTINE))) for _ in range(8)]
    assert all(handle.accepted for handle in handles)
    for handle in reversed(handles[4:]):
        assert len(node.result(handle.cancel_goal_async()).goals_canceling) == 1
        assert node.result(handle.get_result_async()).status == GoalStatus.STATUS_CANCELED
    again = node.result(handles[-1].cancel_goal_async())
    assert again.return_code == again.ERROR_GOAL_TERMINATED
    assert len(line(node, client, Smooth.Goal(path=path([(0.5, 1), (0.5, 2)])))) > 2


def test_several_clients_each_get_their_own_answers(node):
    clients = [node.action("compute_path_to_pose", ToPose) for _ in range(3)]
    # Each client hears every client's replies, and keeps only ten.
    goals = [(11, y) for y in np.linspace(1, 7, 9)]
    sent = [clients[index % 3].send_goal_async(to_pose(goal=goal)) for index, goal in enumerate(goals)]
    endings = [node.result(node.result(future).get_result_async()) for future in sent]
    assert np.allclose([points(ending.result.path)[-1] for ending in endings], goals)


def test_old_results_expire(mapped):
    node = mapped(result_lifetime=1)
    handle = node.result(node.action("compute_path_to_pose", ToPose).send_goal_async(to_pose()))
    assert node.result(handle.get_result_async()).status == GoalStatus.STATUS_SUCCEEDED
    node.until(lambda: node.result(handle.get_result_async()).status == GoalStatus.STATUS_UNKNOWN)


def test_smoothing_keeps_a_cusp_and_the_headings_of_reversing(node):
    out = [pose((x, 1), 0.0) for x in np.linspace(1, 4, 31)]
    back = [pose((4 - step, 1 + step / 4), -math.atan(0.25)) for step in np.linspace(0.1, 2, 20)]
    given = path([])
    given.poses = out + back
    result = node.execute(node.action("smooth_path", Smooth), Smooth.Goal(path=given)).result
    line, headings = points(result.path), yaws(result.path)
    cusp = line[:, 0].argmax()
    assert np.allclose(line[[0, cusp, -1]], [(1, 1), (4, 1), (2, 1.5)])
    assert np.allclose(headings[: cusp + 1], 0) and np.allclose(headings[cusp + 1 :], -math.atan(0.25))


def test_the_shipped_settings_smooth_near_via_poses_and_reach_a_taken_goal(start):
    node = start("--params-file", SHIPPED)
    node.publish("map", grid(room()))
    node.until(lambda: node.plan(ABOVE).routes)
    smoothed = line(
        node, node.action("smooth_path", Smooth), Smooth.Goal(path=path([(1, 1), (2, 7), (4, 1)]))
    )
    assert np.linalg.norm(smoothed - (2, 7), axis=1).min() <= 1
    taken = line(node, node.action("compute_path_to_pose", ToPose), to_pose(goal=(5.1, 4)))
    assert np.allclose(taken[-1], (4.78, 4), atol=0.01)
    buried = code(node, node.action("compute_path_to_pose", ToPose), to_pose(goal=(6, 4)))
    assert buried == ToPose.Result.NO_VALID_PATH, "the stock trees recover from that"


def test_a_path_shows_on_the_topic_of_nav2s_layout(node):
    shown = node.listen("plan", nav.Path, VOLATILE)
    planned = line(node, node.action("compute_path_to_pose", ToPose), to_pose())
    assert np.array_equal(points(node.until(lambda: shown)[-1]), planned)


def test_an_old_costmap_fails_with_a_code_that_nav2_recovers_from(start):
    node, old = start("--params-file", SHIPPED), grid(room())
    old.header.stamp = Time(sec=node.node.get_clock().now().to_msg().sec - 3900)
    node.publish("map", old)
    node.until(lambda: "max_map_age" in node.plan(ABOVE).message)
    assert code(node, node.action("compute_path_to_pose", ToPose), to_pose()) == ToPose.Result.TIMEOUT


def test_an_action_is_remapped_by_its_name(start):
    node = start("-r", "~/compute_path_to_pose:=compute_path_to_pose")
    node.publish("map", grid(room()))
    node.until(lambda: node.plan(ABOVE).routes)
    client = ActionClient(node.node, ToPose, "compute_path_to_pose")
    node.until(client.server_is_ready)
    assert np.allclose(line(node, client, to_pose())[-1], GOAL)
    client.destroy()


def test_cancelling_answers_as_rcl_action_does(mapped):
    node, codes = mapped(PILLARS, **SLOW), CancelGoal.Response
    statuses = node.listen("hstar/smooth_path/_action/status", GoalStatusArray)

    def cancel(**info):
        reply = node.call("smooth_path/_action/cancel_goal", CancelGoal, goal_info=GoalInfo(**info))
        return reply.return_code, len(reply.goals_canceling)

    assert cancel() == (codes.ERROR_NONE, 0)
    assert cancel(goal_id=UUID(uuid=[7] * 16)) == (codes.ERROR_UNKNOWN_GOAL_ID, 0)
    handle = node.result(node.action("smooth_path", Smooth).send_goal_async(Smooth.Goal(path=SERPENTINE)))
    assert cancel(stamp=Time(sec=1)) == (codes.ERROR_NONE, 0), "the goal came later"
    assert cancel() == (codes.ERROR_NONE, 1)
    assert node.result(handle.get_result_async()).status == GoalStatus.STATUS_CANCELED

    def seen():
        return [goal.status for message in statuses for goal in message.status_list]

    node.until(lambda: GoalStatus.STATUS_CANCELED in seen())
    steps = ["ACCEPTED", "EXECUTING", "CANCELING", "CANCELED"]
    assert seen() == [getattr(GoalStatus, f"STATUS_{step}") for step in steps]


def test_an_error_names_the_via_pose_and_its_place(node):
    goal = through(via=[(3, 7), (6, 4), (9, 7)])
    result = node.execute(node.action("compute_path_through_poses", Through), goal).result
    assert "via pose 2 of 3 is occupied: (6.00, 4.00)" in result.error_msg
    assert "the goal is outside the map: (13.00, 4.00)" in node.plan(path([START, (13, 4)])).message


def test_a_wait_has_the_code_of_an_occupied_goal_and_ends_when_patience_does(mapped):
    node = mapped(room((5.8, 1.5, 6.2, 6.5)), follow_mode="line", patience=1.0, max_pose_age=60)
    client, told = node.action("compute_path_to_pose", ToPose), node.listen("hstar/progress", Progress)
    transform(node, "map", "base_link", (4.8, 4))
    node.publish("reference_path", path([(x, 4) for x in np.linspace(1, 11, 51)]))
    node.routes()
    assert code(node, client, to_pose(use_start=False)) == ToPose.Result.GOAL_OCCUPIED
    node.until(lambda: told and told[-1].activity == Progress.WAITING)
    node.until(lambda: node.execute(client, to_pose(use_start=False)).result.path.poses)


def test_an_action_resumes_where_it_is_told_to(mapped):
    node = mapped(empty_room(), follow_mode="line")
    client = node.action("compute_path_to_pose", ToPose)
    node.publish("hstar/resume", Float64(data=2.0))
    node.publish("reference_path", AHEAD)
    node.routes()
    assert line(node, client, to_pose(start=(8, 2)))[:, 0].min() < 3.3


def test_a_lap_begins_anew_with_the_navigators_next_goal_even_before_that_is_heard_of(mapped):
    node, lap = mapped(empty_room(), follow_mode="line"), [(2, 2), (8, 2), (8, 6), (2, 6), (2, 2)]
    client = node.action("compute_path_to_pose", ToPose)

    def tell(*statuses):
        infos = (GoalInfo(goal_id=UUID(uuid=[number] * 16)) for number in range(len(statuses)))
        goals = [GoalStatus(goal_info=info, status=one) for info, one in zip(infos, statuses, strict=True)]
        node.publish("navigate_to_pose/_action/status", GoalStatusArray(status_list=goals))
        node.spin(0.2)

    def ask(start):
        return line(node, client, to_pose(start, lap[-1]))

    node.publish("reference_path", path(lap))
    node.routes()
    tell(GoalStatus.STATUS_EXECUTING)
    ahead = ask(lap[0])
    while marks(ahead)[-1] > 0.2:
        ahead = ask(ahead[min(np.searchsorted(marks(ahead), 0.8), len(ahead) - 2)])
    node.spin(2.5)
    assert marks(ask(ahead[0]))[-1] < 0.3, "a pause is no new drive while the goal lasts"
    tell(GoalStatus.STATUS_SUCCEEDED)
    assert marks(ask(ahead[0]))[-1] > 10
    tell(GoalStatus.STATUS_SUCCEEDED, GoalStatus.STATUS_EXECUTING)
    assert marks(ask(ahead[0]))[-1] > 10
