"""The demo's robot, driven by the real node."""

import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from geometry_msgs.msg import PointStamped

import demo
import movie
from driver import program
from simulator.floor import Floor
from simulator.messages import VOLATILE, estimate, grid, path, pose
from world import ABOVE, START, answer, clearance, is_ok

RADIUS = 0.2


def test_the_robot_holds_its_line_passes_the_box_waits_at_the_aisle_and_arrives_untouched():
    trail, gaps, waited = [], [], 0
    with demo.start_node() as node:
        drive = demo.Drive(node)
        for _ in drive.steps():
            trail.append(drive.demo.robot.pose[:2])
            gaps.append(drive.demo.robot.gap())
            waited += drive.demo.barrier.box in drive.floor.boxes and not drive.demo.is_moving
    assert waited * demo.STEP > 3
    trail, (box,) = np.array(trail), drive.floor.boxes
    middle = np.add(box[:2], box[2:]) / 2
    assert demo.off_route(drive.reference, middle) < 0.3, "the box is in the way"
    assert min(gaps) > RADIUS and clearance(trail, box) > RADIUS
    assert np.allclose(trail[[0, -1]], [(1.5, 1.5), (28.8, 16.4)], atol=0.05)

    strayed = np.array([demo.off_route(drive.reference, point) for point in trail])
    is_near_the_box = np.linalg.norm(trail - middle, axis=1) < 3
    assert strayed[is_near_the_box].max() > 0.4 and strayed[~is_near_the_box].max() < 0.25
    passes = [np.linalg.norm(trail - corner, axis=1) for corner in drive.reference]
    assert max(map(min, passes)) < 0.45 and (np.diff(np.argmin(passes, axis=1)) > 0).all()


def test_the_movie_shows_each_thing_from_its_time_on():
    floor, line = Floor(grid(np.zeros((40, 80)))), np.array([(0.5, 1), (3.5, 1)])
    boxes = [[], [(2, 0, 2.5, 0.5)], [(2, 0, 2.5, 0.5)]]
    frames = [movie.Frame(4 * x, np.array([x, 1, 0]), line, boxes[x], "driving") for x in range(3)]
    picture = ElementTree.fromstring(movie.draw(floor, line, frames))
    box = picture.find(".//{*}rect/{*}animate").attrib
    assert (box["dur"], box["keyTimes"], box["values"]) == ("4.00s", "0.0000;0.2500;1.0000", "0;1;1")
    assert picture.find(".//*[@type='translate']").get("values").startswith("0.00,1.00;1.00,1.00;2.00,1.00")


@pytest.fixture
def node(mapped):
    """A node with the demo's robot, which has set off along a reference."""
    node = mapped(start_from_robot=True, max_deviation=0.25)
    with subprocess.Popen([program("demo_robot.py"), "--ros-args", "-r", f"__ns:={node.namespace}"]) as robot:
        try:
            node.publish("reference_path", ABOVE)
            assert np.allclose(answer(node.routes(is_ok))[0], START)
            yield node
        finally:
            robot.kill()


def is_at(point, within=0.05):
    return lambda routes: is_ok(routes) and np.allclose(answer(routes)[0], point, atol=within)


def test_the_robot_is_carried_and_drives_to_a_goal_and_through_a_visit(node):
    node.publish("goal_pose", pose((2, 1)))
    node.routes(is_at((2, 1)))
    node.publish("goal_pose", pose((10, 1)))
    node.publish("initialpose", estimate((9, 2, 0)), VOLATILE)
    node.routes(is_at((10, 1)))
    node.publish("reference_path", path([(10, 1), (10, 3.5), (10, 1.5)]))
    node.routes(lambda routes: is_ok(routes) and answer(routes)[0][1] > 2.6)
    node.routes(is_at((10, 1.5)))


def click(node, topic, point):
    place = pose(point)
    node.publish(topic, PointStamped(header=place.header, point=place.pose.position), VOLATILE)


def test_a_clicked_lap_is_driven_from_its_first_click(node):
    lap = [(9, 1), (11, 1), (11, 3), (9, 3), (9, 1)]
    for point in lap:
        click(node, "clicked_point", point)
    node.routes(is_at(lap[0]))
    click(node, "clicked_point", lap[-1])
    # A corner is cut by max_deviation, 0.25 m, and the plans of a robot at 1 m/s begin 0.5 m apart.
    node.routes(is_at(lap[2], within=0.6))
    node.routes(is_at(lap[3], within=0.6))
    node.routes(is_at(lap[4]))


def test_a_click_drops_a_box_and_another_removes_it(node):
    across = path([(2, 1), (10, 1)])
    for is_blocked in (True, False):
        click(node, "clicked_box", (6, 1))
        node.until(
            lambda is_blocked=is_blocked: (
                is_blocked == (clearance(answer(node.plan(across)), (5.6, 0.6, 6.4, 1.4)) > RADIUS)
            )
        )
