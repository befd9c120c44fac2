"""Progress, resuming and waiting, for a robot that is moved along the node's own paths."""

import signal

import numpy as np
import pytest
from hstar.msg import Progress, RouteSet
from std_msgs.msg import Float64
from visualization_msgs.msg import MarkerArray

from simulator.geometry import marks
from simulator.messages import VOLATILE, grid, path
from world import AHEAD, GOAL, START, answer, diagnostics, empty_room, is_ok, room, transform, update

HOLDING = {"start_from_robot": True, "follow_mode": "line", "replan_rate": 20, "max_pose_age": 60}
NARROW = {"max_swerve_left": 0.3, "max_swerve_right": 0.3}
# Four passes of 4 m, 0.5 m apart.
PASSES = [(2, 2), (6, 2), (6, 2.5), (2, 2.5), (2, 3), (6, 3), (6, 3.5), (2, 3.5)]
LAP = [(2, 2), (6, 2), (6, 5), (2, 5), (2, 2)]
BOX = (5.8, 3.6, 6.2, 4.4)
STRIDE = 0.4


def progress(node, condition):
    told = node.listen("hstar/progress", Progress)
    return node.until(lambda: told and condition(told[-1]) and told[-1])


def doing(activity):
    return lambda told: told.activity == activity


def move(node, at, yaw=0.0):
    """Puts the robot there, and returns the first path from there."""
    transform(node, "map", "base_link", at, yaw)
    return answer(node.routes(lambda routes: is_ok(routes) and np.allclose(answer(routes)[0], at)))


def drive(node, line, metres=np.inf, after_each_step=lambda: None):
    """Follows `line` and then each new path, to the end or for some `metres`. Returns the trail."""
    trail = [line[0]]
    while marks(line)[-1] > 0.01 and STRIDE * len(trail) < metres:
        assert len(trail) < 200, "it never arrives"
        index = min(np.searchsorted(marks(line), STRIDE), len(line) - 1)
        x, y = line[index] - line[index - 1]
        trail.append(line[index])
        line = move(node, line[index], np.arctan2(y, x))
        after_each_step()
    return np.array(trail)


def covers(trail, places):
    return all(np.linalg.norm(trail - place, axis=1).min() < 0.3 for place in places)


@pytest.mark.parametrize("is_resume_first", [False, True])
def test_a_restarted_node_resumes_on_the_right_pass(mapped, is_resume_first):
    node = mapped(empty_room(), **HOLDING)
    node.publish("reference_path", path(PASSES))
    before = drive(node, move(node, PASSES[0]), 10)
    node.spin(0.5)
    last = progress(node, doing(Progress.FOLLOWING))
    assert before[-1][1] == pytest.approx(3, abs=0.05), "it is on the third pass"
    assert last.done == pytest.approx(9 + before[-1][0] - 2, abs=0.2) and last.total == pytest.approx(17.5)
    node.stop(signal.SIGINT)

    # It comes back from charging beside the first pass.
    node, charger = mapped(empty_room(), **HOLDING), (2, 1.6)
    messages = [("reference_path", path(PASSES)), ("hstar/resume", Float64(data=last.done))]
    for message in messages[:: -1 if is_resume_first else 1]:
        node.publish(*message)
    node.until(lambda: "resuming at" in node.log())
    after = drive(node, move(node, charger))
    assert covers(after, [before[-1], (5, 3), (5, 3.5), (4, 3.5), (3, 3.5), PASSES[-1]])
    assert not covers(after, [(5, 2)]) and not covers(after, [(5, 2.5)])
    arrived = progress(node, doing(Progress.ARRIVED))
    assert arrived.done == pytest.approx(arrived.total, abs=0.3) and not arrived.missed


def test_a_resume_that_is_no_place_on_the_reference_is_refused(mapped):
    node = mapped(empty_room(), **HOLDING)
    node.publish("reference_path", AHEAD)
    node.publish("hstar/resume", Float64(data=11.0))
    node.until(lambda: "cannot resume at 11 m" in node.log())
    assert marks(move(node, START))[-1] == pytest.approx(10)


def test_progress_follows_the_robot_between_plans(mapped):
    node = mapped(empty_room(), **{**HOLDING, "replan_rate": 0.01})
    progress(node, doing(Progress.IDLE))
    transform(node, "map", "base_link", START)
    node.publish("reference_path", AHEAD)
    node.routes(is_ok)
    transform(node, "map", "base_link", (2, 4.1))
    told = progress(node, lambda told: told.done > 0.5)
    assert (told.done, told.total, told.distance) == pytest.approx((1, 10, 0.1), abs=0.02)
    node.publish("reference_path", path([]))
    progress(node, lambda told: told.activity == Progress.IDLE and told.total == 0)


