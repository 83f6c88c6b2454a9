import json
import shlex
import subprocess
import time

import numpy as np
import pytest
from launch_stack import (
    assert_ends_when_killed,
    assert_stops_cleanly,
    launched,
    needs_gazebo,
    tf_pose,
)
from manual import ROOT, commands
from promises import distance_from_line
from ros_stack import HOME, run_example_client, target

import xarm6_kinematics as xk
from xarm6_kinematics import Status

pytestmark = needs_gazebo
FAR = [2.5, *HOME[1:]]


def output_of(line):
    return subprocess.run(
        shlex.split(line), capture_output=True, text=True, check=True, timeout=120
    ).stdout


def gazebos_own_flange():
    message = json.loads(
        output_of("gz topic -e -n 1 --json-output -t /world/xarm6/pose/info").splitlines()[0]
    )
    (link,) = (pose for pose in message["pose"] if pose["name"] == "link6")
    xyz = [link["position"].get(axis, 0) for axis in "xyz"]
    return xk.pose(xyz, xyzw=[link["orientation"].get(axis, 0) for axis in "xyzw"])


def set_paused(paused):
    types = "--reqtype gz.msgs.WorldControl --reptype gz.msgs.Boolean"
    request = f"--req 'pause: {str(paused).lower()}' --timeout 10000"
    assert "true" in output_of(f"gz service -s /world/xarm6/control {types} {request}")


def test_the_readmes_commands_as_written(robot):
    start, fk, move = commands(ROOT / "README.md", "ros2")
    assert start == "ros2 launch xarm6_kinematics gazebo.launch.py"
    with launched("gazebo.launch.py", "gui:=false", namespace="") as stack:
        assert "x=0.207" in output_of(fk)
        assert "SUCCEEDED" in output_of(move)
        assert gazebos_own_flange() == pytest.approx(
            xk.pose((0.4, 0, 0.2), (np.pi, 0, 0)), abs=5e-4
        )
        assert_stops_cleanly(stack)


def test_a_goal_sent_at_the_first_chance_is_not_lost_and_gazebos_death_ends_all():
    with launched("gazebo.launch.py", "gui:=false", "tool:=gripper") as stack:
        assert stack.move(joints=HOME).status == Status.SUCCESS
        assert stack.joints() == pytest.approx(HOME, abs=1e-3)
        assert_ends_when_killed(stack, "gz sim", "Gazebo failed")


class TestOneSimulation:
    @pytest.fixture(scope="class")
    def gazebo(self):
        with launched("gazebo.launch.py", "gui:=false") as stack:
            yield stack

    @pytest.fixture
    def stack(self, gazebo):
        gazebo.go()
        gazebo.joints()
        del gazebo.states[:-1]
        return gazebo

    def test_the_example_client_arrives_by_gazebos_own_account_and_by_tf(self, stack, robot):
        run_example_client(stack, robot)
        flange = robot.fk(stack.joints())
        assert gazebos_own_flange() == pytest.approx(flange, abs=1e-5)
        assert tf_pose(stack, "link_eef") == pytest.approx(flange, abs=1e-5)

    def test_a_line_is_straight(self, stack, robot):
        assert stack.move(target=target((0.3, 0.2, 0.3)), linear=True).status == Status.SUCCESS
        points = robot.fk(stack.recording()[1])[:, :3, 3]
        assert distance_from_line(points, points[0], np.array([0.3, 0.2, 0.3])).max() < 5e-4

    @pytest.mark.parametrize("status", [Status.CANCELED, Status.STOPPED])
    def test_a_cancel_and_a_stop_brake_smoothly(self, stack, status):
        handle, outcome = stack.start_moving(joints=FAR)
        if status == Status.CANCELED:
            stack.wait(handle.cancel_goal_async())
        else:
            assert stack.call("xarm6/stop").success
        assert stack.wait(outcome).result.status == status
        stack.assert_braked_smoothly()

    def test_what_the_controller_would_not_check_is_refused_before_it(self, stack):
        assert stack.move(joints=[np.nan] * 6).status == Status.INVALID_INPUT
        assert stack.move(joints=[0.0, 3.0, 0.0, 0.0, 0.0, 0.0]).status == Status.JOINT_LIMIT
        assert stack.move(target=target((0.4, 0, -0.1))).status == Status.COLLISION
        assert np.abs(stack.recording()[1] - HOME).max() < 1e-3

    def test_a_pause_is_no_time_out(self, stack):
        _, outcome = stack.start_moving(joints=FAR)
        set_paused(True)
        time.sleep(3)
        stack.spin_for(0.2)
        assert not outcome.done()
        set_paused(False)
        assert stack.wait(outcome).result.status == Status.SUCCESS

    def test_a_jog_goes_straight_and_stops(self, stack, robot):
        with stack.jogging() as jog:
            assert {each.status for each in jog((0, 0.1, 0), 1.5)} == {Status.SUCCESS}
        stack.spin_until(lambda: np.abs(stack.states[-1].velocity).max() < 1e-4)
        shift = robot.fk(stack.recording()[1])[:, :3, 3] - robot.fk(HOME)[:3, 3]
        assert shift[-1, 1] > 0.03 and np.abs(shift[:, [0, 2]]).max() < 5e-4


def test_no_joint_sticks_at_either_end_of_its_range(robot):
    clear = np.array([0, 0, -2.0, 0, 0, 0])  # From here, joints 1 and 4 to 6 turn freely.
    starts = {1: [0, 0, -2.9, 0, 0, 0], 2: [0, -0.8, -2.0, 0, 0, 0]}
    with launched("gazebo.launch.py", "gui:=false", "floor:=none") as stack:
        for joint in range(6):
            start = np.array(starts.get(joint, clear), float)
            for value in (start[joint], robot.lower[joint], robot.upper[joint], start[joint]):
                q = np.where(np.arange(6) == joint, value, start)
                stack.go(q.tolist())
                assert stack.joints() == pytest.approx(q, abs=1e-3)
