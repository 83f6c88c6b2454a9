"""How long planning takes, and how near the moves come to TOPP-RA's optimum."""

import time
from collections.abc import Callable

import numpy as np
import toppra
from toppra.constraint import (
    JointAccelerationConstraint,
    JointVelocityConstraint,
    JointVelocityConstraintVarying,
)

import xarm6_kinematics as xk

from .timing import duration, table

ROBOT, RNG = xk.load_robot(), np.random.default_rng(6)
COUNT = 60


def run() -> str:
    lines = []
    for name, plan in (("0.5 m line", _line), ("Joint move", _joint_move)):
        for scale in (0.25, 1.0):
            moves = _moves(plan, scale)
            share = np.median([seconds / move.duration for move, seconds in moves])
            ratios = [
                move.duration / _optimum(move, scale) for move, _ in moves if move.duration > 1
            ]
            planning = duration(np.median([seconds for _, seconds in moves]))
            lines.append(
                (
                    name,
                    scale,
                    f"{planning}, {share:.2%} of the move"
                    + " (missed)" * int(scale < 1 and share >= 0.01),
                    f"{np.median(ratios):.2f}× of {len(ratios)}"
                    + " (missed)" * int(np.median(ratios) > 1.25),
                    f"{max(ratios):.2f}×",
                )
            )
    few, many = _waypoints(100), _waypoints(1000)
    return (
        "## Planning\n\n"
        f"Medians of {COUNT} random moves, collision check included. Planning should take under 1% "
        "of the move at the default `speed_scale` of 0.25. Moves longer than a second should take "
        "at most 1.25× the optimum that TOPP-RA finds for their path, under the same joint speed, "
        "tool speed and acceleration limits, and with no jerk limit.\n\n"
        + table(("Move", "`speed_scale`", "Planning", "Over the optimum", "Worst"), lines)
        + f"\nA blended zigzag of 100 waypoints is planned in {duration(few)}, and one of 1,000 in "
        f"{duration(many)}: {many / few:.1f} times as long.\n"
    )


def _random_joints() -> np.ndarray:
    return RNG.uniform(np.maximum(ROBOT.lower, -np.pi), np.minimum(ROBOT.upper, np.pi))


def _line(start: np.ndarray, scale: float) -> xk.Trajectory:
    direction = RNG.normal(size=3)
    target = ROBOT.fk(start)[:3, 3] + 0.5 * direction / np.linalg.norm(direction)
    return xk.plan_linear(ROBOT, start, target, speed_scale=scale)


def _joint_move(start: np.ndarray, scale: float) -> xk.Trajectory:
    return xk.plan_joint(ROBOT, start, _random_joints(), speed_scale=scale)


def _moves(plan: Callable, scale: float) -> list[tuple[xk.Trajectory, float]]:
    moves = []
    while len(moves) <= COUNT:
        if ROBOT.in_collision(start := _random_joints()):
            continue
        began = time.perf_counter()
        try:
            moves.append((plan(start, scale), time.perf_counter() - began))
        except xk.PlanningError:
            continue
    return moves[1:]  # The first loads the kernels.


def _optimum(move: xk.Trajectory, scale: float) -> float:
    q = move.sample(np.linspace(0, move.duration, 4000))[0]
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(q, axis=0), axis=1)))
    knots = np.linspace(0, along[-1], 200)
    path = toppra.SplineInterpolator(
        knots, np.transpose([np.interp(knots, along, joint) for joint in q.T])
    )

    def tool_limit(s: float) -> np.ndarray:
        """The tool's speed limit, as the joint speeds that it allows here."""
        lever = np.linalg.norm(ROBOT.tool_velocity(path(s), path(s, 1))[:3])
        return np.outer(np.abs(path(s, 1)) * scale * ROBOT.model.tool_speed / lever + 1e-9, (-1, 1))

    speed, acceleration = (scale * ROBOT.model.column(key) for key in ("speed", "acceleration"))
    limits = [
        JointVelocityConstraint(speed),
        JointVelocityConstraintVarying(tool_limit),
        JointAccelerationConstraint(acceleration),
    ]
    grid = np.linspace(0, along[-1], 600)
    speeds = toppra.algorithm.TOPPRA(limits, path, gridpoints=grid).compute_parameterization(0, 0)[
        1
    ]
    return float(np.sum(2 * np.diff(grid) / (speeds[:-1] + speeds[1:])))


def _waypoints(count: int) -> float:
    start = [0, 0.08, -0.64, 0, 0.56, 0]
    points = [
        (0.4 + 0.05 * (k % 2), 0.1 * np.sin(k / 3), 0.25 + 0.05 * np.cos(k / 7))
        for k in range(count)
    ]
    times = []
    for _ in range(3):
        began = time.perf_counter()
        xk.plan_waypoints(ROBOT, start, points)
        times.append(time.perf_counter() - began)
    return min(times)
