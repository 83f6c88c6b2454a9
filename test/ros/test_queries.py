"""FK, IK, collision and dynamics over real DDS."""

import math

import numpy as np
import pytest
from action_msgs.msg import GoalStatus
from ros_stack import HOME, matrix, node_running, target
from xarm6_kinematics.action import InverseKinematics, Move
from xarm6_kinematics.msg import JogStatus

import xarm6_kinematics as xk
from xarm6_kinematics import Status

DOWN = target((0.4, 0, 0.2))


@pytest.mark.parametrize("message", [InverseKinematics.Result, Move.Result, JogStatus])
def test_the_status_constants_are_the_librarys(message):
    constants = {
        name: getattr(message, name)
        for name in vars(message)
        if name.isupper() and "__" not in name
    }
    constants.pop("SLOT_TYPES")
    assert {k: v for k, v in constants.items() if not k.startswith("_")} == {
        s.name: s.value for s in Status
    }


def test_fk_gives_the_known_zero_pose(shared_stack, robot):
    answer = shared_stack.call("xarm6/fk", joints=[0.0] * 6)
    assert answer.success and answer.pose.header.frame_id == "link_base"
    assert matrix(answer.pose) == pytest.approx(
        xk.pose((0.207, 0, 0.112), (math.pi, 0, 0)), abs=1e-12
    )
    assert np.reshape(answer.jacobian, (6, 6)) == pytest.approx(robot.jacobian([0] * 6))
    assert answer.manipulability == pytest.approx(abs(np.linalg.det(robot.jacobian([0] * 6))))


def test_fk_without_joints_says_where_the_arm_is(stack, robot):
    assert matrix(stack.call("xarm6/fk").pose) == pytest.approx(robot.fk(HOME), abs=1e-4)


@pytest.mark.parametrize(
    ("joints", "words"),
    [
        ([0.0] * 5, "6 values, but got 5"),
        ([0.0] * 5 + [math.nan], "joints[5] is nan"),
        ([1e300] * 6, "1e+300"),
    ],
)
def test_fk_refuses_bad_joints(shared_stack, joints, words):
    answer = shared_stack.call("xarm6/fk", joints=joints)
    assert not answer.success and words in answer.message


def test_fk_points_out_joints_that_look_like_degrees(shared_stack):
    answer = shared_stack.call("xarm6/fk", joints=[0.0, 30.0, -45.0, 0.0, 0.0, 0.0])
    assert answer.success and "joint2" in answer.message and "radians" in answer.message


def test_without_an_arm_fk_has_no_joints_to_assume():
    with node_running("kinematics_nodes") as alone:
        answer = alone.call("xarm6/fk")
        assert not answer.success and "no joint states" in answer.message
        assert alone.send("xarm6/ik", target=DOWN).status == Status.SUCCESS


@pytest.mark.parametrize("method", ["", "newton"])
def test_ik_matches_the_controllers_own_answer(stack, method):
    feedback = []
    handle = stack.start("xarm6/ik", on_feedback=feedback.append, target=DOWN, method=method)
    # rclpy drops the feedback that is still queued when the result arrives.
    stack.spin_until(lambda: feedback and feedback[-1].position_error <= 1e-9, "the last feedback")
    result = stack.wait(handle.get_result_async()).result
    assert result.status == Status.SUCCESS and result.position_error <= 1e-9
    assert list(result.joints) == pytest.approx(
        [0, 0.0817986, -0.6411543, 0, 0.5593557, 0], abs=1e-6
    )
    assert feedback[0].position_error > feedback[-1].position_error
    stack.spin_for(0.1)
    assert not stack.trajectories


def test_ik_for_a_position_ignores_the_quaternion(shared_stack, robot):
    result = shared_stack.send(
        "xarm6/ik", target=target((0.3, 0.2, 0.5), (0, 0, 0, 0)), position_only=True
    )
    assert robot.fk(result.joints)[:3, 3] == pytest.approx([0.3, 0.2, 0.5], abs=1e-9)


def test_ik_can_be_canceled(shared_stack):
    for _ in range(100):  # Even the slowest search takes milliseconds, and may beat the cancel.
        handle = shared_stack.start("xarm6/ik", target=target((0.75, 0, 0.2)), method="transpose")
        accepted = shared_stack.wait(handle.cancel_goal_async()).goals_canceling
        outcome = shared_stack.wait(handle.get_result_async())
        if accepted:
            break
    assert (outcome.status, outcome.result.status) == (GoalStatus.STATUS_CANCELED, Status.CANCELED)


@pytest.mark.parametrize(
    ("fields", "status", "words"),
    [
        ({"target": target((400, 0, 200))}, Status.OUT_OF_REACH, "millimetres"),
        ({"target": target((0.4, 0, 0.2), (1, 0, 0, 1))}, Status.INVALID_INPUT, "w is 1 unless"),
        ({"target": target((0.4, 0, 0.2), frame="camera")}, Status.INVALID_INPUT, "'camera'"),
        ({"target": DOWN, "seed": [0.0]}, Status.INVALID_INPUT, "seed needs 6"),
        ({"target": DOWN, "method": "magic"}, Status.INVALID_INPUT, "choose from dls"),
        ({"target": DOWN, "mask": [True]}, Status.INVALID_INPUT, "six"),
        ({"target": target((0.4, 0, -0.05)), "avoid_collisions": True}, Status.COLLISION, "floor"),
    ],
)
def test_a_bad_ik_goal_is_aborted_with_its_reason(shared_stack, fields, status, words):
    outcome = shared_stack.wait(shared_stack.start("xarm6/ik", **fields).get_result_async())
    assert outcome.status == GoalStatus.STATUS_ABORTED
    assert outcome.result.status == status and words in outcome.result.message


def test_every_solution_comes_with_its_branch(shared_stack, robot):
    answer = shared_stack.call("xarm6/ik_solutions", target=DOWN, seed=HOME)
    expected = robot.ik_all(matrix(DOWN), HOME)
    assert answer.success and answer.complete and len(expected) > 1
    assert [s.branch for s in answer.solutions] == [s.branch for s in expected]
    assert np.array([s.joints for s in answer.solutions]) == pytest.approx(
        np.array([s.q for s in expected])
    )
    refusal = shared_stack.call("xarm6/ik_solutions", target=target((0.9, 0, 0.2)))
    assert not refusal.success and refusal.status == Status.OUT_OF_REACH


def test_collision_and_dynamics(stack):
    assert not stack.call("xarm6/check_collision").in_collision
    answer = stack.call("xarm6/check_collision", joints=[0.0, 1.5, -0.5, 0.0, 0.0, 0.0])
    assert answer.in_collision and "floor" in answer.message
    answer = stack.call("xarm6/dynamics", joints=[0.0] * 6)
    assert list(answer.gravity_torques) == pytest.approx(
        [0, -7.756, -4.424, 0, -0.982, 0], abs=5e-4
    )
    assert list(answer.torques) == list(answer.gravity_torques) and len(answer.mass_matrix) == 36
    assert "5 kg" in stack.call("xarm6/dynamics", payload=6.0).message