def test_a_swerve_and_what_it_misses_are_told_and_drawn(mapped):
    node = mapped(room(BOX), **HOLDING, max_deviation=1.5)
    drawn, told = node.listen("hstar/markers", MarkerArray), node.listen("hstar/progress", Progress)
    node.publish("reference_path", AHEAD)
    line = move(node, START)
    node.until(lambda: {"swerves", "missed", "progress"} <= {one.ns for one in drawn[-1].markers})
    drive(node, line, after_each_step=lambda: node.spin(0.1))
    (missed,) = progress(node, doing(Progress.ARRIVED)).missed
    assert 2 < missed.start < 4.8 and 5.2 < missed.end < 8
    assert Progress.SWERVING in {one.activity for one in told}


def test_a_robot_waits_at_what_it_may_not_pass_and_goes_on_when_that_has_gone(mapped):
    node = mapped(room(BOX), **HOLDING, **NARROW)
    node.publish("reference_path", AHEAD)
    stop = move(node, START)[-1]
    assert (
        3 < stop[0] < BOX[0] and progress(node, lambda told: told.is_blocked).activity == Progress.FOLLOWING
    )
    for x in np.arange(START[0], stop[0], STRIDE):
        transform(node, "map", "base_link", (x, 4))
        node.spin(0.1)
    waiting = node.routes(lambda routes: routes.status == RouteSet.WAITING)
    assert "max_swerve_left" in waiting.message and not waiting.routes
    told = progress(node, lambda told: told.activity == Progress.WAITING and told.blocked_for > 5)
    assert abs(told.blockage.x - 6) < 0.6 and node.log().count("waiting: the way is blocked") == 1
    assert diagnostics(node)[1]["state"] == "waiting at a blockage"

    node.publish("map_updates", update(BOX, 0))
    assert np.allclose(answer(node.routes(is_ok))[-1], GOAL)
    progress(node, lambda told: told.activity == Progress.FOLLOWING and not told.is_blocked)


def test_patience_runs_out_although_no_input_changes(mapped):
    node = mapped(empty_room(), **{**HOLDING, "replan_rate": 0}, patience=1.0)
    transform(node, "map", "base_link", (4.8, 4))
    node.publish("reference_path", AHEAD)
    node.routes(is_ok)
    node.publish("map", grid(room((5.8, 1.5, 6.2, 6.5))))
    assert "patience" in node.routes(lambda routes: routes.status == RouteSet.WAITING).message
    assert np.allclose(answer(node.routes(is_ok))[-1], GOAL)


def test_one_plan_with_no_way_within_the_limits_is_unreachable(mapped):
    routes = mapped(room(BOX), follow_mode="line", **NARROW).plan(AHEAD)
    assert routes.status == RouteSet.UNREACHABLE and "max_swerve_left" in routes.message


def test_a_reference_that_is_repeated_is_driven_once(mapped):
    node = mapped(empty_room(), **HOLDING)

    def send():
        node.publish("reference_path", path(LAP), VOLATILE)

    send()
    trail = drive(node, move(node, LAP[0]), after_each_step=send)
    assert covers(trail, [(4, 2), (6, 3.5), (4, 5), (2, 3.5)]) and 12.5 < marks(trail)[-1] < 14.5
    progress(node, doing(Progress.ARRIVED))


def test_a_lap_begins_anew_when_it_is_sent_again_after_arrival(mapped):
    node = mapped(empty_room(), **HOLDING)
    node.publish("reference_path", path(LAP))
    drive(node, move(node, LAP[0]))
    node.spin(2.5)
    node.received["hstar/routes"].clear()
    progress(node, doing(Progress.ARRIVED))
    node.publish("reference_path", path(LAP))
    node.routes(lambda routes: is_ok(routes) and routes.routes[0].length > 12)


def test_a_repeat_on_the_way_does_not_keep_the_next_lap_from_beginning(mapped):
    node = mapped(empty_room(), **HOLDING)
    node.publish("reference_path", path(LAP))
    at = drive(node, move(node, LAP[0]), 5)[-1]
    node.publish("reference_path", path(LAP))
    drive(node, move(node, at))
    node.spin(5)
    node.received["hstar/routes"].clear()
    node.publish("reference_path", path(LAP))
    node.routes(lambda routes: is_ok(routes) and routes.routes[0].length > 12)


def test_a_robot_with_no_route_is_idle(mapped):
    node = mapped(room(BOX), **HOLDING)
    transform(node, "map", "base_link", (6, 4))
    node.publish("reference_path", path([(6, 4), GOAL]))
    node.routes(lambda routes: routes.status == RouteSet.START_OCCUPIED)
    assert progress(node, lambda told: told.total > 0).activity == Progress.IDLE
