"""Explore the arm in a browser, until Ctrl-C.

Move its joints, drag a target, pick among the solutions and play a move.
Only the picture moves. To watch a running arm, use xarm6 serve --view.

examples:
  xarm6 view
  xarm6 view 0 -20 -60 0 80 0 --mm-deg --tool gripper
  xarm6 view --robot scara --port 8081
"""

import argparse
import threading
from contextlib import suppress

from .options import add_output_options, add_robot_options, joints_from, number, robot_from
from .output import note


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "joints", nargs="*", type=number, metavar="Q", help="the joints to begin at"
    )
    parser.add_argument("--port", type=int, default=8080, help="default: 8080; 0 takes a free one")
    parser.add_argument(
        "--host", default="127.0.0.1", metavar="IP", help="0.0.0.0 lets other computers in"
    )
    add_robot_options(parser)
    add_output_options(parser, json=False)


def run(args: argparse.Namespace) -> int:
    from ..view.explorer import Explorer

    robot = robot_from(args)
    q = joints_from(robot, args.joints, args.units, "joints") if args.joints else None
    with Explorer(robot, q, args.port, args.host, args.units) as page, suppress(KeyboardInterrupt):
        if not args.host.startswith(("127.", "localhost")):
            note("warning: the view has no log-in, so anyone who can reach this port can use it")
        print(f"Open {page.url} in a browser. Ctrl-C ends the view.", flush=True)
        threading.Event().wait()
    return 0
