"""The units that people read and type. Inside the library everything is SI."""

import math
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias, TypeVar

if TYPE_CHECKING:
    from .arrays import Array  # The command's help must not wait for NumPy.

Dimension: TypeAlias = Literal["length", "angle"]
Value = TypeVar("Value", float, "Array")

PER_SI: dict[str, float] = {
    "m": 1.0,
    "cm": 100.0,
    "mm": 1000.0,
    "in": 1 / 0.0254,
    "rad": 1.0,
    "deg": 180 / math.pi,
}
# With room for a whole turn typed as 6.3. More radians than this were meant as degrees.
MOST_RADIANS = 6.3


class Units(NamedTuple):
    """A unit for lengths and one for angles."""

    length: str
    angle: str

    def of(self, dimension: Dimension) -> str:
        """Return the name of the unit of a dimension."""
        return self.length if dimension == "length" else self.angle

    def to_si(self, value: Value, dimension: Dimension) -> Value:
        """Convert to metres or radians."""
        return value / PER_SI[self.of(dimension)]

    def from_si(self, value: Value, dimension: Dimension) -> Value:
        """Convert from metres or radians."""
        return value * PER_SI[self.of(dimension)]


SI, MM_DEG = Units("m", "rad"), Units("mm", "deg")
