"""The vendor's two grippers, on a connection of their own so that they never hold up the stream."""

import threading
import time
import warnings
from collections.abc import Callable

from ...errors import ArmFault
from ..address import Address
from .connection import Connection
from .faults import ConnectionLost, controller_error

_FULLY_OPEN = 850
_ARRIVED = 2
_SPEED = 3000  # r/min, of the 1000 to 5000 that the gripper takes.
_POSITION_MODE = 0
_MALFORMED_REPLY, _GRIPPER_FAULT = 4, 102  # Return codes of the SDK.
_POLL = 0.02
# Fingers that have stood still this long are holding something.
_HOLDING_TIME = 0.4
_TIMEOUT = 10.0


class GripperLink:
    """Connects on first use, so that an arm with no gripper is never asked about one."""

    def __init__(self, address: Address, kind: str, require_ready: Callable[[], None]) -> None:
        self._address, self._kind, self._require_ready = address, kind, require_ready
        self._connection: Connection | None = None
        self._lock = threading.RLock()

    def move(self, opening: float) -> float:
        """Go to an opening from 0 to 1, and return the one reached."""
        with self._lock:
            self._require_ready()
            try:
                if self._kind == "vacuum":
                    return self._switch_vacuum(self._connect(), suck=opening < 0.5)
                return self._move_fingers(self._connect(), round(opening * _FULLY_OPEN))
            except ConnectionLost:
                self.close()
                raise ArmFault(f"the gripper at {self._address} does not answer") from None

    def close(self) -> None:
        """Disconnect. The gripper keeps its hold, and the next use clears its own error."""
        with self._lock:
            if self._connection is not None:
                self._connection.close()
                self._connection = None

    def _connect(self) -> Connection:
        if self._connection is None:
            self._connection = Connection(self._address, reports=False)
            if self._kind == "parallel":
                api = self._connection.api
                _check(self._connection, api.clean_gripper_error())
                _check(self._connection, api.set_gripper_mode(_POSITION_MODE))
                _check(self._connection, api.set_gripper_enable(True))
                _check(self._connection, api.set_gripper_speed(_SPEED))
        return self._connection

    def _switch_vacuum(self, connection: Connection, suck: bool) -> float:
        _check(connection, connection.api.set_vacuum_gripper(suck, wait=False, sync=False))
        return 0.0 if suck else 1.0

    def _move_fingers(self, connection: Connection, target: int) -> float:
        _check(connection, connection.api.set_gripper_position(target, wait_motion=False))
        start = last_motion = time.monotonic()
        last_position = None
        while (now := time.monotonic()) - start < _TIMEOUT:
            self._require_ready()
            if (position := _position(connection)) is None:
                warnings.warn("the gripper took the command but gives no position", stacklevel=2)
                return target / _FULLY_OPEN
            if last_position is None or abs(position - last_position) > _ARRIVED:
                last_position, last_motion = position, now
            if abs(position - target) <= _ARRIVED or now - last_motion > _HOLDING_TIME:
                return min(max(position / _FULLY_OPEN, 0.0), 1.0)
            time.sleep(_POLL)
        raise ArmFault(f"the gripper's fingers are still moving after {_TIMEOUT:g} s")


def _position(connection: Connection) -> int | None:
    reply = connection.api.get_gripper_position()
    code, position = (reply, None) if isinstance(reply, int) else reply
    if code != _MALFORMED_REPLY:
        _check(connection, code)
    return None if position is None else int(position)


def _check(connection: Connection, code: int) -> None:
    if code == _GRIPPER_FAULT:
        _, number = connection.api.get_gripper_err_code()
        raise ArmFault(
            f"G{number}: the gripper has an error of its own. Free its fingers, then recover",
            code=f"G{number}",
        )
    if not connection.check(code, "work the gripper") and (error := connection.error()):
        raise controller_error(error)
