"""Recording a route, sharing the standing reference, and saying when it is not followed."""

import numpy as np
from nav_msgs import msg as nav
from std_srvs.srv import SetBool
from visualization_msgs.msg import MarkerArray

from simulator.messages import path, points, pose
from world import ABOVE, GOAL, START, answer, is_ok, place_robot, set_parameter, side, transform

WAY = [START, (3, 6), (6, 6.5), (9, 6), GOAL]


def record(node, is_on):
    return node.call("record", SetBool, data=is_on)


def drive_the_way(node):
    transform(node, "map", "base_link", WAY[0])
    node.until(lambda: record(node, True).success)
    for at in WAY[1:]:
        transform(node, "map", "base_link", at)
        node.spin(0.4)


def test_a_recording_becomes_the_reference_and_a_file_that_loads(mapped, tmp_path):
    file = tmp_path / "taught.csv"
    node = mapped(recording_file=file, max_pose_age=60, alpha=10)
    drive_the_way(node)
    assert not record(node, True).success and not file.exists()
    stopped = record(node, False)
    assert stopped.success and str(file) in stopped.message
    recorded = answer(node.routes(is_ok))
    assert side(recorded) == "above"
    assert np.allclose(points(node.until(lambda: node.listen("hstar/reference", nav.Path))[-1]), WAY)
    assert np.allclose(answer(mapped(reference_file=file, alpha=10).routes(is_ok)), recorded)
    assert [one.name for one in tmp_path.iterdir()] == [file.name]


def test_a_recording_becomes_a_lane_of_the_network_at_once(mapped, tmp_path):
    node = mapped(route_network=tmp_path, max_pose_age=60, max_deviation=0.5)
    drawn = node.listen("hstar/markers", MarkerArray)
    node.until(lambda: "has no route files" in node.log())
    drive_the_way(node)
    assert "a lane of the network" in record(node, False).message and len(list(tmp_path.iterdir())) == 1

    transform(node, "map", "base_link", WAY[1])
    node.publish("goal_pose", pose(WAY[3]))
    line = answer(node.routes(lambda routes: is_ok(routes) and np.allclose(answer(routes)[-1], WAY[3])))
    assert np.linalg.norm(line - WAY[2], axis=1).min() < 0.55
    node.until(lambda: {"lanes", "chain"} <= {one.ns for one in drawn[-1].markers})

    (tmp_path / "bad.csv").write_text("1,2\n")
    assert "bad.csv" in set_parameter(node, "route_network", str(tmp_path)).reason


def test_a_recording_that_cannot_be_saved_is_not_lost(mapped, tmp_path):
    node = mapped(recording_file=tmp_path / "taught.csv", max_pose_age=60)
    drive_the_way(node)
    set_parameter(node, "recording_file", str(tmp_path / "none" / "taught.csv"))
    assert "is not saved" in record(node, False).message
    set_parameter(node, "recording_file", str(tmp_path / "second.csv"))
    assert record(node, False).success
    assert np.allclose(
        np.loadtxt(tmp_path / "second.csv", delimiter=",", skiprows=1), [(*at, 0) for at in WAY]
    )


def test_recording_is_refused_with_the_cause(mapped, tmp_path):
    node = mapped(recording_file=tmp_path / "none" / "taught.csv", max_pose_age=60)
    assert "no recording" in record(node, False).message
    assert "no transform" in record(node, True).message
    transform(node, "map", "base_link", START)
    node.until(lambda: "cannot write" in record(node, True).message)
    set_parameter(node, "recording_file", str(tmp_path / "taught.csv"))
    assert record(node, True).success
    assert "did not move" in record(node, False).message and not list(tmp_path.iterdir())


def test_a_recording_replaces_no_file_that_was_read(mapped, tmp_path):
    file = tmp_path / "route.csv"
    file.write_text("1,1\n2,1\n")
    node = mapped(reference_file=file, recording_file=file, max_pose_age=60)
    transform(node, "map", "base_link", START)
    node.until(lambda: "one of the inputs" in record(node, True).message)
    assert file.read_text() == "1,1\n2,1\n"


def test_fixes_are_placed_by_the_datum_and_move_with_it(mapped, tmp_path):
    file = tmp_path / "fixes.csv"
    file.write_text("lat,lon\n48.10001,11.50002\n48.10002,11.50002\n")
    node = mapped(reference_file=file, datum=[48.1, 11.5, 0.0])
    shared = node.listen("hstar/reference", nav.Path)
    # There, 0.00001 degrees of latitude are 1.112 m.
    node.until(lambda: shared and abs(shared[-1].poses[0].pose.position.y - 1.112) < 0.001)
    assert "swapped" in set_parameter(node, "datum", [11.5, 48.1, 0.0]).reason
    assert set_parameter(node, "datum", [48.09999, 11.5, 0.0]).successful
    node.until(lambda: abs(shared[-1].poses[0].pose.position.y - 2.224) < 0.001)


def test_the_reference_is_shared_until_it_is_cleared_and_a_goal_alone_is_none(node):
    shared = node.listen("hstar/reference", nav.Path)
    transform(node, "map", "base_link", START)
    node.publish("reference_path", ABOVE)
    node.until(lambda: shared)
    node.publish("goal_pose", pose((2, 1)))
    node.routes(lambda routes: is_ok(routes) and np.allclose(answer(routes)[-1], (2, 1)))
    node.publish("reference_path", path([]))
    node.until(lambda: len(shared) == 2)
    assert [len(message.poses) for message in shared] == [3, 0]


def test_a_goal_alone_has_no_corridor(mapped):
    node = mapped(max_deviation=0.3)
    transform(node, "map", "base_link", START)
    node.publish("goal_pose", pose(GOAL))
    assert node.routes(is_ok).message == ""


def test_a_changed_side_is_in_every_message_and_once_in_the_log(mapped):
    node = mapped(alpha=0, start_from_robot=True, replan_rate=50, max_pose_age=60)
    node.publish("reference_path", path([(1, 2), (6, 6), (11, 2)]))
    for x in (1, 1.2, 1.4):
        assert "1 obstacle on the other side" in place_robot(node, (x, 2)).message
    assert node.log().count("a higher alpha") == 1
