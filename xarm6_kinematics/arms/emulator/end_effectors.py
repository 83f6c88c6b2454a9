"""What hangs on the tool connector: the vendor's gripper, and the outputs that switch vacuum."""

import struct
import time

_GRIPPER_ID = 8
_READ, _WRITE = 0x03, 0x10
_ENABLE, _SPEED, _TARGET, _POSITION = 0x0100, 0x0303, 0x0700, 0x0702
_ERROR, _CLEAR_ERROR = 0x000F, 0x0109
_FULLY_OPEN = 850
_PULSES_A_SECOND_PER_RPM = 0.4

_BAUD_RATE, _DIGITAL_IN, _DIGITAL_OUT = 0x0A0B, 0x0A14, 0x0A15
_TWO_MEGABAUD = 11


class ParallelGripper:
    """A Modbus RTU device. Its position runs from 0 (closed) to 850; `obstacle` stops it."""

    def __init__(self) -> None:
        self.obstacle, self.error = 0.0, 0
        self._words = {_SPEED: 1500, _TARGET + 1: _FULLY_OPEN}
        self._position = float(_FULLY_OPEN)
        self._time = time.monotonic()

    @property
    def position(self) -> float:
        """Where the fingers are now."""
        now = time.monotonic()
        reach = (now - self._time) * self._words[_SPEED] * _PULSES_A_SECOND_PER_RPM
        self._time = now
        if self._words.get(_ENABLE) and not self.error:
            target = min(max(self._words[_TARGET + 1], self.obstacle), _FULLY_OPEN)
            self._position += min(max(target - self._position, -reach), reach)
        return self._position

    def answer(self, frame: bytes) -> bytes:
        """Serve one Modbus frame, which comes without its checksum."""
        device, function, first, count = struct.unpack_from(">BBHH", frame)
        self._words |= {_POSITION + 1: round(self.position), _ERROR: self.error}
        addresses = range(first, first + count)
        if device == _GRIPPER_ID and function == _READ:
            words = [self._words.get(address, 0) for address in addresses]
            return struct.pack(f">BBB{count}H", device, function, 2 * count, *words)
        if device == _GRIPPER_ID and function == _WRITE:
            words = list(struct.unpack_from(f">{count}H", frame, 7))
            self._words.update(zip(addresses, words, strict=True))
            if first == _CLEAR_ERROR:
                self.error = 0
            return frame[:6]
        return bytes([device, function | 0x80, 1])


class ToolPins:
    """The digital pins. Output 0 on and output 1 off make the vacuum gripper suck."""

    def __init__(self) -> None:
        self.outputs = 0

    @property
    def suction(self) -> bool:
        """Whether the vacuum pump runs."""
        return self.outputs & 0b11 == 0b01

    def write(self, address: int, value: int) -> None:
        """Set the outputs that the high byte selects to the levels in the low byte."""
        if address == _DIGITAL_OUT:
            selected = value >> 8
            self.outputs = self.outputs & ~selected | value & selected

    def read(self, address: int) -> int:
        """Return one register of the tool board."""
        values = {_BAUD_RATE: _TWO_MEGABAUD, _DIGITAL_IN: self.suction, _DIGITAL_OUT: self.outputs}
        return int(values.get(address, 0))
