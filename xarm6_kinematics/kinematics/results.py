"""What the inverse kinematics return."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..model.arrays import Array
from ..status import Status
from .forward import fill_jacobian

_SINGULAR = 1e-4  # A double solution found to 1e-9 lies about this far from its singularity.


@dataclass(slots=True, eq=False)
class IKResult:
    """One answer, which is truthy on success. After a failure, `q` is the closest found in range.

    The errors are metres and radians, over the directions that the mask keeps. `history` has a
    row of both for the seed and for each iteration, when it was asked for.
    """

    status: Status
    q: Array
    position_error: float
    orientation_error: float
    iterations: int
    message: str = "solved"
    history: Array | None = field(default=None, repr=False)

    @property
    def success(self) -> bool:
        """Whether `q` is in range and reaches the target."""
        return self.status == Status.SUCCESS

    def __bool__(self) -> bool:
        return self.success


@dataclass(eq=False)
class IKBatch:
    """The fields of `IKResult` as arrays, with a row for each target."""

    status: NDArray[np.int8]
    q: Array
    position_error: Array
    orientation_error: Array
    iterations: NDArray[np.int32]
    messages: dict[int, str] = field(repr=False)  # For the rows that failed.

    @property
    def success(self) -> NDArray[np.bool_]:
        """Whether each row was solved."""
        return np.asarray(self.status == Status.SUCCESS)

    def __len__(self) -> int:
        return len(self.q)


@dataclass(slots=True, eq=False)
class Solution:
    """One of the ways to reach a pose, with its measured errors in metres and radians."""

    q: Array
    branch: str
    position_error: float
    orientation_error: float
    in_range: bool
    _chain: Array = field(repr=False)

    @property
    def singular(self) -> bool:
        """Whether solutions merge here, or this is the nearest of a continuum of them."""
        jacobian = np.empty((6, len(self.q)))
        fill_jacobian(self._chain, self.q.copy(), jacobian)
        return bool(np.linalg.svd(jacobian, compute_uv=False).min() < _SINGULAR)


class Solutions(list[Solution]):
    """A list, nearest the seed first. Unless `complete`, it may lack some solutions."""

    __slots__ = ("complete", "method")
    complete: bool
    method: str
