"""Maps that change."""

import numpy as np
from hstar.msg import RouteSet

from simulator.messages import grid, path
from world import (
    ABOVE,
    AHEAD,
    GOAL,
    START,
    answer,
    clearance,
    diagnostics,
    empty_room,
    is_ok,
    room,
    side,
    update,
)


def test_updates_follow_the_remapped_map_topic(start):
    node = start("-r", "map:=global_costmap/costmap")
    node.publish("global_costmap/costmap", grid(empty_room()))
    node.publish("reference_path", path([(x, 4) for x in np.linspace(1, 11, 101)]))
    assert np.allclose(answer(node.routes())[:, 1], 4)

    box = (5, 3.5, 6, 5)
    node.publish("global_costmap/costmap_updates", update(box))
    routes = node.routes()
    assert clearance(answer(routes), box) >= 0.2
    assert routes.dropped_points > 0 and routes.routes[0].same_class


def test_an_unchanged_map_costs_no_rebuild(node):
    node.publish("reference_path", ABOVE)
    node.routes()
    for cells in (room(), np.maximum(room(), 30)):
        node.publish("map", grid(cells))
        node.routes()
    assert diagnostics(node)[1]["builds"] == "1"
    node.publish("map_updates", update((2, 1, 3, 2)))
    assert node.routes().holes == 2
    assert diagnostics(node)[1]["builds"] == "2"


def test_under_a_stream_plans_come_out_and_the_newest_map_wins(node):
    node.publish("reference_path", ABOVE)
    node.routes()
    for step in range(100):
        node.publish("map", grid(room((5, 3, 7, 5 + step / 50))))
        node.spin(0.002)
    last = (5, 3, 7, 7)
    assert any(map(is_ok, node.received["hstar/routes"]))
    node.routes(lambda routes: is_ok(routes) and clearance(answer(routes), last) >= 0.35)
    node.spin(0.3)
    assert all(clearance(answer(routes), last) >= 0.2 for routes in node.received["hstar/routes"])


def test_a_route_that_a_newer_map_blocks_is_never_published(mapped):
    # A search that runs to the end of its budget, so that the map changes under it.
    pillars = [(x, y, x + 0.1, y + 0.1) for x in range(1, 12) for y in np.arange(0.5, 8)]
    node = mapped(room(*pillars), algorithm="exact", alpha=".inf", time_budget=1.5)
    node.publish("map_updates", update((0, 0, 0.05, 0.05)))
    node.publish("reference_path", path([(0.5, 1), (11.5, 1), (11.5, 4), (0.5, 4), (0.5, 7), (11.5, 7)]))
    node.spin(0.1)
    node.publish("map_updates", update((6, 0, 6.1, 8)))
    assert node.routes().status in (RouteSet.MAP_CHANGED, RouteSet.UNREACHABLE)


def test_the_side_holds_until_the_other_saves_switch_gain(mapped):
    node = mapped(room((5, 3, 7, 4.9)), alpha=0)
    node.publish("reference_path", AHEAD)
    assert side(answer(node.routes())) == "above"
    node.publish("map", grid(room((5, 3, 7, 5.2))))
    assert side(answer(node.routes())) == "above"
    assert side(answer(node.plan(path([START, GOAL])))) == "below", "with no history, the shorter side"
    node.publish("map", grid(room((5, 3, 7, 6.5))))
    assert side(answer(node.routes())) == "below"
