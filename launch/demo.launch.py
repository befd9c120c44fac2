"""Runs hstar on the example warehouse, with a simulated robot that follows its path."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.substitutions import FindPackageShare


def shipped(path: str) -> PathJoinSubstitution:
    return PathJoinSubstitution([FindPackageShare("hstar"), path])


def generate_launch_description() -> LaunchDescription:
    files = {
        "map_file": shipped("examples/warehouse/map.yaml"),
        "reference_file": shipped("examples/warehouse/reference.csv"),
    }
    planner = Node(
        package="hstar",
        executable="hstar_node",
        parameters=[
            shipped("config/hstar.yaml"),
            shipped("config/demo.yaml"),
            {name: LaunchConfiguration(name) for name in files},
        ],
        output="screen",
    )
    rviz = Node(
        package="rviz2",
        executable="rviz2",
        arguments=["--display-config", shipped("config/hstar.rviz")],
        condition=IfCondition(LaunchConfiguration("rviz")),
    )
    return LaunchDescription(
        [
            *(DeclareLaunchArgument(name, default_value=path) for name, path in files.items()),
            DeclareLaunchArgument("rviz", default_value="false", description="Open RViz too"),
            planner,
            Node(package="hstar", executable="demo_robot.py"),
            rviz,
        ]
    )
