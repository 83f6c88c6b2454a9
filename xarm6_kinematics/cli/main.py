"""Entry point of the `xarm6` command. Subcommands import the library only when they run."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

from ..errors import Xarm6Error

COMMANDS = ("serve", "emulator", "calibration")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one subcommand and return its exit code."""
    parser = argparse.ArgumentParser(prog="xarm6")
    commands = parser.add_subparsers(required=True, metavar="command")
    for name in COMMANDS:
        module = import_module(f"{__package__}.{name}")
        command = commands.add_parser(name, help=str(module.__doc__).splitlines()[0])
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    args = parser.parse_args(argv)
    try:
        return int(args.run(args))
    except Xarm6Error as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
