"""`xarm6/jog` on the embedded simulator."""

import math

import numpy as np
import pytest
from ros_stack import HOME
from std_srvs.srv import Trigger

from xarm6_kinematics import Status


@pytest.fixture
def jog(stack):
    with stack.jogging() as send:
        yield send


@pytest.mark.parametrize(("frame", "direction"), [("link_base", 1), ("link_tcp", -1)])
def test_a_jog_goes_straight_and_stops_when_the_commands_do(stack, robot, jog, frame, direction):
    statuses = jog((0, 0.1, 0), 1.0, frame)
    last_command = stack.node.get_clock().now().nanoseconds / 1e9 - 1 / 30
    stack.spin_for(0.6)
    assert {message.status for message in statuses} == {Status.SUCCESS}
    times, q, qd = stack.recording()
    shift = robot.fk(q)[:, :3, 3] - robot.fk(HOME)[:3, 3]
    assert 0.08 < direction * shift[-1, 1] < 0.125
    assert np.abs(shift[:, [0, 2]]).max() < 3e-4
    speeds = np.linalg.norm(robot.tool_velocity(q, qd)[:, :3], axis=1)
    assert speeds.max() < 0.105
    assert speeds[times > last_command + 0.2].max() < 0.099, "braking has begun"
    assert speeds[times > last_command + 0.4].max() < 1e-3


def test_a_jog_stops_short_of_the_floor_and_says_so(stack, robot, jog):
    stack.go([0.0, 0.5, -1.1, 0.0, 0.6, 0.0])
    last = jog((0, 0, -0.25), 2.5)[-1]
    assert last.status == Status.COLLISION and "floor" in last.message
    assert not robot.in_collision(stack.joints()) and robot.fk(stack.joints())[2, 3] < 0.02


def test_a_move_and_a_jog_never_command_at_once(stack, jog):
    jog((0, 0.1, 0), 0.3)
    _, outcome = stack.start_moving(joints=[1.0, *HOME[1:]])
    stack.trajectories.clear()
    assert {message.status for message in jog((0, 0, 0.1), 0.3)} == {Status.BUSY}
    assert stack.wait(outcome).result.status == Status.SUCCESS and not stack.trajectories


def test_after_a_stop_the_stick_must_be_let_go(stack, jog):
    stop = stack.node.create_client(Trigger, "xarm6/stop")
    stack.spin_until(stop.service_is_ready)
    jog((0, 0.1, 0), 0.3)
    stop.call_async(Trigger.Request())
    assert jog((0, 0.1, 0), 0.8)[-1].status == Status.STOPPED
    stack.spin_for(0.4)
    assert jog((0, 0.1, 0), 0.2)[-1].status == Status.SUCCESS


@pytest.mark.parametrize(
    ("velocity", "frame", "words"),
    [((math.nan, 0, 0), "", "nan"), ((100, 0, 0), "", "m/s"), ((0.1, 0, 0), "camera", "link_tcp")],
)
def test_a_bad_command_moves_nothing(stack, jog, velocity, frame, words):
    last = jog(velocity, 0.2, frame)[-1]
    assert last.status == Status.INVALID_INPUT and words in last.message
    assert not stack.trajectories
