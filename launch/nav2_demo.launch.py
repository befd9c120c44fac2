"""Runs Nav2's own bringup on the example warehouse, with hstar as its planner and a simulated robot."""

import os
import re
import tempfile
from pathlib import Path
from typing import Any

import yaml
from ament_index_python import get_package_prefix, get_package_share_directory, get_packages_with_prefixes
from launch import LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    IncludeLaunchDescription,
    OpaqueFunction,
    RegisterEventHandler,
)
from launch.conditions import IfCondition
from launch.event_handlers import OnProcessIO, OnShutdown
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node

JOBS = ("patrol", "scrubber", "tugger")
DISTRO = os.environ.get("ROS_DISTRO", "")
HAS_LOOPBACK = DISTRO != "humble"
# Before Lyrical the simulator casts its rays in Python, and the stock laser leaves it no time to move.
LIGHT_LASER = {"scan_range_max": 3.5, "scan_angle_increment": 0.1, "scan_publish_dur": 0.2}


def shipped(package: str, path: str) -> str:
    return os.path.join(get_package_share_directory(package), path)


def include(package: str, file: str, **arguments: str) -> IncludeLaunchDescription:
    source = PythonLaunchDescriptionSource(shipped(package, file))
    return IncludeLaunchDescription(source, launch_arguments=arguments.items())


def require(packages: list[str]) -> None:
    installed = get_packages_with_prefixes()
    if missing := [package for package in packages if package not in installed]:
        debs = " ".join(f"ros-{DISTRO}-{package.replace('_', '-')}" for package in missing)
        raise RuntimeError(f"this demo needs {', '.join(missing)}: sudo apt install {debs}")
    if not Path(get_package_prefix("hstar"), "lib", "libhstar_nav2_planner.so").exists():
        raise RuntimeError(
            "hstar was built without its plugin: source Nav2, and run colcon build --cmake-clean-cache"
        )


def overlay(stock: dict[str, Any], changes: dict[str, Any]) -> None:
    for key, value in changes.items():
        if isinstance(value, dict):
            overlay(stock.setdefault(key, {}), value)
        else:
            stock[key] = value


def write_parameters(job: str) -> str:
    """Nav2's stock file with hstar as the planner, and with what a `job` changes in it."""
    stock = Path(shipped("nav2_bringup", "params/nav2_params.yaml")).read_text()
    # The demo has no zones. On Kilted, only a launch file that it does not use fills these in.
    parameters = yaml.safe_load(re.sub(r"\w+_ZONE_ENABLED", "false", stock))
    parameters["planner_server"]["ros__parameters"]["GridBased"] = {"plugin": "hstar::Nav2Planner"}
    # On a busy computer, the stock 20 ms for a server to accept a goal end drives at random.
    parameters["bt_navigator"]["ros__parameters"]["default_server_timeout"] = 500
    if HAS_LOOPBACK:
        parameters["loopback_simulator"]["ros__parameters"].update(LIGHT_LASER)
    if job:
        text = Path(shipped("hstar", f"config/{job}.yaml") if job in JOBS else job).expanduser().read_text()
        share = get_package_share_directory("hstar")
        overlay(parameters, yaml.safe_load(text.replace("$(find-pkg-share hstar)", share)))
    with tempfile.NamedTemporaryFile("w", prefix="hstar_nav2_", suffix=".yaml", delete=False) as file:
        yaml.safe_dump(parameters, file)
    return file.name


def start(context: LaunchContext) -> list[Any]:
    has_rviz = IfCondition(LaunchConfiguration("rviz")).evaluate(context)
    packages = ["nav2_bringup", "nav2_map_server", "nav2_lifecycle_manager"]
    require(packages + ["nav2_loopback_sim"] * HAS_LOOPBACK + ["rviz2"] * has_rviz)

    parameters = write_parameters(LaunchConfiguration("job").perform(context))
    clock = {"use_sim_time": HAS_LOOPBACK}
    robot = Node(package="hstar", executable="nav2_demo_robot.py", parameters=[{"loopback": HAS_LOOPBACK}])
    nav2 = include(
        "nav2_bringup",
        "launch/navigation_launch.py",
        params_file=parameters,
        use_sim_time=str(HAS_LOOPBACK),
        use_keepout_zones="False",
        use_speed_zones="False",
    )
    actions = [
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: Path(parameters).unlink(missing_ok=True))),
        Node(
            package="nav2_map_server",
            executable="map_server",
            parameters=[{"yaml_filename": shipped("hstar", "examples/warehouse/map.yaml")}],
        ),
        Node(
            package="nav2_lifecycle_manager",
            executable="lifecycle_manager",
            name="lifecycle_manager_map_server",
            parameters=[{"autostart": True, "node_names": ["map_server"]}],
        ),
        # The simulator's first time is a jump of decades, which would end a costmap's wait for the robot.
        RegisterEventHandler(
            OnProcessIO(target_action=robot, on_stdout=lambda io: nav2 if b"in place" in io.text else None)
        ),
        robot,
    ]
    if HAS_LOOPBACK:
        actions.append(include("nav2_loopback_sim", "loopback_simulation.launch.py", params_file=parameters))
    if has_rviz:
        layout = ["--display-config", shipped("hstar", "config/hstar.rviz")]
        actions.append(Node(package="rviz2", executable="rviz2", arguments=layout, parameters=[clock]))
    return actions


def generate_launch_description() -> LaunchDescription:
    rviz = DeclareLaunchArgument("rviz", default_value="false", description="Open RViz too")
    job = DeclareLaunchArgument("job", default_value="", description=f"{', '.join(JOBS)}, or such a file")
    return LaunchDescription([rviz, job, OpaqueFunction(function=start)])
