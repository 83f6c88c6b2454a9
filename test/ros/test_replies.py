"""Replies that Fast DDS drops, because it has not yet found the client's reader."""

import warnings

from rclpy.action import ActionClient, ActionServer
from rclpy.impl.implementation_singleton import rclpy_implementation as _rclpy
from rclpy.qos import DurabilityPolicy, QoSProfile
from ros_stack import HOME, Stack, new_namespace, node_running
from std_srvs.srv import Trigger
from xarm6_kinematics.action import InverseKinematics
from xarm6_kinematics.srv import ForwardKinematics

from xarm6_kinematics.ros import names
from xarm6_kinematics.ros.replies import resending_dropped_replies


def drop_the_first(monkeypatch, server_type, name):
    send, dropped = getattr(server_type, name), []

    def lossy(*arguments):
        if dropped:
            send(*arguments)
        else:
            dropped.append(arguments)
            warnings.warn("failed to send response (timeout)", RuntimeWarning, stacklevel=1)

    monkeypatch.setattr(server_type, name, lossy)


def test_a_dropped_reply_arrives_late_and_the_work_is_done_once(monkeypatch):
    drop_the_first(monkeypatch, _rclpy.Service, "service_send_response")
    for kind in ("goal", "cancel", "result"):
        drop_the_first(monkeypatch, _rclpy.ActionServer, f"send_{kind}_response")
    done = []

    def stop(_, response):
        done.append("stop")
        response.message = "stopped"
        return response

    def solve(goal):
        done.append("solve")
        goal.succeed()
        return InverseKinematics.Result(message="solved")

    with resending_dropped_replies(), Stack(new_namespace()) as stack:
        stack.node.create_service(Trigger, names.STOP, stop)
        server = ActionServer(stack.node, InverseKinematics, names.IK, solve)
        assert stack.call(names.STOP).message == "stopped"
        goal = stack.start(names.IK)
        assert stack.wait(goal.get_result_async()).result.message == "solved"
        assert not stack.wait(goal.cancel_goal_async()).goals_canceling
        server.destroy()
    assert done == ["stop", "solve"]


def test_the_nodes_notice_real_drops_keep_serving_and_give_up_in_the_end():
    # Such a client's requests arrive, but its reader never matches the node's writer.
    deaf = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    with node_running("kinematics_nodes") as stack:
        # A deaf client never sees its server as ready, so ordinary ones do the waiting.
        stack.call(names.FK, joints=HOME)
        stack.send(names.IK)
        stack.node.create_client(ForwardKinematics, names.FK, qos_profile=deaf).call_async(
            ForwardKinematics.Request(joints=HOME)
        )
        action = ActionClient(
            stack.node, InverseKinematics, names.IK, goal_service_qos_profile=deaf
        )
        action.send_goal_async(InverseKinematics.Goal())
        assert stack.call(names.FK, joints=HOME).success
        stack.spin_until(lambda: stack.output().count("a reply is lost") == 2)
        action.destroy()
        assert "Traceback" not in stack.output()
