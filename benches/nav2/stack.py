"""The Nav2 that is sourced, with its stock parameters and trees, round a simulated robot."""

import os
import re
import signal
import subprocess
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import rclpy
import yaml
from ament_index_python import get_package_prefix, get_package_share_directory
from composition_interfaces.srv import LoadNode
from geometry_msgs.msg import PoseWithCovarianceStamped
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from nav_msgs import msg as nav
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter

from driver import require_loopback
from places import roomy_points
from simulator.floor import Floor
from simulator.messages import LATCHED, Array, estimate
from simulator.robot import AMCL_RANGE, Nav2Robot

T = TypeVar("T")

PLANNERS = {
    "navfn": "nav2_navfn_planner::NavfnPlanner",
    "smac": "nav2_smac_planner::SmacPlannerHybrid",
    "lattice": "nav2_smac_planner::SmacPlannerLattice",
    "hstar": "hstar::Nav2Planner",
}
# In the order in which they start, with their packages and their classes as components.
SERVERS = {
    "amcl": ("nav2_amcl", "nav2_amcl::AmclNode"),
    "planner_server": ("nav2_planner", "nav2_planner::PlannerServer"),
    "controller_server": ("nav2_controller", "nav2_controller::ControllerServer"),
    "behavior_server": ("nav2_behaviors", "behavior_server::BehaviorServer"),
    "smoother_server": ("nav2_smoother", "nav2_smoother::SmootherServer"),
    "velocity_smoother": ("nav2_velocity_smoother", "nav2_velocity_smoother::VelocitySmoother"),
    "collision_monitor": ("nav2_collision_monitor", "nav2_collision_monitor::CollisionMonitor"),
    "bt_navigator": ("nav2_bt_navigator", "nav2_bt_navigator::BtNavigator"),
}
# Those whose cmd_vel is not the robot's, if there is a collision monitor.
MONITORED = ("controller_server", "behavior_server", "velocity_smoother")
PATIENCE = 60.0
DISTRO = os.environ["ROS_DISTRO"]


def parameters(planner: str, changes: list[str]) -> Any:
    """Nav2's own file with `planner`, and `changes` such as planner_server.GridBased.alpha=5."""
    stock = Path(get_package_share_directory("nav2_bringup"), "params", "nav2_params.yaml")
    # What Nav2's launch files would fill in.
    text = re.sub(r"(?<=use_sim_time: )True|\w+_ZONE_ENABLED", "false", stock.read_text())
    text = re.sub(
        r"\$\(find-pkg-share (nav2_bt_navigator)\)", lambda it: get_package_share_directory(it[1]), text
    )
    file, plugin = yaml.safe_load(text), PLANNERS[planner]
    if DISTRO == "humble" and planner != "hstar":
        plugin = plugin.replace("::", "/")
    ours = [
        f"planner_server.GridBased.plugin={plugin}",
        f"amcl.laser_max_range={AMCL_RANGE - 0.1}",  # a beam that hits nothing ends there
        "bt_navigator.default_server_timeout=500",
        "behavior_server.behavior_plugins=[spin, backup, wait]",
    ]
    for change in ours + changes:
        name, value = change.split("=", 1)
        node, *groups, last = name.split(".")
        section = file[node].get(node, file[node])["ros__parameters"]
        for group in groups:
            section = section.setdefault(group, {})
        section[last] = yaml.safe_load(value)
    return file


def goal_list(poses: list[Any]) -> Any:
    """The goals of an action through poses, which have a message of their own from Kilted on."""
    return poses if DISTRO in ("humble", "jazzy") else nav.Goals(header=poses[0].header, goals=poses)


def flattened(section: Any, prefix: str = "") -> Iterator[Any]:
    for name, value in section.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{name}.")
        else:
            yield Parameter(prefix + name, value=value).to_parameter_msg()


