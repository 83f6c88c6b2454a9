import subprocess

import numpy as np
import pytest
from emulation import start_emulator
from launch_stack import (
    assert_ends_when_killed,
    assert_stops_cleanly,
    launched,
    needs_ros2,
    tf_pose,
)
from ros_stack import HOME, matrix, node_running, run_example_client, target

import xarm6_kinematics as xk
from xarm6_kinematics import Status

pytestmark = needs_ros2


def test_two_stacks_in_two_namespaces_keep_apart(robot):
    with launched("sim.launch.py") as left, launched("sim.launch.py", "tool:=gripper") as right:
        right.go(HOME)
        run_example_client(left, robot)
        assert right.joints() == pytest.approx(HOME, abs=1e-4)
        assert tf_pose(left, "link_tcp") == pytest.approx(robot.fk(left.joints()), abs=1e-5)
        assert tf_pose(right, "link_tcp") == pytest.approx(
            xk.load_robot(tool="gripper").fk(HOME), abs=1e-4
        )
        assert_stops_cleanly(left)
        assert_ends_when_killed(right, "sim_node", "the simulator failed")


def test_the_nodes_alone_wait_for_somebody_elses_controller(robot, rng):
    import tf_transformations

    with launched("kinematics.launch.py") as stack:
        for q in rng.uniform(robot.lower, robot.upper, (20, 6)):
            turn = stack.call("xarm6/fk", joints=q.tolist()).pose.pose.orientation
            theirs = tf_transformations.quaternion_from_matrix(robot.fk(q))
            assert abs(np.dot(theirs, [turn.x, turn.y, turn.z, turn.w])) == pytest.approx(
                1, abs=1e-12
            )
            typed = target((0, 0, 0), tf_transformations.quaternion_from_euler(*q[:3]))
            assert matrix(typed) == pytest.approx(xk.pose(rpy=q[:3]), abs=1e-12)
        assert stack.move(joints=HOME).status == Status.NO_CONTROLLER
        with node_running("sim_node", namespace=stack.namespace):
            # The nodes may discover the simulator seconds later than this client does.
            stack.spin_until(lambda: stack.call("xarm6/fk").success, "the nodes to hear the arm")
            stack.go()
        assert_stops_cleanly(stack)


def test_the_real_arms_launch_file_on_the_emulator():
    with (
        start_emulator() as emulator,
        launched("real.launch.py", f"robot_ip:={emulator.address}") as stack,
    ):
        stack.joints()
        stack.start_moving(joints=[3.0, *HOME[1:]])
        assert_stops_cleanly(stack)
        assert (emulator.controller.mode, emulator.controller.state, emulator.controller.error) == (
            0,
            4,
            0,
        )
        assert emulator.controller.joints[0] < 2.9


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["real.launch.py"], "robot_ip"), (["sim.launch.py", "robot:=nope.yaml"], "nope.yaml")],
)
def test_a_mistake_ends_the_launch_before_anything_starts(arguments, words):
    run = subprocess.run(
        ["ros2", "launch", "xarm6_kinematics", *arguments],
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert (
        run.returncode != 0
        and words in run.stdout + run.stderr
        and "process started" not in run.stdout
    )
