"""Time that jumps back, and maps that grow old."""

import numpy as np
from builtin_interfaces.msg import Time
from hstar.msg import RouteSet

from simulator.messages import grid
from world import AHEAD, START, answer, clearance, empty_room, is_ok, set_clock, transform, update

WALL = (6, 2, 6.2, 8)


def stamped(message, seconds):
    message.header.stamp = Time(sec=seconds)
    return message


def simulated(start, seconds, **parameters):
    node = start(use_sim_time=True, **parameters)
    set_clock(node, seconds)
    node.publish("map", stamped(grid(empty_room()), seconds))
    node.until(lambda: is_ok(node.plan(AHEAD)))
    return node


def test_updates_count_after_time_jumps_back_by_much_or_little(start):
    for before, after in [(4000, 3), (12, 10)]:
        node = simulated(start, before)
        set_clock(node, after)
        node.publish("map_updates", stamped(update(WALL), after))
        node.until(lambda node=node: clearance(answer(node.plan(AHEAD)), WALL) >= 0.2)


def test_updates_count_when_a_bag_loops_with_no_clock(start):
    node = start()
    node.publish("map", stamped(grid(empty_room()), 4000))
    node.until(lambda: is_ok(node.plan(AHEAD)))
    node.publish("map_updates", stamped(update(WALL), 3))
    node.until(lambda: clearance(answer(node.plan(AHEAD)), WALL) >= 0.2)


def test_a_pose_from_before_the_jump_is_not_used(start):
    node = simulated(start, 4000, start_from_robot=True)
    transform(node, "map", "base_link", (3, 6), stamp=Time(sec=4000))
    node.publish("reference_path", AHEAD)
    node.routes(is_ok)
    set_clock(node, 3)
    node.routes(lambda routes: routes.status == RouteSet.TF_ERROR)
    transform(node, "map", "base_link", START, stamp=Time(sec=3))
    assert np.allclose(answer(node.routes(is_ok))[0], START)


def test_an_old_map_is_refused_until_it_or_an_update_comes_again(start):
    node = simulated(start, 100, max_map_age=6)
    for seconds, topic, message in [(107, "map", grid(empty_room())), (114, "map_updates", update(WALL))]:
        set_clock(node, seconds)
        refusal = node.plan(AHEAD)
        assert refusal.status == RouteSet.MAP_TOO_OLD and "max_map_age" in refusal.message
        node.publish(topic, stamped(message, seconds))
        node.until(lambda: is_ok(node.plan(AHEAD)))
