"""Runs the paper's method on the example warehouse, or on another map, with RViz."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.substitutions import FindPackageShare

FILES = {
    "map_file": "examples/warehouse/map.yaml",
    "reference_file": "examples/warehouse/reference.csv",
}


def generate_launch_description() -> LaunchDescription:
    share = FindPackageShare("hstar")
    arguments = [
        DeclareLaunchArgument(name, default_value=PathJoinSubstitution([share, path]))
        for name, path in FILES.items()
    ]
    files = {name: LaunchConfiguration(name) for name in FILES}
    return LaunchDescription(
        [
            *arguments,
            DeclareLaunchArgument("rviz", default_value="true", description="Open RViz too"),
            Node(
                package="hstar",
                executable="hstar_node",
                parameters=[PathJoinSubstitution([share, "config/paper.yaml"]), files],
                output="screen",
            ),
            Node(
                package="rviz2",
                executable="rviz2",
                arguments=["--display-config", PathJoinSubstitution([share, "config/hstar.rviz"])],
                condition=IfCondition(LaunchConfiguration("rviz")),
            ),
        ]
    )
