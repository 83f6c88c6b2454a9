"""A joint move, a line, an arc and a blended square on the simulator, with their torques."""

import numpy as np

import xarm6_kinematics as xk


def down(x, y, z):
    return xk.pose((x, y, z), (np.pi, 0, 0))


robot = xk.load_robot()
square = [down(0.3, -0.1, 0.2), down(0.3, 0.1, 0.2), down(0.4, 0.1, 0.2)]
planners = {
    "joint move": lambda q: xk.plan_joint(robot, q, down(0.4, 0, 0.2)),
    "line": lambda q: xk.plan_linear(robot, q, down(0.4, 0.1, 0.2), speed=0.1),
    "arc": lambda q: xk.plan_arc(robot, q, [0.5, 0, 0.2], down(0.4, -0.1, 0.2)),
    "waypoints": lambda q: xk.plan_waypoints(robot, q, square, blend=0.03),
}

# `xk.RealArm(ip, robot)` takes the same calls.
with xk.SimulatedArm(robot, realtime=False) as arm:
    for name, plan in planners.items():
        trajectory = plan(arm.joints)
        arm.execute(trajectory)
        position = robot.fk(arm.joints)[:3, 3].round(4) + 0.0
        print(f"{name:10} {trajectory.duration:.2f} s, to {position}")
    print("\nPeak torques (N m) of the last move, with 2 kg:")
    print(xk.peak_torques(robot, trajectory, payload=2))
    try:
        xk.plan_linear(robot, arm.joints, down(0.4, 0.1, -0.1))
    except xk.PlanningError as refusal:
        print(f"\nRefused: {refusal}")
