"""The factory calibration that a controller holds, and whether the robot in use matches it."""

import struct

import numpy as np

from ...errors import ArmFault
from ...model.arrays import Array
from ...model.description import Model
from ...model.transforms import pose, pose_error
from .connection import Connection

FIRST_FIRMWARE = (2, 3, 0)

_REGISTER = 8  # The SDK has no call for it.
# A valid flag, the axes, the device type, then x, y, z, roll, pitch, yaw for seven joints.
_REPLY = struct.Struct("<?BB42f")
# Rounding in the vendor's files stays below these.
_SAME_SHIFT, _SAME_TURN = 2e-5, 2e-5


def fetch_calibration(connection: Connection) -> Array | None:
    """Return the six joint origins that the controller holds, or None if it holds none."""
    if connection.firmware < FIRST_FIRMWARE:
        return None
    code, *data = connection.api.core.get_nu8(_REGISTER, _REPLY.size)
    if code not in (0, 1, 2):  # A pending error or warning does not spoil the data.
        raise ArmFault(f"the controller at {connection.address} did not send its calibration")
    if len(data) != _REPLY.size or not data[0]:
        return None
    rows = np.reshape(_REPLY.unpack(bytes(data))[3:], (7, 6))[:6]
    if not np.isfinite(rows).all() or not rows.any():
        return None
    return np.array([pose(row[:3], row[3:]) for row in rows])


def calibration_warning(connection: Connection, model: Model) -> str | None:
    """Say so if the arm has a calibration that `model` does not follow."""
    try:
        origins = fetch_calibration(connection)
    except ArmFault:
        return None  # The arm can be driven without it.
    if origins is None:
        return None
    errors = np.array([pose_error(*pair) for pair in zip(origins, model.origins, strict=True)])
    if (errors <= (_SAME_SHIFT, _SAME_TURN)).all():
        return None
    problem = "is not loaded" if model.calibration is None else "differs from the one loaded"
    return (
        f"the arm at {connection.address} has a factory calibration that {problem}, so poses can "
        f"be off by 10 mm. Save it with `xarm6 calibration --robot-ip {connection.address} "
        "arm.yaml`, and pass that file as the calibration"
    )
