"""Follow a moving pose by resolved-rate control, and report the measured error."""

import numpy as np

import xarm6_kinematics as xk

RADIUS, SECONDS = 0.06, 4.0


def pose_at(time):
    share = time / SECONDS
    angle = 2 * np.pi * share - np.sin(2 * np.pi * share)  # Once round, from rest to rest.
    return xk.pose((0.4 + RADIUS * np.cos(angle), RADIUS * np.sin(angle), 0.25), (np.pi, 0, 0))


robot = xk.load_robot()
with xk.SimulatedArm(robot) as arm:
    arm.execute(xk.plan_joint(robot, arm.joints, pose_at(0), speed_scale=1))
    tracking = arm.track(pose_at, SECONDS)

errors = 1000 * tracking.errors
print(f"{tracking.status.name} {tracking.message}")
print(f"Tracking error: median {np.median(errors):.2f} mm, most {errors.max():.2f} mm")
