import re

import numpy as np
import pytest
from arms_under_test import to_each_limit_and_back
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
    with launched("gazebo.launch.py", "gui:=false", "floor:=none") as stack:
        for q in to_each_limit_and_back(robot):
            stack.go(q.tolist())
            assert stack.joints() == pytest.approx(q, abs=1e-3)
