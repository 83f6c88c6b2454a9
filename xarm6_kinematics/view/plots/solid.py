"""An arm as shaded faces for Matplotlib, which paints them from the back to the front."""

import numpy as np

from ...model.arrays import Array
from ...robot import Robot
from ..figure import envelope, outer_surfaces, placed, shapes_by_frame

_LIGHT = np.array([0.35, -0.55, 0.76])


class SolidArm:
    """Faces are small, and none is inside its own link, or the painting order would show."""

    def __init__(self, robot: Robot, sides: int) -> None:
        self._robot = robot
        longest = envelope(robot)[1] / (2.5 * sides)
        self._faces: dict[str, Array] = {}
        colors = []
        for frame, shapes in shapes_by_frame(robot).items():
            faces = [vertices[quads] for vertices, quads in outer_surfaces(shapes, sides, longest)]
            self._faces[frame] = np.vstack([np.empty((0, 4, 3)), *faces])
            colors += [np.tile(s.color, (len(f), 1)) for s, f in zip(shapes, faces, strict=True)]
        self._colors = np.vstack([np.empty((0, 3)), *colors])

    def at(self, q: Array) -> tuple[Array, Array]:
        """Return the corners of each face (m) and its colour."""
        frames = self._robot.frames(q)
        faces = np.vstack([placed(faces, frames[name]) for name, faces in self._faces.items()])
        normals = np.cross(faces[:, 2] - faces[:, 0], faces[:, 3] - faces[:, 1])
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
        return faces, self._colors * (0.72 + 0.26 * normals @ _LIGHT)[:, None]
