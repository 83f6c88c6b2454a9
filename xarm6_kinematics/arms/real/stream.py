"""The thread that sends servo targets at a steady rate, measures the joints and spots faults."""

import itertools
import math
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ...errors import ArmFault
from ...model.arrays import Array
from ...robot import Robot
from ...status import Status
from ..arm import Reading
from ..playback import Playback
from .connection import REPLY_TIMEOUT, Connection
from .faults import ConnectionLost, controller_error, left_servo_mode
from .startup import READY, STOPPED, in_servo_mode

# 125 Hz is every other cycle of the controller, and 8 mm a step at the tool's top speed.
PERIOD = 0.008
# A late target is not made up for by a burst: the arm would rush.
_SHORTEST_PERIOD = 0.85 * PERIOD
# After a longer gap than this the arm has stopped, and must be eased back to speed.
_STALL = 0.05
# The controller trips at 1.2 m/s, measured by when the targets reach it.
_MOST_TOOL_SPEED = 1.15
# The arm must be this near to where it was told to be, at some time in the last half second.
_FOLLOWING_MARGIN, _FOLLOWING_TICKS = 0.02, round(0.5 / PERIOD)
# The controller refuses targets for up to half a second before it names the error.
_DIAGNOSIS_TIME = 1.0
_TICKS_A_STATE_POLL = 5
_READINGS_A_VELOCITY = 5
# An arm that rests on a limit reads a little past it, which no planner would accept as a start.
_LIMIT_NOISE = 1e-3


class Stream:
    """Runs until `end`. After a fault it sends nothing more, but goes on measuring if it can."""

    def __init__(
        self,
        connection: Connection,
        robot: Robot,
        playback: Playback,
        on_fault: Callable[[ArmFault], None],
    ) -> None:
        self._connection, self._robot = connection, robot
        self._playback, self._on_fault = playback, on_fault
        self._readings: deque[Reading] = deque(maxlen=_READINGS_A_VELOCITY)
        self._ending = threading.Event()
        self._thread: threading.Thread | None = None
        self.failure: ArmFault | None = None
        connection.set_timeout(REPLY_TIMEOUT)
        robot.fk(robot.lower)  # Loads the kernel now, and not in the first move.
        self.reading = self._measure()

    def start(self, *, armed: bool) -> None:
        """Start the thread. Unless `armed`, it only measures."""
        self._thread = threading.Thread(
            target=self._run, args=(armed,), name="xarm6-stream", daemon=True
        )
        self._thread.start()

    def end(self) -> None:
        """Return once the thread has left the connection alone."""
        self._ending.set()
        if self._thread is not None:
            self._thread.join()

    def _run(self, armed: bool) -> None:
        try:
            if armed:
                self._drive_until_fault()
            while not self._ending.wait(PERIOD):
                self._measure()
        except ArmFault as fault:
            self.failure = fault
            self._on_fault(fault)
            if isinstance(fault, ConnectionLost):
                self._connection.close()

    def _drive_until_fault(self) -> None:
        try:
            if not self._drive():
                self._on_fault(self._diagnose())  # The controller has stopped the arm itself.
        except ConnectionLost:
            raise
        except Exception as error:
            fault = error if isinstance(error, ArmFault) else ArmFault(f"driver failure: {error!r}")
            with suppress(ArmFault):
                self._connection.set_state(STOPPED)
            self._on_fault(fault)

    def _drive(self) -> bool:
        """Stream until asked to end. Return False as soon as the controller is unfit to move."""
        expected = np.tile(self.reading.q, (_FOLLOWING_TICKS, 1))
        due = began = acknowledged = time.monotonic()
        for tick in itertools.count():
            if self._ending.is_set():
                break
            if (now := time.monotonic()) - began > _STALL:
                self._playback.stalled()
            began = now
            moving, previous = self._playback.moving, self._playback.setpoint
            # The clock moves by one period however late the tick is, so no step is oversized.
            target = self._playback.advance(PERIOD)
            moving = moving or target is not previous
            if moving:
                _sleep_until(acknowledged + self._tool_step(previous, target) / _MOST_TOOL_SPEED)
            sent = time.monotonic()
            if moving and not self._connection.servo(target):
                return False
            acknowledged = time.monotonic()
            q = self._measure().q
            if not self._fit_to_move(poll_state=tick % _TICKS_A_STATE_POLL == 0):
                return False
            expected[tick % _FOLLOWING_TICKS] = target if moving else q
            self._check_following(q, expected)
            due = max(due + PERIOD, sent + _SHORTEST_PERIOD)
            _sleep_until(due)
        return True

    def _measure(self) -> Reading:
        q = self._connection.joints()
        now = time.monotonic()
        inside = np.clip(q, self._robot.lower, self._robot.upper)
        q = np.where(np.abs(q - inside) < _LIMIT_NOISE, inside, q)
        if self._readings:
            oldest = self._readings[0]
            qd = (q - oldest.q) / (now - oldest.time)
        else:
            qd = np.zeros_like(q)
        self.reading = Reading(now, q, qd)
        self._readings.append(self.reading)
        return self.reading

    def _fit_to_move(self, poll_state: bool) -> bool:
        """Look at every sign, because a target that is ignored can still be acknowledged."""
        connection = self._connection
        if connection.flags_trouble and connection.error():
            return False
        if poll_state and connection.state() > READY:
            return False
        return in_servo_mode(connection.report())

    def _diagnose(self) -> ArmFault:
        connection, start = self._connection, time.monotonic()
        while True:
            report = connection.report()
            if error := connection.error() or report.error:
                return controller_error(error)
            explained = not in_servo_mode(report) and not connection.flags_trouble
            if explained or time.monotonic() - start > _DIAGNOSIS_TIME:
                return left_servo_mode(report.mode, report.state)
            time.sleep(PERIOD)
            self._measure()

    def _check_following(self, q: Array, expected: Array) -> None:
        excess = np.maximum(expected.min(axis=0) - q, q - expected.max(axis=0))
        if excess.max() > _FOLLOWING_MARGIN:
            raise ArmFault(
                f"{self._robot.joint_names[excess.argmax()]} does not follow its targets, though "
                "the controller reports no error. The arm has been stopped",
                status=Status.TRACKING_ERROR,
            )

    def _tool_step(self, previous: Array, target: Array) -> float:
        return math.dist(self._robot.fk(previous)[:3, 3], self._robot.fk(target)[:3, 3])


def _sleep_until(moment: float) -> None:
    if (remaining := moment - time.monotonic()) > 0:
        time.sleep(remaining)
