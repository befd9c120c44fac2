"""Starts hstar_node and talks to it over DDS, for the demo, the tests and the benchmarks."""

import itertools
import os
import signal
import subprocess
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import rclpy
from ament_index_python import get_package_prefix
from hstar.msg import RouteSet
from hstar.srv import Plan
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor

from simulator.messages import LATCHED

T = TypeVar("T")

PATIENCE = 30.0  # seconds; only a failure waits this long
NAMESPACES = (f"/robot{number}" for number in itertools.count())


def require_loopback() -> None:
    if os.environ.get("ROS_AUTOMATIC_DISCOVERY_RANGE") != "LOCALHOST":
        raise RuntimeError("ROS must be kept on loopback: run this through scripts/isolated")


def program(name: str) -> str:
    return os.path.join(get_package_prefix("hstar"), "lib", "hstar", name)


class Driver:
    """One hstar_node in a namespace of its own, and an rclpy node beside it."""

    def __init__(self, *arguments: str, **parameters: object) -> None:
        require_loopback()
        if not rclpy.ok():
            rclpy.init()
        self.namespace = next(NAMESPACES)
        command = [program("hstar_node"), "--ros-args", "-r", f"__ns:={self.namespace}", *arguments]
        for name, value in parameters.items():
            command += ["-p", f"{name}:={value}"]
        self._log = tempfile.NamedTemporaryFile()  # noqa: SIM115 - closed in __exit__
        self.process = subprocess.Popen(command, stdout=self._log, stderr=subprocess.STDOUT)

        self.node = rclpy.create_node("driver", namespace=self.namespace)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(self.node)
        self._endpoints: dict[str, Any] = {}
        self._actions: list[Any] = []
        self.received: dict[str, list[Any]] = defaultdict(list)

    def __enter__(self) -> "Driver":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop(signal.SIGTERM)
        for client in self._actions:
            client.destroy()
        self._executor.shutdown()
        self.node.destroy_node()
        self._log.close()

    def stop(self, how: signal.Signals) -> int:
        self.process.send_signal(how)
        try:
            return self.process.wait(PATIENCE)
        finally:
            self.process.kill()

    def log(self) -> str:
        return Path(self._log.name).read_text()

    def until(self, condition: Callable[[], T | None]) -> T:
        """Spins until `condition` gives something true, and returns that."""
        deadline = time.monotonic() + PATIENCE
        while not (result := condition()):
            if time.monotonic() > deadline or self.process.poll() is not None:
                raise TimeoutError(f"gave up waiting. The node's log:\n{self.log()}")
            self._executor.spin_once(0.02)
        return result

    def spin(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            self._executor.spin_once(left)

    def listen(self, topic: str, kind: type, qos: Any = LATCHED, raw: bool = False) -> list[Any]:
        """The messages on `topic`, as a list that grows."""
        if topic not in self.received:
            self.node.create_subscription(kind, topic, self.received[topic].append, qos, raw=raw)
            self.until(lambda: self.node.count_publishers(self.node.resolve_topic_name(topic)))
        return self.received[topic]

    def publish(self, topic: str, message: Any, qos: Any = LATCHED) -> None:
        if topic not in self._endpoints:
            self._endpoints[topic] = self.node.create_publisher(type(message), topic, qos)
            self.until(self._endpoints[topic].get_subscription_count)
            self.spin(0.2)  # the node learns of the match a moment after we do
        self._endpoints[topic].publish(message)

    def routes(self, condition: Callable[[Any], object] = lambda _: True) -> Any:
        """Takes RouteSets off ~/routes up to the first that meets `condition`."""
        queue = self.listen("hstar/routes", RouteSet)

        def take() -> Any:
            while queue:
                if condition(routes := queue.pop(0)):
                    return routes

        return self.until(take)

    def result(self, future: Any) -> Any:
        self.until(future.done)
        return future.result()

    def call(self, service: str, kind: Any, **fields: object) -> Any:
        if service not in self._endpoints:
            self._endpoints[service] = self.node.create_client(kind, f"hstar/{service}")
            self.until(self._endpoints[service].service_is_ready)
        return self.result(self._endpoints[service].call_async(kind.Request(**fields)))

    def plan(self, reference: Any) -> Any:
        return self.call("plan", Plan, reference=reference).result

    def action(self, name: str, kind: type) -> Any:
        client = ActionClient(self.node, kind, f"hstar/{name}")
        self._actions.append(client)
        self.until(client.server_is_ready)
        return client

    def execute(self, client: Any, goal: Any) -> Any:
        """The status and result of one goal."""
        return self.result(self.result(client.send_goal_async(goal)).get_result_async())
