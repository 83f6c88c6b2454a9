import re

import numpy as np
import pytest
from launch_stack import (
    assert_ends_when_killed,
    assert_stops_cleanly,
    gazebos_own_flange,
    launched,
    needs_gazebo,
    output_of,
)
from manual import ROOT, commands
from ros_stack import HOME

import xarm6_kinematics as xk
from xarm6_kinematics import Status

pytestmark = needs_gazebo


def test_the_readmes_commands_as_written(robot):
    start, fk, move = commands(ROOT / "README.md", "ros2")
    assert start == "ros2 launch xarm6_kinematics gazebo.launch.py"
    with launched("gazebo.launch.py", "gui:=false", namespace="") as stack:
        assert float(re.search(r"Point\(x=([\d.]+)", output_of(fk))[1]) == pytest.approx(0.207)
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
