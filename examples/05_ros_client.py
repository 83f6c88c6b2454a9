"""A plain rclpy client. It drives the simulator, Gazebo or the real arm, whichever is running.

python3 05_ros_client.py [--ros-args -r __ns:=/left]
"""

import math
import sys

import rclpy
from rclpy.action import ActionClient
from xarm6_kinematics.action import Move

try:
    from tf_transformations import quaternion_from_euler
except ImportError:  # It comes with a ROS install, and not with the wheels.
    from transforms3d.euler import euler2quat

    def quaternion_from_euler(roll, pitch, yaw):
        w, x, y, z = euler2quat(roll, pitch, yaw)
        return x, y, z, w


def wait(node, future):
    while not future.done():
        rclpy.spin_once(node)
    return future.result()


rclpy.init()
node = rclpy.create_node("example_client")
move = ActionClient(node, Move, "xarm6/move")
if not move.wait_for_server(timeout_sec=30):
    sys.exit("Nothing serves xarm6/move. Start `xarm6 serve` or a launch file first.")

goal = Move.Goal()
position, turn = goal.target.pose.position, goal.target.pose.orientation
position.x, position.y, position.z = 0.35, 0.1, 0.25
turn.x, turn.y, turn.z, turn.w = map(float, quaternion_from_euler(math.pi, 0, math.radians(30)))

result = wait(node, wait(node, move.send_goal_async(goal)).get_result_async()).result
print(result.message)
rclpy.shutdown()
sys.exit(result.status)
