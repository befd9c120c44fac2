"""Whatever comes on a topic gets a status, and the next good input works."""

import math
from operator import attrgetter

import numpy as np
from hstar.msg import RouteSet

from simulator.messages import grid, path
from world import ABOVE, BELOW, GOAL, START, answer, is_ok, room, side, transform, update


def changed(message, field, value):
    owner, _, name = field.rpartition(".")
    setattr(attrgetter(owner)(message) if owner else message, name, value)
    return message


def test_bad_maps(node):
    node.publish("reference_path", ABOVE)
    node.routes()
    cases = [
        (changed(grid(room()), "info.width", 7), RouteSet.INVALID_MAP, "values"),
        (changed(grid(room()), "info.resolution", 0.0), RouteSet.INVALID_MAP, "resolution"),
        (changed(grid(room()), "info.resolution", math.nan), RouteSet.INVALID_MAP, "resolution"),
        (changed(grid(room()), "info.origin.orientation.x", 0.3), RouteSet.INVALID_MAP, "tilted"),
        (changed(grid(room()), "info.origin.orientation.z", math.nan), RouteSet.INVALID_MAP, "finite"),
        (changed(grid(room()), "info.origin.position.x", 1e20), RouteSet.INVALID_MAP, "origin"),
        (changed(grid(room()), "info.height", 2**32 - 1), RouteSet.TOO_LARGE, "cells"),
        (grid(np.zeros((0, 0))), RouteSet.INVALID_MAP, "empty"),
        (grid(np.full((160, 240), 100)), RouteSet.START_OCCUPIED, "occupied"),
    ]
    for message, status, cause in cases:
        node.publish("map", message)
        routes = node.routes()
        assert (routes.status, list(routes.routes)) == (status, []) and cause in routes.message
        node.publish("map", changed(grid(room()), "info.origin.orientation.w", 0.0))
        assert side(answer(node.routes())) == "above"


def test_bad_updates(start):
    node = start()
    node.publish("map_updates", update((1, 1, 2, 2)))
    assert "before any" in node.routes().message
    node.publish("map", grid(room()))
    node.publish("reference_path", ABOVE)
    node.routes(is_ok)
    for field, value in [("x", -5), ("x", 230), ("y", 2**31 - 1), ("width", 2**32 - 1), ("height", 3)]:
        node.publish("map_updates", changed(update((1, 1, 2, 2)), field, value))
        assert node.routes().status == RouteSet.INVALID_MAP
        node.publish("map_updates", update((1, 1, 2, 2), value=0))
        assert node.routes().holes == 1


def test_bad_references_and_transforms(node):
    transform(node, "map", "broken", (math.nan, 0))
    transform(node, "map", "map", (1, 1))
    cases = [
        (path([START, (math.nan, 1), GOAL]), RouteSet.INVALID_REFERENCE),
        (path([START, (1e20, 1)]), RouteSet.INVALID_REFERENCE),
        (path([START, GOAL], goal_yaw=math.nan), RouteSet.INVALID_REFERENCE),
        (path([START]), RouteSet.INVALID_REFERENCE),
        (path([START, GOAL], frame="broken"), RouteSet.TF_ERROR),
        (path([]), RouteSet.NO_REFERENCE),
    ]
    for message, status in cases:
        node.publish("reference_path", message)
        assert node.routes().status == status
        node.publish("reference_path", ABOVE)
        assert side(answer(node.routes())) == "above"
    assert node.plan(path([])).status == RouteSet.INVALID_REFERENCE


def test_after_a_flood_the_last_message_wins_and_the_log_is_short(node):
    bad = path([START])
    for _ in range(1000):
        node.publish("reference_path", bad)
        node.publish("reference_path", ABOVE)
    node.publish("reference_path", BELOW)
    node.routes(lambda routes: is_ok(routes) and side(answer(routes)) == "below")
    assert node.log().count("invalid reference") < 20
    assert len(node.log().splitlines()) < 50
