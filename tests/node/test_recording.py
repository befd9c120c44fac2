"""A recording survives the node, and its reply tells of what was not seen."""

import re
import signal

import numpy as np
import pytest
from std_srvs.srv import SetBool

from simulator.messages import grid
from world import START, room, set_parameter, transform

WAY = [(1 + 0.5 * step, 4) for step in range(5)]


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("ROS_HOME", str(tmp_path_factory.mktemp("ros")))


def record(node, is_on):
    return node.call("record", SetBool, data=is_on)


def rows(file):
    return np.loadtxt(file, delimiter=",", skiprows=1, ndmin=2)[:, :2]


def go_to(node, journal, at):
    def is_recorded():
        transform(node, "map", "base_link", at)
        return np.allclose(rows(journal)[-1], at)

    node.until(is_recorded)


def begin(node):
    """Records the way, and returns the file that the log names."""

    def is_started():
        transform(node, "map", "base_link", START)
        return record(node, True).success

    node.until(is_started)
    journal = node.until(lambda: re.search(r"/\S+hstar_unsaved_\d+\.csv", node.log()))[0]
    for at in WAY[1:]:
        go_to(node, journal, at)
    return journal


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_recording_outlasts_the_node(mapped, how):
    node = mapped(max_pose_age=60)
    journal = begin(node)
    node.stop(how)
    assert np.allclose(rows(journal), WAY)
    assert how == signal.SIGKILL or f"5 points are in {journal}" in node.log()


def test_one_that_was_not_saved_outlasts_the_next(mapped, tmp_path):
    node = mapped(max_pose_age=60)
    journal = begin(node)
    set_parameter(node, "recording_file", str(tmp_path / "none" / "taught.csv"))
    assert journal in record(node, False).message
    set_parameter(node, "recording_file", str(tmp_path / "taught.csv"))
    again = record(node, True)
    assert again.success and f"was not saved, and stays in {journal}" in again.message
    assert np.allclose(rows(journal), WAY)


def test_one_that_is_whole_is_saved_with_no_complaint_and_leaves_nothing_else(mapped, tmp_path):
    node = mapped(max_pose_age=60, recording_file=tmp_path / "taught.csv")
    journal = begin(node)
    assert record(node, False).message.endswith("taught.csv")
    assert np.allclose(rows(tmp_path / "taught.csv"), WAY)
    with pytest.raises(FileNotFoundError):
        rows(journal)


def test_the_reply_tells_of_a_pose_that_went_stale(mapped):
    node = mapped(max_pose_age=60)
    journal = begin(node)
    set_parameter(node, "max_pose_age", 0.1)
    node.until(lambda: "max_pose_age" in node.log())
    set_parameter(node, "max_pose_age", 60.0)
    go_to(node, journal, (3.5, 4))
    assert "from (3.0, 4.0)" in (reply := record(node, False).message) and "stale" in reply


def test_the_reply_tells_of_a_jump_and_of_a_map_in_a_new_frame(mapped):
    node = mapped(max_pose_age=60)
    go_to(node, begin(node), (3, 7))
    other = grid(room())
    other.header.frame_id = "floor_2"
    node.publish("map", other)
    node.until(lambda: "floor_2" in node.log())
    reply = record(node, False).message
    assert "a gap of 3.0 m from (3.0, 4.0) to (3.0, 7.0)" in reply and "became 'floor_2'" in reply


def test_a_recording_replaces_no_part_of_the_map(start, tmp_path):
    (tmp_path / "map.pgm").write_bytes(image := b"P5 40 40 255\n" + b"\xfe" * 1600)
    (tmp_path / "map.yaml").write_text(
        "{image: map.pgm, resolution: 0.2, origin: [0, 0, 0], negate: 0,"
        " occupied_thresh: 0.65, free_thresh: 0.2}"
    )
    node = start(map_file=tmp_path / "map.yaml", recording_file=tmp_path / "map.pgm", max_pose_age=60)
    transform(node, "map", "base_link", START)
    node.until(lambda: "one of the inputs" in record(node, True).message)
    assert (tmp_path / "map.pgm").read_bytes() == image
