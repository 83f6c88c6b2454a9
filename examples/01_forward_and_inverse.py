"""Where the tool is, every way to put it there, and why a target can be refused."""

import numpy as np

import xarm6_kinematics as xk

np.set_printoptions(precision=4, suppress=True)
robot = xk.load_robot()

q = np.radians([20, -10, -50, 30, 60, 0])
pose = robot.fk(q)
print(f"The tool is at {pose[:3, 3]} m, with a manipulability of {robot.manipulability(q):.4f}.")

print("\nEvery solution in range, nearest the seed first:")
for solution in robot.ik_all(pose, seed=q):
    print(f"  {solution.q}  {solution.branch}")

print("\nThree refusals:")
down = (np.pi, 0, 0)
for position in ([0.9, 0, 0.2], [400, 0, 200], [0.4, 0, -0.05]):
    result = robot.ik(xk.pose(position, down), avoid_collisions=True)
    print(f"  {result.status.name}: {result.message}")
