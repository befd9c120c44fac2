from contextlib import ExitStack

import pytest
from hstar.msg import RouteSet

from driver import Driver
from simulator.messages import grid
from world import AHEAD, room


@pytest.fixture
def start():
    """Starts nodes, and ends them after the test."""
    with ExitStack() as stack:
        yield lambda *arguments, **parameters: stack.enter_context(Driver(*arguments, **parameters))


@pytest.fixture
def mapped(start):
    """Starts a node, and returns once it has a map."""

    def start_with_map(cells=None, **parameters):
        node = start(**parameters)
        node.publish("map", grid(room() if cells is None else cells))
        node.until(lambda: node.plan(AHEAD).status != RouteSet.NO_MAP)
        return node

    return start_with_map


@pytest.fixture
def node(mapped):
    return mapped()
