"""Options that several subcommands share."""

import argparse

ROBOT_OPTIONS = ("robot", "tool", "calibration", "floor")


def add_robot_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that `setup_options.robot_from_text` takes."""
    group = parser.add_argument_group("the arm")
    group.add_argument("--robot", default="xarm6", help="an arm's name or file (default: xarm6)")
    group.add_argument("--tool", default="", help="gripper, vacuum_gripper or a tool file")
    group.add_argument(
        "--calibration", default="", metavar="FILE", help="the vendor's file for one arm"
    )
    group.add_argument("--floor", default="", metavar="HEIGHT", help="in metres, or 'none'")
