"""Runs hstar beside Nav2, on its global costmap. It takes hstar.launch.py's arguments."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.substitutions import PathJoinSubstitution
from launch_ros.substitutions import FindPackageShare


def generate_launch_description() -> LaunchDescription:
    share = FindPackageShare("hstar")
    parameters = PathJoinSubstitution([share, "config", "nav2.yaml"])
    return LaunchDescription(
        [
            DeclareLaunchArgument("params_file", default_value=parameters, description="The parameter file"),
            DeclareLaunchArgument(
                "map_topic", default_value="global_costmap/costmap", description="The costmap"
            ),
            DeclareLaunchArgument("tf_topic", default_value="tf", description="Namespaced, as in Nav2"),
            IncludeLaunchDescription(PathJoinSubstitution([share, "launch", "hstar.launch.py"])),
        ]
    )
