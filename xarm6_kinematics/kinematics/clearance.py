"""Kernels for the signed distances between an arm's bodies, and from each to the floor.

Bodies meet each other as capsules. The floor meets each shape as it really is, so that a flat
flange or a fingertip can come right down to it.
"""

import math

import numpy as np

from ..model.arrays import Array
from .chain import PRISMATIC, joint_count, moved, origin_of
from .compiled import brief_kernel, inline, subroutine
from .forward import are_joints
from .geometry import (
    Frame,
    Vector,
    add,
    combine,
    compose,
    dot,
    norm,
    place,
    read_frame,
    subtract,
    unrotate,
    write_frame,
)

# A row of `solids` is one shape in its link's frame. First comes the capsule around it. Then the
# shape itself, as a centre, three half-edges, and a disc and a ball swept over those.
START, END, RADIUS, CENTER, EDGES, DISC_AXIS, DISC, BALL, SOLID_COLUMNS = (
    0,
    3,
    6,
    7,
    10,
    19,
    22,
    23,
    24,
)
# A row of `pairs` holds two bodies. Each is its link's index (0 is the base), and its first and
# last row of `solids`, where the first is a capsule around all the others. A second link of
# `NO_LINK` stands for the floor. Then come the floor's height and, for each joint, a lever.
LINK, FIRST, LAST, OTHER, HEIGHT, LEVERS = 0, 1, 2, 3, 6, 7
NO_LINK = -1
FREE, UNSOUND = -1, -2


@inline
def new_frames(chain: Array) -> Array:
    """Return room for the pose of each link. The base's solids are already in the world frame."""
    frames = np.empty((len(chain), 4, 4))
    write_frame(frames[0], ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0), (0.0, 0.0, 0.0)))
    return frames


@inline
def place_links(chain: Array, q: Array, frames: Array) -> None:
    frame = origin_of(chain, 0)
    for i in range(joint_count(chain)):
        link = moved(frame, chain[i, PRISMATIC], q[i])
        write_frame(frames[i + 1], link)
        frame = compose(link, origin_of(chain, i + 1))


@subroutine
def clearance(solids: Array, pairs: Array, pair: int, frames: Array, horizon: float) -> float:
    """Return a pair's signed distance. Beyond `horizon` it may be underestimated."""
    frame = read_frame(frames[int(pairs[pair, LINK])])
    first, last = int(pairs[pair, FIRST]), int(pairs[pair, LAST])
    least = math.inf
    if pairs[pair, OTHER + LINK] == NO_LINK:
        for row in range(first + 1, last + 1):
            least = min(least, _lowest(solids, row, frame) - pairs[pair, HEIGHT])
        return least
    # The other body is seen from this one, whose own capsules then need no moving.
    x, y, z, origin = read_frame(frames[int(pairs[pair, OTHER + LINK])])
    offset = unrotate(frame, subtract(origin, frame[3]))
    other = (unrotate(frame, x), unrotate(frame, y), unrotate(frame, z), offset)
    other_first, other_last = int(pairs[pair, OTHER + FIRST]), int(pairs[pair, OTHER + LAST])
    for other_row in range(other_first, other_last + 1):
        start, end = (
            place(other, _vector(solids, other_row, START)),
            place(other, _vector(solids, other_row, END)),
        )
        radius = solids[other_row, RADIUS]
        rough: float = _gap(solids, first, start, end) - radius
        if other_row == other_first:
            if rough > horizon:
                return rough
        elif rough > horizon:
            least = min(least, rough)
        else:
            for row in range(first + 1, last + 1):
                least = min(least, _gap(solids, row, start, end) - radius)
    return least


@brief_kernel
def first_contact(chain: Array, solids: Array, pairs: Array, q: Array) -> int:
    """Return the row of a pair that touches, or `FREE`, or `UNSOUND` for bad joints."""
    if not are_joints(chain, q):
        return UNSOUND
    frames = new_frames(chain)
    place_links(chain, q, frames)
    for pair in range(len(pairs)):
        if clearance(solids, pairs, pair, frames, 0.0) < 0:
            return pair
    return FREE


@brief_kernel
def fill_clearances(
    chain: Array, solids: Array, pairs: Array, q: Array, horizon: float, out: Array
) -> None:
    frames = new_frames(chain)
    place_links(chain, q, frames)
    for pair in range(len(pairs)):
        out[pair] = min(clearance(solids, pairs, pair, frames, horizon), horizon)


@inline
def _vector(solids: Array, row: int, column: int) -> Vector:
    return solids[row, column], solids[row, column + 1], solids[row, column + 2]


@inline
def _lowest(solids: Array, row: int, frame: Frame) -> float:
    """Return the height of a shape's lowest point."""
    up = (frame[0][2], frame[1][2], frame[2][2])
    height = frame[3][2] + dot(up, _vector(solids, row, CENTER))
    for edge in range(3):
        height -= abs(dot(up, _vector(solids, row, EDGES + 3 * edge)))
    tilt = math.sqrt(max(1 - dot(up, _vector(solids, row, DISC_AXIS)) ** 2, 0.0))
    return float(height - solids[row, DISC] * tilt - solids[row, BALL])


@inline
def _gap(solids: Array, row: int, start: Vector, end: Vector) -> float:
    """Return the distance from one of our capsules to a segment."""
    own_start = _vector(solids, row, START)
    u, v, w = (
        subtract(_vector(solids, row, END), own_start),
        subtract(end, start),
        subtract(own_start, start),
    )
    uu, uv, vv, uw, vw = dot(u, u) + 1e-30, dot(u, v), dot(v, v) + 1e-30, dot(u, w), dot(v, w)
    # The closest points of the two lines, each in turn kept within its segment.
    s = _clamp((uv * vw - vv * uw) / max(uu * vv - uv * uv, 1e-40))
    t = _clamp((vw + s * uv) / vv)
    s = _clamp((t * uv - uw) / uu)
    return float(norm(add(w, combine(s, u, -t, v))) - solids[row, RADIUS])


@inline
def _clamp(value: float) -> float:
    return min(max(value, 0.0), 1.0)
