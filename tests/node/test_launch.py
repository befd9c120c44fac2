"""The launch files, where launch_ros is installed."""

import runpy
from pathlib import Path

import pytest
import yaml

from launching import FOLDER, launched, says

pytest.importorskip("launch_ros")


@pytest.mark.parametrize("name", ["hstar.launch.py", "nav2.launch.py"])
def test_a_missing_parameter_file_stops_the_launch(name):
    with launched(name, "params_file:=missing.yaml") as process:
        assert says(process, "'missing.yaml' does not exist") and process.wait(30) != 0


def test_a_parents_parameter_file_is_reported_or_replaced(tmp_path):
    theirs, ours = tmp_path / "nav2_params.yaml", tmp_path / "hstar.yaml"
    theirs.write_text("amcl: {ros__parameters: {alpha1: 0.2}}")
    ours.write_text("/**: {ros__parameters: {robot_radius: 0.4, alfa: 1}}")
    with launched("nav2.launch.py", f"params_file:={theirs}") as process:
        assert says(process, "has no parameters for /hstar")
    with launched("nav2.launch.py", f"params_file:={theirs}", f"hstar_params_file:={ours}") as process:
        assert says(process, "alfa")


def test_the_demo_sets_off():
    with launched("demo.launch.py") as process:
        assert says(process, "publishing a route of 6")


def test_the_nav2_demo_names_the_packages_that_it_lacks(monkeypatch, tmp_path):
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    with launched("nav2_demo.launch.py", "rviz:=true") as process:
        assert says(process, "needs nav2_bringup, nav2_map_server, ") and process.wait(30) != 0


def test_the_nav2_demo_fills_in_kilteds_placeholders(monkeypatch, tmp_path):
    stock = {
        name: {"ros__parameters": {}} for name in ("planner_server", "bt_navigator", "loopback_simulator")
    }
    stock["filters"] = ["KEEPOUT_ZONE_ENABLED", "SPEED_ZONE_ENABLED"]
    for name in ("ament_index/resource_index/packages/nav2_bringup", "nav2_bringup/params/nav2_params.yaml"):
        (file := tmp_path / "share" / name).parent.mkdir(parents=True)
        file.write_text(yaml.safe_dump(stock))
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    written = Path(runpy.run_path(FOLDER / "nav2_demo.launch.py")["write_parameters"]())
    assert yaml.safe_load(written.read_text())["filters"] == [False, False]
    written.unlink()


def test_the_papers_method_plans_on_the_example():
    with launched("paper.launch.py", "rviz:=false") as process:
        assert says(process, "publishing a route of 5")
