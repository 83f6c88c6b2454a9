"""One collision check, beside coal on the vendor's meshes."""

import sys
from pathlib import Path

import numpy as np

import xarm6_kinematics as xk

from .timing import duration, race, table, verdict

sys.path.append(str(Path(__file__).parents[1] / "test"))
from vendor_meshes import MeshArm

COUNT, LEAST_RATIO = 20_000, 10


def run() -> str:
    lines = []
    for floor in (0.0, None):
        robot = xk.load_robot().with_floor(floor)
        meshes = MeshArm(robot, floor=floor is not None)
        rows = list(np.random.default_rng(6).uniform(robot.lower, robot.upper, (COUNT, 6)))
        touching = np.array([meshes.in_collision(q) for q in rows])
        flagged = np.array([bool(robot.in_collision(q)) for q in rows])
        times = race({"ours": robot.in_collision, "coal": meshes.in_collision}, rows[:2000], 200)
        lines.append(
            (
                "off" if floor is None else "on",
                *map(duration, times.values()),
                verdict(times["coal"] / times["ours"], LEAST_RATIO),
                f"{(touching & ~flagged).sum()} of {touching.sum():,}",
                f"{flagged[~touching].mean():.1%}",
            )
        )
    return (
        "## Collision checks\n\n"
        f"{COUNT:,} random configurations. The peer is coal on UFactory's meshes, run by "
        "Pinocchio in one call that stops at the first contact. The targets are "
        f"{LEAST_RATIO}×, no contact missed, and false alarms on at most 6% of free "
        "configurations.\n\n"
        + table(("Floor", "Ours", "coal", "Ratio", "Missed", "False alarms"), lines)
    )
