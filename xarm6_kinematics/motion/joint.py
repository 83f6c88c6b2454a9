"""Point-to-point moves along a straight line in joint space."""

import numpy as np
import ruckig
from numpy.typing import ArrayLike

from ..errors import PlanningError
from ..model.arrays import Array
from ..robot import Robot
from ..status import Status
from .limits import DEFAULT_SPEED_SCALE, Limits, tool_speeds
from .trajectory import POWERS, Trajectory

_NO_MOVE = 1e-9
_TOOL_SAMPLE_STEP = 0.02  # rad
# Covers a peak of the tool's speed that falls between two samples.
_TOOL_MARGIN = 1.002


def plan_joint(
    robot: Robot, start: ArrayLike, goal: ArrayLike, *, speed_scale: float = DEFAULT_SPEED_SCALE
) -> Trajectory:
    """Plan a jerk-limited move in which all joints start and finish together.

    `speed_scale`, in (0, 1], multiplies every limit, the tool's speed limit included.
    """
    limits = Limits.of(robot, speed_scale)
    start = robot.model.checked_joints(start, "start")
    goal = robot.model.checked_joints(goal, "goal")
    length = float(np.abs(goal - start).max())
    if length < _NO_MOVE:
        return Trajectory.hold(goal)
    direction = (goal - start) / length
    speed, acceleration, jerk = (
        1 / float((np.abs(direction) / limit).max())
        for limit in (limits.speed, limits.acceleration, limits.jerk)
    )
    path = np.linspace(start, goal, int(length / _TOOL_SAMPLE_STEP) + 3)
    lever = _TOOL_MARGIN * tool_speeds(robot, path, np.broadcast_to(direction, path.shape)).max()
    if lever * speed > limits.tool_speed:
        speed = limits.tool_speed / lever
    breaks, progress = _s_curve(length, speed, acceleration, jerk)
    coefficients = progress[:, :, None] * direction
    coefficients[:, 0] += start
    return Trajectory(breaks, coefficients)


def _s_curve(length: float, speed: float, acceleration: float, jerk: float) -> tuple[Array, Array]:
    """Return the breaks and the cubics of the quickest move over `length`, from rest to rest."""
    request = ruckig.InputParameter(1)
    request.target_position = [length]
    request.max_velocity, request.max_acceleration, request.max_jerk = (
        [speed],
        [acceleration],
        [jerk],
    )
    result = ruckig.Trajectory(1)
    try:
        solved = ruckig.Ruckig(1).calculate(request, result) == ruckig.Result.Working
    except ruckig.RuckigError:
        solved = False
    if not solved:
        raise PlanningError(
            f"the move would take about {length / speed:.3g} s; raise speed_scale",
            status=Status.INVALID_INPUT,
        )
    profile = result.profiles[0][0]
    phases = np.flatnonzero(np.array(profile.t) > 0)
    progress = np.zeros((len(phases), POWERS))
    for power, values in enumerate((profile.p, profile.v, profile.a, profile.j)):
        progress[:, power] = np.array(values)[phases] / (1, 1, 2, 6)[power]
    return np.append(0.0, np.cumsum(np.array(profile.t)[phases])), progress
