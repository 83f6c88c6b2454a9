"""The three numerical methods and the closed form on the same targets, near a singularity too."""

import time

import numpy as np

import xarm6_kinematics as xk

robot, rng = xk.load_robot("abb_irb2400"), np.random.default_rng(0)
ordinary = rng.uniform(0.7 * robot.lower, 0.7 * robot.upper, (100, 6))
ordinary[:, 4] = rng.uniform(0.5, 1.5, 100)
singular = ordinary.copy()
singular[:, 4] = 1e-3  # The wrist is all but straight, so axes 4 and 6 nearly coincide.


def solve(method, pose, seed):
    """Return whether the pose was reached, and after how many iterations."""
    if method == "closed form":
        return bool(robot.ik_all(pose, seed)), 0
    result = robot.ik(pose, seed, method=method, restarts=0)
    return result.success, result.iterations


for title, joints in (("Ordinary poses", ordinary), ("Near a singularity", singular)):
    print(f"\n{title}, from seeds 0.2 rad away\n{'':12} solved  iterations  microseconds")
    poses, seeds = robot.fk(joints), joints + rng.choice([-0.2, 0.2], joints.shape)
    for method in ("dls", "newton", "transpose", "closed form"):
        solve(method, poses[0], seeds[0])  # The first call loads the kernel.
        began = time.perf_counter()
        solved, steps = np.transpose(
            [solve(method, *row) for row in zip(poses, seeds, strict=True)]
        )
        each = 1e6 * (time.perf_counter() - began) / len(poses)
        print(f"{method:12} {solved.mean():6.0%} {np.median(steps):11.0f} {each:13.0f}")
