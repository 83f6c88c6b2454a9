"""The bytes that the control box answers with. Floats are little-endian, integers big-endian."""

import struct
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from ...model.arrays import Array
from ...model.transforms import pose, rpy_of
from .controller import Controller

_ERROR_BIT, _WARNING_BIT, _NOT_READY_BIT, _INVALID_BIT = 0x40, 0x20, 0x10, 0x08
_BAD_PARAMETER, _UNKNOWN_COMMAND = 12, 13
_SERIAL_NUMBERS = ("XI130500000000", "AC1303")
_SLOTS = 7
# Only the long report has room for the simulation flag.
_SHORT_REPORT, _LONG_REPORT = 245, 417


class Register(IntEnum):
    """The requests that the emulator serves."""

    VERSION = 1
    SERIAL_NUMBERS = 2
    CALIBRATION = 8
    ENABLE = 11
    SET_STATE = 12
    STATE = 13
    QUEUE_LENGTH = 14
    ERRORS = 15
    CLEAR_ERROR = 16
    CLEAR_WARNING = 17
    SET_MODE = 19
    SERVO_TARGET = 29
    SET_TOOL_OFFSET = 35
    SET_PAYLOAD = 36
    SET_SENSITIVITY = 37
    POSE = 41
    JOINTS = 42
    TOOL_MODBUS = 124
    TOOL_WRITE = 127
    TOOL_READ = 128
    CHECK_FEEDBACK = 253
    SET_FEEDBACK = 254


def answer(box: Controller, register: int, request: bytes) -> bytes:
    """Carry out one request. Return the status byte and the data."""
    with box.lock:
        box.advance()
        status, data = 0, b""
        if register not in Register.__members__.values():
            status, box.warning = _INVALID_BIT, _UNKNOWN_COMMAND
        else:
            try:
                _write(box, register, request)
                data = _read(box, register, request)
            except (struct.error, IndexError):
                status, box.warning = _INVALID_BIT, _BAD_PARAMETER
        status |= _ERROR_BIT * bool(box.error) | _WARNING_BIT * bool(box.warning)
        return bytes([status | _NOT_READY_BIT * (not box.ready)]) + data


def report(box: Controller) -> bytes:
    """Return the report that the box sends unasked."""
    size = _LONG_REPORT if box.simulation else _SHORT_REPORT
    with box.lock:
        box.advance()
        motors = (1 << box.axes) - 1 if box.motors_on else 0
        fields = {
            0: struct.pack(">IB", size, box.mode << 4 | box.state),
            7: _floats(box.joints, _SLOTS),
            35: _tool_pose(box),
            87: bytes([motors, motors, box.error, box.warning]),
            91: _floats(box.tool_offset, 6),
            115: _floats(box.payload, 4),
            131: bytes([box.sensitivity, 3]) + _floats((0, 0, -1), 3),
            145: bytes([box.device_type, box.axes]),
            181: _floats((10_000, 1, 50_000, 0.1, 1000), 5),
            201: _floats((500, 0.01, 20, 0.01, np.pi), 5),
            314: bytes([box.simulation]),
        }
    data = bytearray(_LONG_REPORT)
    for offset, field in fields.items():
        data[offset : offset + len(field)] = field
    return bytes(data[:size])


def _write(box: Controller, register: int, request: bytes) -> None:
    match register:
        case Register.ENABLE:
            box.enable(bool(request[1]))
        case Register.SET_STATE:
            box.set_state(request[0])
        case Register.CLEAR_ERROR:
            box.clear_error()
        case Register.CLEAR_WARNING:
            box.warning = 0
        case Register.SET_MODE:
            box.set_mode(request[0] & 0x0F)
        case Register.SERVO_TARGET:
            box.servo(_unpack_floats(request, 6))
        case Register.SET_TOOL_OFFSET:
            box.tool_offset = np.nan_to_num(_unpack_floats(request, 6))
            box.configuration_changed()
        case Register.SET_PAYLOAD:
            box.payload = _unpack_floats(request, 4)
            box.configuration_changed()
        case Register.SET_SENSITIVITY:
            box.sensitivity = request[0]
            box.configuration_changed()
        case Register.TOOL_WRITE:
            value = np.nan_to_num(_unpack_floats(request[3:], 1))[0]
            box.pins.write(int.from_bytes(request[1:3]), int(value))


def _read(box: Controller, register: int, request: bytes) -> bytes:
    match register:
        case Register.VERSION:
            fields = (box.axes, box.device_type, *_SERIAL_NUMBERS, f"v{box.firmware}")
            return ",".join(map(str, fields)).encode().ljust(40, b"\0")
        case Register.SERIAL_NUMBERS:
            return "\0".join(_SERIAL_NUMBERS).encode().ljust(40, b"\0")
        case Register.CALIBRATION:
            model = box.robot.model
            rows = [(*origin[:3, 3], *rpy_of(origin)) for origin in model.origins]
            header = bytes([model.calibration is not None, box.axes, box.device_type])
            return header + _floats(rows, 6 * _SLOTS)
        case Register.STATE:
            return bytes([box.state])
        case Register.QUEUE_LENGTH:
            return bytes(2)
        case Register.ERRORS:
            return bytes([box.error, box.warning])
        case Register.POSE:
            return _tool_pose(box)
        case Register.JOINTS:
            # The request may ask for velocities and torques too. With no physics, they are zero.
            return _floats(box.joints, _SLOTS * max(request[0] & 0x0F if request else 1, 1))
        case Register.TOOL_MODBUS:
            return request[:1] + box.gripper.answer(request[1:])
        case Register.TOOL_READ:
            return box.pins.read(int.from_bytes(request[1:3])).to_bytes(4)
    return b""


def _tool_pose(box: Controller) -> bytes:
    tool = box.robot.fk(box.joints) @ pose(box.tool_offset[:3] / 1000, box.tool_offset[3:])
    return _floats([*tool[:3, 3] * 1000, *rpy_of(tool)], 6)


def _floats(values: ArrayLike, count: int) -> bytes:
    return np.asarray(values, dtype="<f4").tobytes().ljust(4 * count, b"\0")


def _unpack_floats(data: bytes, count: int) -> Array:
    return np.array(struct.unpack_from(f"<{count}f", data))
