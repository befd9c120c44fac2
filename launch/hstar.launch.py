"""Runs hstar on a robot."""

from pathlib import Path

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction, OpaqueFunction
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node, SetParameter
from launch_ros.substitutions import FindPackageShare


def require_params_file(context: LaunchContext) -> None:
    """launch_ros would leave a missing file out, and the node would run with a default radius."""
    file = LaunchConfiguration("hstar_params_file").perform(context)
    if not Path(file).is_file():
        raise FileNotFoundError(f"hstar's parameter file '{file}' does not exist")


def generate_launch_description() -> LaunchDescription:
    shipped = PathJoinSubstitution([FindPackageShare("hstar"), "config", "hstar.yaml"])
    arguments = [
        ("params_file", shipped, "The parameter file"),
        (
            "hstar_params_file",
            LaunchConfiguration("params_file"),
            "The same, where a parent has a params_file",
        ),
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
        parameters=[LaunchConfiguration("hstar_params_file")],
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
    return LaunchDescription(
        [*declared, OpaqueFunction(function=require_params_file), GroupAction([clock, node])]
    )
