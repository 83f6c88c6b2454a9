"""Taking a controller into servo mode in the right order, and handing it back."""

import time

import numpy as np

from ...errors import ArmFault, InputError
from ...model.description import BASE, FLANGE, Tool
from ...model.transforms import inverse, pose_error
from ...robot import Robot, load_robot
from .connection import Connection, Report
from .faults import STATES, controller_error

POSITION_MODE, SERVO_MODE = 0, 1
MAKE_READY, MOVING, READY, PAUSED, STOPPED = 0, 1, 2, 3, 4

# A new payload or tool offset drops the controller out of servo mode, but only a moment later.
SETTLING_TIME = 0.3
_ATTEMPTS = 3
_PAYLOAD_RESOLUTION = 0.005

_XARM6 = (6, 6)
_OTHER_MODELS = {(5, 5): "an xArm 5", (7, 7): "an xArm 7", (6, 9): "a Lite 6", (6, 12): "an 850"}
# Any calibration stays well inside these, and no other arm does.
_MOST_SHIFT, _MOST_TURN = 0.05, 0.1


def check_robot(robot: Robot) -> None:
    """Refuse a robot whose trajectories would mean something else to an xArm 6."""
    if not isinstance(robot, Robot):
        raise InputError(f"expected a robot from load_robot(), not {robot!r}")
    xarm6 = load_robot("xarm6")
    if len(robot.joint_names) != len(xarm6.joint_names) or not _same_geometry(robot, xarm6):
        raise InputError(f"the real arm is an xArm 6, and the robot {robot.name} is not one")
    tool, payload = robot.model.tool, xarm6.model.payload
    if _mass(tool) > payload:
        raise InputError(
            f"the tool {tool.name} weighs {_mass(tool):g} kg, above the payload of {payload:g} kg"
        )


def check_model(connection: Connection) -> None:
    """Refuse any controller but an xArm 6's."""
    if (identity := connection.identity()) != _XARM6:
        axes, device_type = identity
        raise ArmFault(
            f"the arm at {connection.address} is {_OTHER_MODELS.get(identity, 'another model')} "
            f"({axes} axes, device type {device_type}), not an xArm 6. Check the address"
        )


def check_not_simulating(connection: Connection) -> None:
    """Refuse a controller that would report motion while the arm stands still."""
    connection.report()
    if connection.api.is_simulation_robot:
        raise ArmFault(
            f"the controller at {connection.address} is in simulation mode, so the arm would not "
            'move. Switch it to "Real" in UFactory Studio'
        )


def start_servo_mode(connection: Connection, tool: Tool) -> list[str]:
    """Get ready for servo targets, without clearing any error. Return what to warn of."""
    _refuse_pending_error(connection)
    if connection.state() in (MOVING, PAUSED):
        connection.set_state(STOPPED)  # Or state 0 would resume another program's queue.
    connection.enable_motors()
    _send_payload(connection, tool)
    connection.set_tool_offset(tool.tcp)
    report = _enter_servo_mode(connection)
    if abs(report.payload - _mass(tool)) > _PAYLOAD_RESOLUTION:
        # The SDK counts the payload as a motion command, which a stopped controller may drop.
        _send_payload(connection, tool)
        report = _enter_servo_mode(connection)
    if abs(report.payload - _mass(tool)) > _PAYLOAD_RESOLUTION:
        return [
            f"the controller was sent a payload of {_mass(tool):g} kg but reports "
            f"{report.payload:g} kg, which upsets its collision detection"
        ]
    return []


def hand_back(connection: Connection) -> None:
    """Leave the controller stopped, in mode 0."""
    connection.set_state(STOPPED)
    connection.set_mode(POSITION_MODE)
    if connection.state() != STOPPED:  # A change of mode may show as a state of its own.
        connection.set_state(STOPPED)


def in_servo_mode(report: Report) -> bool:
    """Whether the controller takes servo targets."""
    return report.mode == SERVO_MODE and report.state <= READY and not report.error


def _enter_servo_mode(connection: Connection) -> Report:
    time.sleep(SETTLING_TIME)
    for _ in range(_ATTEMPTS):
        _refuse_pending_error(connection)  # State 0 would clear it.
        connection.set_mode(SERVO_MODE)
        connection.set_state(MAKE_READY)
        time.sleep(SETTLING_TIME)
        if in_servo_mode(report := connection.next_report()):
            return report
    _refuse_pending_error(connection)
    raise ArmFault(
        f"the controller at {connection.address} does not enter servo mode: it stays in mode "
        f"{report.mode}, state {report.state} ({STATES.get(report.state, 'unknown')})"
    )


def _refuse_pending_error(connection: Connection) -> None:
    if error := connection.error():
        raise controller_error(error)


def _send_payload(connection: Connection, tool: Tool) -> None:
    inertial = tool.link.inertial
    connection.set_payload(_mass(tool), inertial.center if inertial else np.zeros(3))


def _mass(tool: Tool) -> float:
    return tool.link.inertial.mass if tool.link.inertial else 0.0


def _same_geometry(robot: Robot, other: Robot) -> bool:
    for q in ([0.0] * 6, [0.4, -0.6, -0.8, 1.0, 1.2, -1.4]):
        one, two = (inverse(f[BASE]) @ f[FLANGE] for f in (robot.frames(q), other.frames(q)))
        shift, turn = pose_error(one, two)
        if shift > _MOST_SHIFT or turn > _MOST_TURN:
            return False
    return True
