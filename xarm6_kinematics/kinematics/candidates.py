"""From a solver's candidates to solutions: each checked by FK, polished, in range, and unique."""

import math

import numpy as np

from ..model.arrays import Array
from .chain import PRISMATIC, joint_count
from .compiled import inline, kernel, subroutine
from .descent import ROUNDING, clip_to_range, copy_into, descend, is_met, new_work, turn_into_range
from .forward import tool_frame, tool_frame_and_jacobian
from .geometry import Frame, dot, norm, read_frame, rotation_between, subtract
from .search import ALMOST_IN_RANGE
from .trigonometry import wrap

# A candidate is a row of joints and then its kind. FREE is one of a continuum of solutions.
EXACT, FREE, GUESS = 0.0, 1.0, 2.0
# A solution is a row of joints and then these, counted from the end.
COLUMNS = 5
DISTANCE, ANGLE, EXCESS, BRANCH, FROM_SEED = range(-COLUMNS, 0)

# Solutions closer than this are one. A polished guess at a double root is much the less sharp.
_SAME, _SAME_AS_GUESS = 1e-6, 1e-3
_PATIENCE = 8


@kernel
def refine(
    chain: Array, pose: Array, seed: Array, task: Array, candidates: Array, solutions: Array
) -> int:
    """Fill `solutions`, nearest the seed first, and return their number."""
    count, target, found = joint_count(chain), read_frame(pose), 0
    work, spare, no_history = new_work(chain), np.empty((2, count)), np.empty((0, 2))
    q, clipped = spare[0], spare[1]
    for guessing in (False, True):
        for k in range(len(candidates)):
            kind = candidates[k, count]
            if (kind == GUESS) != guessing or found == len(solutions):
                continue
            copy_into(q, candidates[k], count)
            distance, angle = _errors(tool_frame(chain, q), target, task)
            if not is_met(task, distance, angle):
                distance, angle, _ = descend(
                    chain, target, task, q, False, _PATIENCE, work, no_history
                )
                if not is_met(task, distance, angle):
                    continue
            if kind != EXACT:
                _share_between_collinear_joints(chain, q, seed, work)
            excess = turn_into_range(chain, q, seed, ROUNDING)
            if excess > 0 and (excess < ALMOST_IN_RANGE or kind == FREE):
                copy_into(clipped, q, count)
                clip_to_range(chain, clipped)
                errors = descend(chain, target, task, clipped, True, _PATIENCE, work, no_history)
                if is_met(task, errors[0], errors[1]):
                    copy_into(q, clipped, count)
                    distance, angle, excess = errors[0], errors[1], 0.0
                else:
                    excess = turn_into_range(chain, q, seed, 0.0)
            if not _is_among(
                chain, q, solutions, found, _SAME if kind == EXACT else _SAME_AS_GUESS
            ):
                row = _make_room(solutions, found, _separation(q, seed))
                copy_into(row, q, count)
                row[DISTANCE], row[ANGLE], row[EXCESS], row[BRANCH] = distance, angle, excess, 0.0
                found += 1
    return found


@inline
def _errors(frame: Frame, target: Frame, task: Array) -> tuple[float, float]:
    angle = norm(rotation_between(frame, target)) if task[3] or task[4] or task[5] else 0.0
    shift = subtract(target[3], frame[3])
    counted = (shift[0] * (task[0] != 0), shift[1] * (task[1] != 0), shift[2] * (task[2] != 0))
    return math.sqrt(dot(counted, counted)), angle


@subroutine
def _share_between_collinear_joints(chain: Array, q: Array, seed: Array, jacobian: Array) -> None:
    """Where two axes are in line only their sum counts, so move both equally far from the seed."""
    tool_frame_and_jacobian(chain, q, jacobian)
    for i in range(joint_count(chain)):
        for j in range(i):
            for sign in (1.0, -1.0):
                mismatch = chain[i, PRISMATIC] + chain[j, PRISMATIC]
                for row in range(6):
                    mismatch += abs(jacobian[row, i] - sign * jacobian[row, j])
                if mismatch < 1e-10:
                    half = wrap(q[j] - seed[j] + sign * (q[i] - seed[i])) / 2
                    q[j], q[i] = seed[j] + half, seed[i] + sign * half
                    return


@inline
def _is_among(chain: Array, q: Array, solutions: Array, found: int, tolerance: float) -> bool:
    for k in range(found):
        for i in range(len(q)):
            gap = q[i] - solutions[k, i]
            if abs(gap if chain[i, PRISMATIC] else wrap(gap)) > tolerance:
                break
        else:
            return True
    return False


@inline
def _separation(q: Array, seed: Array) -> float:
    square = 0.0
    for i in range(len(q)):
        square += (q[i] - seed[i]) ** 2
    return math.sqrt(square)


@inline
def _make_room(solutions: Array, found: int, from_seed: float) -> Array:
    """Return the row at which a solution this far from the seed belongs."""
    k = found
    while k and solutions[k - 1, FROM_SEED] > from_seed:
        for column in range(solutions.shape[1]):
            solutions[k, column] = solutions[k - 1, column]
        k -= 1
    solutions[k, FROM_SEED] = from_seed
    row: Array = solutions[k]
    return row
