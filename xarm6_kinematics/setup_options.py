"""Choosing a robot by text options, as ROS parameters, launch files and the command line do."""

from .errors import InputError
from .robot import Robot, load_robot


def robot_from_text(robot: str, tool: str = "", calibration: str = "", floor: str = "") -> Robot:
    """Load a robot. An empty option keeps what its file says, and `floor` may be "none"."""
    loaded = load_robot(robot, tool=tool or None, calibration=calibration or None)
    if not floor:
        return loaded
    try:
        height = None if floor.lower() == "none" else float(floor)
    except ValueError:
        raise InputError(f"floor is {floor!r}, but must be a height in metres or 'none'") from None
    return loaded.with_floor(height)
