"""One connection to the controller. Each SDK call is checked, and is in SI units."""

import re
import struct
import time
from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np

from ...errors import ArmFault
from ...model.arrays import Array
from ...model.transforms import rpy_of
from ..address import Address
from . import sdk
from .faults import ConnectionLost

# Together these outlast the 0.2 s stalls that healthy controllers have, and stay short of the
# 0.5 s in which a dead one must be noticed.
REPLY_TIMEOUT, _SECOND_CHANCE = 0.3, 0.1
START_UP_TIMEOUT = 1.0
# Reports come at 5 Hz.
_OLD_REPORT, _REPORT_TIMEOUT = 0.5, 1.0

_ERROR_PENDING, _WARNING_PENDING, _NOT_READY = 1, 2, 9
_TIMED_OUT = 3
_NO_REPLY = (-1, _TIMED_OUT, 8)
_FIRST_FIRMWARE_WITH_MEASURED_JOINTS = (1, 9, 110)


class Report(NamedTuple):
    """What the controller last said of itself, and when that arrived (monotonic time)."""

    time: float
    mode: int
    state: int
    error: int
    payload: float


class Connection:
    """The SDK, with its return codes turned into exceptions. Connecting changes nothing."""

    def __init__(self, address: Address, *, reports: bool = True) -> None:
        self.address = address
        self.api = sdk.connect(address, reports=reports)
        self.set_timeout(START_UP_TIMEOUT)
        self.firmware: tuple[int, int, int] = self.api.version_number
        self.version: str = self.api.version
        self._report: Report | None = None
        self._lost = False
        self.api.register_report_callback(self._on_report)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Disconnect."""
        # Unless it is discarded, TCP delivers an old target once the cable is back.
        sdk.disconnect(self.api, discard_unsent=self._lost)

    def set_timeout(self, seconds: float) -> None:
        """Set how long to wait for each reply."""
        self._timeout = seconds
        self.api.set_timeout(seconds)

    def check(self, code: int, action: str) -> bool:
        """Raise unless the controller answered properly. Return whether it is fit to move."""
        if code in _NO_REPLY:
            raise self._lose(f"it did not answer the request to {action}")
        if code not in (0, _ERROR_PENDING, _WARNING_PENDING, _NOT_READY):
            raise ArmFault(f"the controller at {self.address} failed to {action}: SDK code {code}")
        return code in (0, _WARNING_PENDING)

    def identity(self) -> tuple[int, int]:
        """Return the number of axes and the device type."""
        if found := re.match(r"\D*(\d+),(\d+),", self.version):
            return int(found[1]), int(found[2])
        self.next_report()  # Old firmware names them only there.
        return self.api.axis, self.api.device_type

    def report(self) -> Report:
        """Return the latest report, which alone tells the mode."""
        report = self._report
        if report is None or time.monotonic() - report.time > _OLD_REPORT:
            return self.next_report()
        return report

    def next_report(self) -> Report:
        """Wait for a report that arrives from now on."""
        start = time.monotonic()
        while (report := self._report) is None or report.time < start:
            if time.monotonic() - start > _REPORT_TIMEOUT:
                raise self._lose("no status report comes from its port 30002")
            time.sleep(0.005)
        return report

    def joints(self) -> Array:
        """Return the measured joints."""
        try:
            if self.firmware >= _FIRST_FIRMWARE_WITH_MEASURED_JOINTS:
                code, (angles, *_) = self._ask(self.api.get_joint_states, num=1)
            else:
                code, angles = self._ask(self.api.get_servo_angle)
        except struct.error:
            raise ArmFault(f"{self.address} sent a joint reading that is too short") from None
        self.check(code, "read the joints")
        joints = np.array(angles[:6], dtype=float)
        if joints.shape != (6,) or not np.isfinite(joints).all():
            raise ArmFault(f"{self.address} sent {angles} as its joints")
        return joints

    def error(self) -> int:
        """Ask for the pending error, or 0."""
        code, (error, *_) = self._ask(self.api.get_err_warn_code)
        self.check(code, "read its errors")
        return int(error)

    def state(self) -> int:
        """Ask for the state."""
        code, state = self._ask(self.api.get_state)
        self.check(code, "read its state")
        return int(state)

    @property
    def flags_trouble(self) -> bool:
        """Whether the last reply was marked with an error or a warning."""
        return bool(self.api.has_err_warn)

    def servo(self, joints: Array) -> bool:
        """Send a servo target. Return False if the controller says that it will not move."""
        code = self._ask(self.api.set_servo_angle_j, angles=joints.tolist())
        return self.check(code, "take a servo target")

    def enable_motors(self) -> None:
        """Release the brakes."""
        self.check(self.api.motion_enable(True), "enable the motors")

    def set_mode(self, mode: int) -> None:
        """Write the mode. It takes effect with state 0."""
        self.check(self.api.set_mode(mode), f"set mode {mode}")

    def set_state(self, state: int) -> None:
        """Write the state. Beware that 0 also clears errors."""
        self.check(self.api.set_state(state), f"set state {state}")

    def clear_errors(self) -> None:
        """Clear the pending error and warning."""
        self.check(self.api.clean_error(), "clear its error")
        self.check(self.api.clean_warn(), "clear its warning")

    def set_payload(self, mass: float, center: Array) -> None:
        """Tell the controller what the flange carries."""
        self.check(self.api.set_tcp_load(mass, (center * 1000).tolist()), "set the payload")

    def set_tool_offset(self, tcp: Array) -> None:
        """Tell the controller the point whose speed and boundary it polices."""
        offset = [*(tcp[:3, 3] * 1000).tolist(), *rpy_of(tcp).tolist()]
        self.check(self.api.set_tcp_offset(offset, wait=False), "set the tool offset")

    def _ask(self, call: Callable[..., Any], **arguments: object) -> Any:
        """Repeat a call that timed out, because it may be this process that was held up."""
        result = call(**arguments)
        if (result if isinstance(result, int) else result[0]) == _TIMED_OUT:
            self.api.set_timeout(_SECOND_CHANCE)
            result = call(**arguments)
            self.api.set_timeout(self._timeout)
        return result

    def _on_report(self, _: Any) -> None:
        api = self.api
        self._report = Report(
            time.monotonic(), api.mode, api.state, api.error_code, api.tcp_load[0]
        )

    def _lose(self, reason: str) -> ConnectionLost:
        self._lost = True
        return ConnectionLost(
            f"lost the connection to the controller at {self.address}: {reason}. "
            "Check the cable and the power, then recover"
        )
