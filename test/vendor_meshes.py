"""UFactory's meshes of the xArm 6, from the rtb-data package, checked with coal."""

from importlib.resources import files
from itertools import combinations

import coal
import numpy as np
import pinocchio as pin

LINKS = ["link_base", *(f"link{k}" for k in range(1, 7))]


def mesh_of(link):
    folder = files("rtbdata") / "armer_xarm/data/xacro/meshes/xarm6/visual"
    return coal.MeshLoader().load(str(folder / f"{link.removeprefix('link_')}.stl"))


class MeshArm:
    """Every pair of links that no single joint joins, and each moving link with the floor."""

    def __init__(self, robot, floor=True):
        self._model = pin.buildModelFromXML(robot.to_urdf())
        self._geometry = pin.GeometryModel()
        for joint, link in enumerate(LINKS):
            self._add(link, joint, mesh_of(link))
        pairs = [(a, b) for a, b in combinations(range(7), 2) if b - a > 1]
        if floor:
            # A slab, because coal is a thousand times slower with a half-space.
            self._add("floor", 0, coal.Box(4, 4, 2), height=-1)
            pairs += [(link, 7) for link in range(1, 7)]
        for pair in pairs:
            self._geometry.addCollisionPair(pin.CollisionPair(*pair))
        self._data, self._geometry_data = self._model.createData(), self._geometry.createData()

    def _add(self, name, joint, shape, height=0):
        placement = pin.SE3(np.eye(3), np.array([0.0, 0, height]))
        self._geometry.addGeometryObject(pin.GeometryObject(name, joint, placement, shape))

    def in_collision(self, q):
        return pin.computeCollisions(
            self._model, self._data, self._geometry, self._geometry_data, q, True
        )
