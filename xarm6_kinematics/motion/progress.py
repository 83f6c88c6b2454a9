"""Finding where along a trajectory an arm is, from its joints and not from a clock."""

import numpy as np

from ..model.arrays import Array
from .trajectory import Trajectory

_SAMPLES = 101
# Seconds: how much a difference in velocity counts beside one in position. It tells the way out
# from the way back on a path that returns along itself.
_VELOCITY_WEIGHT = 0.01


def nearest_time(
    trajectory: Trajectory, q: Array, earliest: float, latest: float, qd: Array | None = None
) -> float:
    """Return the time in a window at which the trajectory is nearest to `q` (and `qd`)."""
    low = min(max(earliest, 0.0), trajectory.duration)
    high = max(min(latest, trajectory.duration), low)
    for _ in range(2):
        times = np.linspace(low, high, _SAMPLES)
        cost = np.square(trajectory.derivative(times, 0) - q).sum(axis=1)
        if qd is not None:
            cost += np.square(_VELOCITY_WEIGHT * (trajectory.derivative(times, 1) - qd)).sum(axis=1)
        best = int(cost.argmin())
        low, high = times[max(best - 1, 0)], times[min(best + 1, _SAMPLES - 1)]
    return float(times[best])
