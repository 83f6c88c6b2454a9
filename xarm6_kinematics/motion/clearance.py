"""Checking a whole trajectory for collisions, by conservative advancement.

No point of the arm moves faster than its levers times the joints' speeds. So a pair that is d
apart cannot touch for d over that bound, which is when it is next looked at.
"""

import math

import numpy as np

from ..errors import PlanningError
from ..kinematics.clearance import FREE, LEVERS, PLACED_COLUMNS, clearance, place_solids
from ..kinematics.collision import Contact
from ..kinematics.compiled import inline, kernel
from ..kinematics.stack import scratch
from ..model.arrays import Array
from ..robot import Robot
from ..status import Status
from .trajectory import POWERS, Trajectory

_MARGIN = 5e-5  # m. Any closer counts as touching, or the steps would never end.
# A pair that overlaps at the start may sink by this much, and this share of its depth, on its
# way out. Tilting a tool lowers one of its corners.
_SINK, _SINK_SHARE = 5e-4, 0.1
_HORIZON = 0.02


def check_clearance(robot: Robot, trajectory: Trajectory) -> None:
    """Raise `PlanningError` if anything touches. What overlaps at the start may move out."""
    if touch := first_touch(robot, trajectory) or _ends_deeper(robot, trajectory):
        contact, time = touch
        x, y, z = robot.fk(trajectory.derivative(time, 0))[:3, 3]
        raise PlanningError(
            f"{_share_of_path(robot, trajectory, time):.0%} of the way along, "
            f"at ({x:.3f}, {y:.3f}, {z:.3f}) m, {contact}",
            status=Status.COLLISION,
        )


def first_touch(robot: Robot, trajectory: Trajectory) -> tuple[Contact, float] | None:
    """Return the first contact along a trajectory, and its time."""
    collider = robot._collider
    breaks, coefficients = trajectory._breaks.copy(), trajectory._coefficients.copy()
    pair, time = _first_touch(collider.chain, collider.solids, collider.pairs, breaks, coefficients)
    return None if pair == FREE else (collider.contacts[pair], time)


def _ends_deeper(robot: Robot, trajectory: Trajectory) -> tuple[Contact, float] | None:
    """Sinking is allowed only on the way out, or one small move after another could dig in."""
    collider = robot._collider
    before, after = collider.clearances(trajectory.start), collider.clearances(trajectory.end)
    for pair in np.flatnonzero(after < np.minimum(before, 0) - _MARGIN):
        return collider.contacts[pair], trajectory.duration
    return None


def _share_of_path(robot: Robot, trajectory: Trajectory, time: float) -> float:
    times = np.linspace(0, trajectory.duration, 200)
    q = trajectory.derivative(times, 0)
    steps = np.linalg.norm(np.diff(robot.fk(q)[:, :3, 3], axis=0), axis=1)
    steps += 1e-3 * np.abs(np.diff(q, axis=0)).max(axis=1)  # For a tool that only turns.
    return float(np.interp(time, times[1:], np.cumsum(steps), left=0) / max(steps.sum(), 1e-300))


@kernel
def _first_touch(
    chain: Array, solids: Array, pairs: Array, breaks: Array, coefficients: Array
) -> tuple[int, float]:
    count, placed = len(chain) - 1, scratch((len(solids), PLACED_COLUMNS))
    q, speeds = scratch((count,)), scratch((count,))
    # For each pair: the least clearance allowed, how far it may still close before it must be
    # looked at again, and the fastest that it can close in this segment.
    allowed, credit, rate = scratch((len(pairs),)), scratch((len(pairs),)), scratch((len(pairs),))
    for pair in range(len(pairs)):
        credit[pair] = 0.0
    for segment in range(len(coefficients)):
        span, elapsed = breaks[segment + 1] - breaks[segment], 0.0
        _bound_speeds(coefficients[segment], span, speeds)
        for pair in range(len(pairs)):
            rate[pair] = 1e-300
            for i in range(count):
                rate[pair] += pairs[pair, LEVERS + i] * speeds[i]
        while True:
            _position(coefficients[segment], elapsed, q)
            place_solids(chain, solids, q, placed)
            step = span - elapsed
            for pair in range(len(pairs)):
                if credit[pair] < _MARGIN:
                    gap = clearance(solids, pairs, pair, placed, _HORIZON)
                    sunk = gap * (1 + _SINK_SHARE) - _SINK
                    if segment == 0 and elapsed == 0:
                        allowed[pair] = min(_MARGIN, gap / 2) if gap > 1e-6 else sunk
                    if gap < allowed[pair]:
                        return pair, breaks[segment] + elapsed
                    # What has come some way out may not plunge back in.
                    allowed[pair] = _MARGIN if gap > 2 * _MARGIN else max(allowed[pair], sunk)
                    credit[pair] = gap if allowed[pair] > 0 else gap - allowed[pair] + _MARGIN
                step = min(step, credit[pair] / rate[pair])
            for pair in range(len(pairs)):
                credit[pair] -= step * rate[pair]
            if step >= span - elapsed:
                break
            elapsed += step
    return FREE, math.inf


@inline
def _position(polynomials: Array, time: float, q: Array) -> None:
    for i in range(len(q)):
        value = 0.0
        for power in range(POWERS - 1, -1, -1):
            value = value * time + polynomials[power, i]
        q[i] = value


@inline
def _bound_speeds(polynomials: Array, span: float, speeds: Array) -> None:
    for i in range(len(speeds)):
        value = 0.0
        for power in range(POWERS - 1, 0, -1):
            value = value * span + power * abs(polynomials[power, i])
        speeds[i] = value
