"""The FK, IK and trajectory nodes alone, beside somebody else's controller."""

from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration

from xarm6_kinematics.ros.launching import describe, flag


def nodes(stack):
    simulated = IfCondition(LaunchConfiguration("use_sim_time")).evaluate(stack.context)
    return stack.common(use_sim_time=simulated)


def generate_launch_description():
    return describe(nodes, flag("use_sim_time", False, "Follow /clock, beside a simulator."))
