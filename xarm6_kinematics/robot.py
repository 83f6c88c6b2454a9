"""The `Robot` that users hold: a model with its kinematics."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError
from .kinematics import forward
from .kinematics.chain import pack_chain
from .model.arrays import Array, as_finite, as_vector
from .model.description import BASE, FLANGE, TCP, Model
from .model.robot_file import load_model
from .model.text_file import PathLike
from .model.urdf import to_urdf


def load_robot(
    name_or_path: PathLike = "xarm6",
    *,
    tool: PathLike | ArrayLike | None = None,
    calibration: PathLike | None = None,
) -> "Robot":
    """Load an arm that ships with the package, or a robot file.

    `tool` is a preset's name, a tool file, or the tool's 4x4 pose in the flange frame.
    `calibration` is the vendor's file for one particular arm.
    """
    return Robot(load_model(name_or_path, tool, calibration))


class Robot:
    """An arm's kinematics. It is immutable, picklable and safe to share between threads."""

    model: Model
    name: str
    joint_names: tuple[str, ...]
    lower: Array
    upper: Array
    _chain: Array

    def __init__(self, model: Model) -> None:
        vars(self).update(
            model=model,
            name=model.name,
            joint_names=tuple(joint.name for joint in model.joints),
            lower=model.column("lower"),
            upper=model.column("upper"),
            _chain=pack_chain(model),
        )

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a Robot is immutable, so {name!r} cannot be set; load another")

    def __reduce__(self) -> tuple[Any, ...]:
        return Robot, (self.model,)

    def __repr__(self) -> str:
        return f"<Robot {self.name}: {len(self.joint_names)} joints, tool {self.model.tool.name}>"

    def fk(self, q: ArrayLike) -> Array:
        """Return the tool's 4x4 pose, or a stack of poses for N x n joints."""
        rows, single = self._rows(q)
        poses = np.empty((len(rows), 4, 4))
        forward.fill_poses(self._chain, rows, poses)
        return poses[0] if single else poses

    def jacobian(self, q: ArrayLike) -> Array:
        """Return the 6 x n geometric Jacobian, linear rows first, or a stack of them."""
        rows, single = self._rows(q)
        jacobians = np.empty((len(rows), 6, rows.shape[1]))
        forward.fill_jacobians(self._chain, rows, jacobians)
        return jacobians[0] if single else jacobians

    def frames(self, q: ArrayLike) -> dict[str, Array]:
        """Return the pose of every frame by its URDF name, from `link_base` to `link_tcp`."""
        model = self.model
        poses = forward.link_poses(self._chain, as_vector(q, len(model.joints), "joints"))
        flange = poses[-1] @ model.flange
        links = {joint.link.name: pose for joint, pose in zip(model.joints, poses, strict=True)}
        return {BASE: model.base.copy(), **links, FLANGE: flange, TCP: flange @ model.tool.tcp}

    def tool_velocity(self, q: ArrayLike, qd: ArrayLike) -> Array:
        """Return the tool's linear (m/s) and angular (rad/s) velocity, or a stack of them."""
        jacobian, rates = self.jacobian(q), as_finite(qd, "joint velocities")
        if rates.shape != np.shape(q):
            raise InputError(f"joint velocities need the shape {np.shape(q)}, not {rates.shape}")
        return np.asarray(np.einsum("...ij,...j->...i", jacobian, rates))

    def manipulability(self, q: ArrayLike) -> Any:
        """Return Yoshikawa's measure, the product of the Jacobian's singular values."""
        return np.linalg.svd(self.jacobian(q), compute_uv=False).prod(axis=-1)

    def singularity_margin(self, q: ArrayLike) -> Any:
        """Return the Jacobian's smallest singular value, which is 0 at a singularity."""
        return np.linalg.svd(self.jacobian(q), compute_uv=False).min(axis=-1)

    def to_urdf(self) -> str:
        """Return the arm, with its tool and calibration, as a URDF document."""
        return to_urdf(self.model)

    def _rows(self, q: ArrayLike) -> tuple[Array, bool]:
        array, count = as_finite(q, "joints"), len(self.joint_names)
        if array.ndim != 2:
            return as_vector(array, count, "joints")[None], True
        if array.shape[1] != count:
            raise InputError(f"each row of joints needs {count} values, but got {array.shape[1]}")
        return np.require(array, requirements="W"), False
