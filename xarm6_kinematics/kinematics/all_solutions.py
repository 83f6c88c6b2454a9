"""Every solution of a target: by a closed form if the arm has one, or else from many starts."""

from dataclasses import replace

import numpy as np

from ..model.arrays import Array
from ..model.description import Model
from ..model.transforms import inverse
from ..model.transforms import pose as shifted
from .batch import fill_jacobians
from .candidates import BRANCH, COLUMNS, DISTANCE, EXCESS, GUESS, refine
from .chain import pack_chain, reach_of
from .closed_form import closed_form_for
from .forward import fill_pose
from .results import Solution, Solutions
from .task import Task

_STARTS = 400
_MOST_SOLUTIONS = 32
# A calibration moves the edge of the workspace by up to about this much (m).
_CALIBRATION_SHIFTS = 0.015 * np.vstack([np.zeros(3), np.eye(3), -np.eye(3)])
_WEAK, _WEAK_STEPS = 0.02, np.outer((-1, 1), (0.08, 0.2, 0.4, 0.8, 1.5)).ravel()
_POSITION_ONLY = Task.checked(position_only=True)


class AllSolutions:
    """Finds tables of solutions, in the layout of `candidates`."""

    def __init__(self, model: Model, chain: Array) -> None:
        self._chain, self._count = chain, len(model.joints)
        self._calibrated = model.calibration is not None
        self._nominal = pack_chain(replace(model, calibration=None))
        self._closed_form = closed_form_for(self._nominal)
        self._tasks = [
            task.packed(self._count, reach_of(chain)) for task in (Task(), _POSITION_ONLY)
        ]
        starts = np.random.default_rng(0).uniform(-1, 1, (_STARTS, self._count))
        lower, upper = model.column("lower"), model.column("upper")
        # Out-of-range solutions are wanted too, so revolute joints start anywhere on the circle.
        spread = np.where(model.column("prismatic"), (upper - lower) / 2, np.pi)
        self._starts = (lower + upper) / 2 + spread * starts

    @property
    def has_closed_form(self) -> bool:
        return self._closed_form is not None

    def exact_table(self, pose: Array, seed: Array, position_only: bool) -> Array | None:
        """Return every solution, or None if there is no closed form for such a target."""
        solver = self._closed_form
        if solver is None or (candidates := solver.candidates(pose, seed, position_only)) is None:
            return None
        if self._calibrated:
            candidates = self._near_nominal(pose, seed, position_only)
        task = self._tasks[position_only]
        table = self._refined(pose, seed, task, candidates, _MOST_SOLUTIONS)
        if self._calibrated and len(more := self._along_weak_directions(table)):
            table = self._refined(pose, seed, task, np.vstack([candidates, more]), _MOST_SOLUTIONS)
        solver.label(table)
        return table

    def sampled_table(self, pose: Array, seed: Array, task: Array) -> Array:
        """Return the solutions that descents from the seed and from many other starts find."""
        starts = np.column_stack([np.vstack([seed, self._starts]), np.full(_STARTS + 1, GUESS)])
        return self._refined(pose, seed, task, starts, len(starts))

    def branch_of(self, q: Array) -> float:
        """Return the `BRANCH` of any joints."""
        assert self._closed_form is not None
        row = np.empty((1, self._count + COLUMNS))
        row[0, : self._count] = q
        self._closed_form.label(row)
        return float(row[0, BRANCH])

    def solve(self, pose: Array, seed: Array, position_only: bool, limits: bool) -> Solutions:
        solutions = Solutions()
        table = self.exact_table(pose, seed, position_only)
        if table is not None and self._closed_form is not None:
            labels, solutions.method = self._closed_form.labels, self._closed_form.name
            solutions.complete = not self._calibrated
            if self._calibrated:
                solutions.method += (
                    ", polished on the calibrated arm, which may miss one near a singularity"
                )
        else:
            table = self.sampled_table(pose, seed, self._tasks[position_only])
            table = (table[table[:, EXCESS] <= 0] if limits else table)[:_MOST_SOLUTIONS]
            labels, solutions.complete = ("numerical",), False
            solutions.method = f"descents from {_STARTS} starts, so the list may be incomplete"
        joints, chain = table[:, : self._count], self._chain
        for k, (distance, angle, excess, branch, _) in enumerate(table[:, DISTANCE:].tolist()):
            if excess <= 0 or not limits:
                solutions.append(
                    Solution(joints[k], labels[int(branch)], distance, angle, excess <= 0, chain)
                )
        return solutions

    def _refined(
        self, pose: Array, seed: Array, task: Array, candidates: Array, most: int
    ) -> Array:
        table = np.empty((most, self._count + COLUMNS))
        return table[: refine(self._chain, pose, seed, task, candidates, table)]

    def _along_weak_directions(self, table: Array) -> Array:
        """Return guesses beside nearly singular solutions, which a calibration can split up."""
        q, jacobians = table[:, : self._count].copy(), np.empty((len(table), 6, self._count))
        fill_jacobians(self._chain, q, jacobians)
        _, strengths, directions = np.linalg.svd(jacobians)
        weak = strengths[:, -1] < _WEAK
        guesses = q[weak] + np.multiply.outer(_WEAK_STEPS, directions[weak, -1])
        return np.pad(guesses.reshape(-1, self._count), ((0, 0), (0, 1)), constant_values=GUESS)

    def _near_nominal(self, pose: Array, seed: Array, position_only: bool) -> Array:
        """Return guesses for a calibrated arm, from the nominal arm's solutions of nearby poses."""

        def nominal(targets: list[Array]) -> Array:
            assert self._closed_form is not None
            found = (
                self._closed_form.candidates(target, seed, position_only) for target in targets
            )
            return np.vstack([rows for rows in found if rows is not None])

        nearby = nominal([shifted(shift) @ pose for shift in _CALIBRATION_SHIFTS])
        # Undoing the calibration's effect at one guess reveals solutions that only it creates.
        ideal, actual, corrected = np.empty((4, 4)), np.empty((4, 4)), [pose]
        for q in nearby[:: max(len(nearby) // 12, 1), :-1]:
            fill_pose(self._nominal, q.copy(), ideal)
            fill_pose(self._chain, q.copy(), actual)
            corrected.append(ideal @ inverse(actual) @ pose)
        guesses = np.vstack([nearby, nominal(corrected)])
        guesses[:, -1] = GUESS
        return guesses
