"""The simple solids that links are drawn with, and kept apart by."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from .arrays import Array, Frozen
from .transforms import pose

Color = tuple[float, float, float]
COLORS: dict[str, Color] = {
    "white": (0.93, 0.93, 0.94),
    "grey": (0.6, 0.62, 0.65),
    "black": (0.13, 0.13, 0.15),
    "orange": (0.95, 0.45, 0.1),
    "blue": (0.15, 0.4, 0.75),
}


@dataclass(frozen=True, eq=False)
class Shape(Frozen):
    """A box, sphere, cylinder or capsule, centred on `origin` and lying along its z axis.

    `size` is the extent along x, y and z in metres. A capsule's z leaves out its round ends.
    """

    kind: str
    origin: Array
    size: Array
    color: Color = COLORS["white"]

    @property
    def radius(self) -> float:
        """The radius of a round shape."""
        return float(self.size[0] / 2)

    @property
    def ends(self) -> Array:
        """The two ends of the shape's z axis, as rows."""
        half = 0.0 if self.kind == "sphere" else self.size[2] / 2
        return self.origin[:3, 3] + np.outer((-half, half), self.origin[:3, 2])

    def moved(self, transform: Array) -> "Shape":
        """Return this shape in the frame that `transform` maps to."""
        return replace(self, origin=transform @ self.origin)

    def without_capsules(self) -> Iterator["Shape"]:
        """Yield the same solid in boxes, spheres and cylinders, which is all that URDF has."""
        if self.kind != "capsule":
            yield self
            return
        yield replace(self, kind="cylinder")
        for end in self.ends:
            yield Shape("sphere", pose(end), np.full(3, self.size[0]), self.color)


def rod(kind: str, start: Array, end: Array, radius: float, color: Color) -> Shape:
    """Return a cylinder or a capsule between two points."""
    x, y, z = end - start
    origin = pose((start + end) / 2, (0, np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)))
    size = np.array([2 * radius, 2 * radius, np.linalg.norm(end - start)])
    return Shape(kind, origin, size, color)


def stick_figure(to_next: Array, radius: float, has_joint: bool) -> tuple[Shape, ...]:
    """Draw a link whose file gives no shapes: its joint, and a bar to the next frame."""
    x, y, z = to_next[:3, 3]
    corners = np.array([(0, 0, 0), (x, 0, 0), (x, y, z)])
    bars = [
        rod("capsule", start, end, radius, COLORS["white"])
        for start, end in pairwise(corners)
        if np.linalg.norm(end - start) > 1e-6
    ]
    axis = np.array([0, 0, 1.6 * radius])
    hub = rod("cylinder", -axis, axis, 1.4 * radius, COLORS["orange"])
    return (*bars, hub) if has_joint else tuple(bars)
