"""Runs hstar on a robot."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node, SetParameter
from launch_ros.substitutions import FindPackageShare


def generate_launch_description() -> LaunchDescription:
    shipped = PathJoinSubstitution([FindPackageShare("hstar"), "config", "hstar.yaml"])
    arguments = [
        ("params_file", shipped, "The parameter file"),
        ("namespace", "", "The node's namespace"),
        ("map_topic", "map", "The occupancy grid; updates are read from its name + _updates"),
        ("reference_topic", "reference_path", "The reference path"),
        ("tf_topic", "/tf", "Use tf if each robot has its own, as under Nav2's namespaces"),
        ("use_sim_time", "false", "Take the time from /clock"),
    ]
    tf_topic = LaunchConfiguration("tf_topic")
    node = Node(
        package="hstar",
        executable="hstar_node",
        name="hstar",
        namespace=LaunchConfiguration("namespace"),
        parameters=[LaunchConfiguration("params_file")],
        remappings=[
            ("map", LaunchConfiguration("map_topic")),
            ("reference_path", LaunchConfiguration("reference_topic")),
            ("/tf", tf_topic),
            ("/tf_static", [tf_topic, "_static"]),
        ],
        output="screen",
    )
    declared = [
        DeclareLaunchArgument(name, default_value=default, description=description)
        for name, default, description in arguments
    ]
    # It comes before the parameter file, which therefore wins if it sets use_sim_time too.
    clock = SetParameter("use_sim_time", LaunchConfiguration("use_sim_time"))
    return LaunchDescription([*declared, GroupAction([clock, node])])
