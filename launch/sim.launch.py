"""The nodes on the embedded simulator."""

from xarm6_kinematics.ros.launching import describe


def nodes(stack):
    return [stack.our_node("sim_node", "the simulator"), *stack.common(wait_for_arm=True)]


def generate_launch_description():
    return describe(nodes)