class Stack:
    """Starts `servers` on a map, each in a process or composed in one. Their logs go to `folder`.

    With `node_arguments`, hstar's node plans on the global costmap too, for a tree that asks it.
    """

    def __init__(
        self,
        map_file: Path,
        settings: Any,
        folder: Path,
        servers: list[str],
        namespace: str = "",
        is_composed: bool = False,
        node_arguments: list[str] | None = None,
    ) -> None:
        require_loopback()
        if not rclpy.ok():
            rclpy.init()
        self._remappings = ["-r", f"__ns:={namespace or '/'}", "-r", "/tf:=tf", "-r", "/tf_static:=tf_static"]
        self.node = rclpy.create_node("simulation", cli_args=["--ros-args", *self._remappings])
        self._estimates = self.node.create_publisher(PoseWithCovarianceStamped, "initialpose", 1)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.node)
        self._clients: dict[str, Any] = {}
        self._map_file, self._folder, self._servers = map_file, folder, servers
        self._settings, self._is_composed = settings, is_composed
        self._node_arguments = node_arguments
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "params.yaml").write_text(yaml.safe_dump({namespace: settings} if namespace else settings))

    def __enter__(self) -> "Stack":
        try:
            self._start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        for process in self.processes.values():
            process.send_signal(signal.SIGINT)
        for process in self.processes.values():
            try:
                process.wait(5)
            except subprocess.TimeoutExpired:
                process.kill()
        # Its latched publishers would outlive a shutdown, and reach the next stack.
        for client in self._clients.values():
            if isinstance(client, ActionClient):
                client.destroy()
        self._executor.shutdown()
        self.node.destroy_node()
        rclpy.try_shutdown()

    def _start(self) -> None:
        # hstar's node stands in for the map server, and is kept from hearing references.
        deaf = "-r", "reference_path:=unused_path", "-r", "clicked_point:=unused_point"
        own_name = ["-r", "__node:=map_source"] if self._node_arguments else []
        self._run("hstar", "hstar_node", "-p", f"map_file:={self._map_file}", *deaf, *own_name)
        if self._node_arguments:
            costmap = "-r", "map:=global_costmap/costmap"
            self._run("hstar", "hstar_node", *costmap, *self._node_arguments, name="planning_node")
        maps: list[Any] = []
        self.node.create_subscription(nav.OccupancyGrid, "map", maps.append, LATCHED)
        self.floor = Floor(self.until(lambda: maps)[0])
        start = [*roomy_points(self.floor, np.random.default_rng(0), 1, 0.5)[0], 0]
        self.robot = Nav2Robot(self.node, self.floor, start, is_localised="amcl" not in self._servers)
        file = ["--params-file", str(self._folder / "params.yaml")]
        if "collision_monitor" in self._servers:
            # As in Nav2's bringup.
            file += [word for server in MONITORED for word in ("-r", f"{server}:cmd_vel:=cmd_vel_nav")]
        if self._is_composed:
            self._run("rclcpp_components", "component_container_isolated", *file)
        for server in self._servers:
            if self._is_composed:
                self._load(server)
            else:
                self._run(SERVERS[server][0], server, *file)
        for step in (Transition.TRANSITION_CONFIGURE, Transition.TRANSITION_ACTIVATE):
            for server in self._servers:
                if not self.change_state(server, step):
                    raise RuntimeError(f"{server} would not start; its log is in {self._folder}")
                if server == "amcl":
                    self.place(start)

    def _load(self, server: str) -> None:
        package, component = SERVERS[server]
        names = {"package_name": package, "plugin_name": component, "node_name": server}
        # A component ignores its container's arguments, though its costmap reads them.
        own = list(flattened(self._settings[server]["ros__parameters"]))
        reply = self.call("ComponentManager/_container/load_node", LoadNode, parameters=own, **names)
        if not reply.success:
            raise RuntimeError(f"{server} would not load: {reply.error_message}")

    def _run(self, package: str, program: str, *arguments: str, name: str = "") -> None:
        command = [os.path.join(get_package_prefix(package), "lib", package, program), "--ros-args"]
        with (self._folder / f"{name or program}.log").open("w") as log:
            self.processes[name or program] = subprocess.Popen(
                [*command, *self._remappings, *arguments], stdout=log, stderr=log
            )

    def place(self, start: Array) -> None:
        """Puts the robot at x, y and yaw, on a floor with no boxes."""
        self.robot.pose = np.array(start, float)
        self.floor.set_boxes([])
        self._estimates.publish(estimate(start))

    def until(self, condition: Callable[[], T | None], patience: float = PATIENCE) -> T:
        """Runs the simulation until `condition` gives something true, and returns that."""
        deadline = time.monotonic() + patience
        while not (result := condition()):
            if time.monotonic() > deadline:
                raise TimeoutError(f"gave up waiting; the logs are in {self._folder}")
            self._executor.spin_once(0.02)
        return result

    def spin(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        self.until(lambda: time.monotonic() > end, seconds + PATIENCE)

    def result(self, future: Any) -> Any:
        self.until(future.done)
        return future.result()

    def call(self, service: str, kind: Any, **fields: object) -> Any:
        if service not in self._clients:
            self._clients[service] = self.node.create_client(kind, service)
            self.until(self._clients[service].service_is_ready)
            self.spin(0.3)  # the server learns of the match a moment after we do
        return self.result(self._clients[service].call_async(kind.Request(**fields)))

    def change_state(self, server: str, step: int) -> bool:
        return bool(self.call(f"{server}/change_state", ChangeState, transition=Transition(id=step)).success)

    def send(self, action: str, kind: Any, goal: Any, **options: object) -> Any:
        """The handle of an accepted goal."""
        if action not in self._clients:
            self._clients[action] = ActionClient(self.node, kind, action)
            self.until(self._clients[action].server_is_ready)
            self.spin(0.3)
        return self.result(self._clients[action].send_goal_async(goal, **options))

    def execute(self, action: str, kind: Any, goal: Any) -> Any:
        """The result of one goal."""
        return self.result(self.send(action, kind, goal).get_result_async()).result
