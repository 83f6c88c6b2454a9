"""What `ros2 run` and the launch files start. Each imports only what its process needs."""

import sys

from rclpy.node import Node

from ..arms.arm import Arm
from ..errors import InputError, needs_extra
from ..robot import Robot
from .parameters import declare
from .process import run_nodes


def kinematics_nodes() -> int:
    """Run the FK, IK and trajectory nodes in one process, which loads the kernels once."""
    return run_nodes(KINEMATICS_NODES)


def fk_node() -> int:
    return run_nodes([_fk])


def ik_node() -> int:
    return run_nodes([_ik])


def trajectory_node() -> int:
    return run_nodes([_trajectory])


def sim_node() -> int:
    from .arm_node import ArmNode

    return run_nodes([lambda: ArmNode("xarm6_sim", _open_simulated)])


def driver_node() -> int:
    from .arm_node import ArmNode

    return run_nodes([lambda: ArmNode("xarm6_driver", _open_real)])


def view_node() -> int:
    from .view_node import ViewNode

    return run_nodes([ViewNode])


def _fk() -> Node:
    from .fk_node import FkNode

    return FkNode()


def _ik() -> Node:
    from .ik_node import IkNode

    return IkNode()


def _trajectory() -> Node:
    from .trajectory_node import TrajectoryNode

    return TrajectoryNode()


def _open_simulated(_: Node, robot: Robot) -> Arm:
    from ..arms.simulated import SimulatedArm

    return SimulatedArm(robot)


def _open_real(node: Node, robot: Robot) -> Arm:
    if not (address := declare(node, "driver")["robot_ip"]):
        raise InputError("set the parameter robot_ip to the controller's address")
    with needs_extra("real"):
        from ..arms.real import RealArm

        return RealArm(address, robot)


KINEMATICS_NODES = (_fk, _ik, _trajectory)

if __name__ == "__main__":
    sys.exit(globals()[sys.argv.pop(1)]())
