"""nav2_demo.launch.py, with Nav2's own bringup. It is skipped unless that is sourced."""

from threading import Thread

import pytest
import rclpy
from action_msgs.msg import GoalStatus
from ament_index_python import get_packages_with_prefixes

if not {"nav2_bringup", "nav2_lifecycle_manager", "launch_ros"} <= set(get_packages_with_prefixes()):
    pytest.skip("Nav2's bringup is not sourced", allow_module_level=True)

from nav2_msgs.action import NavigateToPose
from rclpy.action import ActionClient

from driver import require_loopback
from launching import launched, says
from simulator.messages import pose


def test_the_demos_robot_reaches_a_goal_with_the_plugin():
    require_loopback()
    with launched("nav2_demo.launch.py") as process:
        assert says(process, "of type hstar::Nav2Planner")
        assert says(process, "lifecycle_manager_navigation.*Managed nodes are active")
        Thread(target=process.stdout.read, daemon=True).start()
        if not rclpy.ok():
            rclpy.init()
        node = rclpy.create_node("sender")
        client = ActionClient(node, NavigateToPose, "navigate_to_pose")
        assert client.wait_for_server(30)
        sent = client.send_goal_async(NavigateToPose.Goal(pose=pose((8, 9))))
        rclpy.spin_until_future_complete(node, sent)
        rclpy.spin_until_future_complete(node, ended := sent.result().get_result_async())
        assert ended.result().status == GoalStatus.STATUS_SUCCEEDED
        client.destroy()
        node.destroy_node()
        rclpy.shutdown()
