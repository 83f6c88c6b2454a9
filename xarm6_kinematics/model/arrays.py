"""The array type of the whole library, and the checks that turn user input into it."""

import math
import reprlib
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..errors import InputError

Array: TypeAlias = NDArray[np.float64]


def read_only(values: ArrayLike) -> Array:
    """Return a copy that cannot be written to."""
    array = np.array(values, dtype=np.float64)
    array.flags.writeable = False
    return array


@dataclass(frozen=True, eq=False)
class Frozen:
    """A dataclass whose arrays are read-only too, also after pickling."""

    def __post_init__(self) -> None:
        for field in fields(self):
            if isinstance(value := getattr(self, field.name), np.ndarray):
                object.__setattr__(self, field.name, read_only(value))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, field.name) for field in fields(self))


def as_finite(values: ArrayLike, name: str) -> Array:
    """Return `values` as a contiguous array of finite floats, which may be the same object."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "fiuO":
            raise TypeError
        array = np.asarray(array, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be numbers, not {reprlib.repr(values)}") from None
    if not np.isfinite(array).all():
        index = tuple(np.argwhere(~np.isfinite(array))[0].tolist())
        place = str(list(index)) if index else ""
        raise InputError(f"{name}{place} is {array[index]}; every value must be a finite number")
    return array


def as_vector(values: ArrayLike, length: int, name: str) -> Array:
    """Return a fresh array of exactly `length` finite floats."""
    array = as_finite(values, name)
    if array.shape != (length,):
        found = str(len(array)) if array.ndim == 1 else f"an array of shape {array.shape}"
        raise InputError(f"{name} needs {length} values, but got {found}")
    return array.copy()


def as_positive(value: float, name: str, most: float = math.inf) -> float:
    """Return a finite number in (0, most]."""
    number = as_finite(value, name)
    if number.ndim or not 0 < number <= most:
        allowed = "a number above 0" if math.isinf(most) else f"a number in (0, {most:g}]"
        raise InputError(f"{name} is {value}, but must be {allowed}")
    return float(number)
