"""Forward kinematics and the geometric Jacobian."""

import numpy as np

from ..model.arrays import Array
from .chain import PRISMATIC, joint_count, link_frame, next_frame, origin_of
from .compiled import inline, kernel
from .geometry import (
    Frame,
    compose,
    cross,
    read_column,
    subtract,
    write_column,
    write_frame,
)


@inline
def tool_frame(chain: Array, q: Array) -> Frame:
    frame = origin_of(chain, 0)
    for i in range(joint_count(chain)):
        frame = next_frame(chain, i, frame, q[i])
    return frame


@inline
def tool_frame_and_jacobian(chain: Array, q: Array, jacobian: Array) -> Frame:
    """Fill the 6 x n Jacobian, linear rows first, and return the tool frame."""
    frame = origin_of(chain, 0)
    for i in range(joint_count(chain)):
        write_column(jacobian, 0, i, frame[3])
        write_column(jacobian, 3, i, frame[2])
        frame = next_frame(chain, i, frame, q[i])
    for i in range(joint_count(chain)):
        origin, axis = read_column(jacobian, 0, i), read_column(jacobian, 3, i)
        if chain[i, PRISMATIC]:
            write_column(jacobian, 0, i, axis)
            write_column(jacobian, 3, i, (0.0, 0.0, 0.0))
        else:
            write_column(jacobian, 0, i, cross(axis, subtract(frame[3], origin)))
    return frame


@kernel
def fill_poses(chain: Array, rows: Array, poses: Array) -> None:
    for k in range(len(rows)):
        write_frame(poses[k], tool_frame(chain, rows[k]))


@kernel
def fill_jacobians(chain: Array, rows: Array, jacobians: Array) -> None:
    for k in range(len(rows)):
        tool_frame_and_jacobian(chain, rows[k], jacobians[k])


@kernel
def link_poses(chain: Array, q: Array) -> Array:
    """Return the pose of each moving link."""
    poses = np.empty((len(q), 4, 4))
    frame = origin_of(chain, 0)
    for i in range(len(q)):
        link = link_frame(chain, i, frame, q[i])
        write_frame(poses[i], link)
        frame = compose(link, origin_of(chain, i + 1))
    return poses
