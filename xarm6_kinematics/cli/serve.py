"""Run the ROS 2 nodes on the simulator, or on the real arm, until Ctrl-C.

examples:
  xarm6 serve --tool gripper --view
  xarm6 serve --namespace left --ros-args -p speed_scale:=0.1
"""

import argparse
import json
import re
from importlib.util import find_spec

from ..errors import InputError, Xarm6Error
from .options import ROBOT_OPTIONS, add_robot_options

_NAMESPACE = re.compile(r"/|/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", re.ASCII)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_robot_options(parser)
    parser.add_argument("--robot-ip", metavar="IP", help="drive the real arm at this address")
    parser.add_argument("--namespace", help="put every ROS name under this one")
    parser.add_argument("--view", action="store_true", help="watch the arm in a browser")
    parser.add_argument("--port", type=int, default=8080, help="of --view; 0 takes a free one")
    parser.add_argument(
        "--ros-args", nargs=argparse.REMAINDER, default=[], help="hand the rest to the nodes"
    )


def run(args: argparse.Namespace) -> int:
    if not (find_spec("rclpy") and find_spec("xarm6_kinematics.srv")):
        raise Xarm6Error(
            "serve needs ROS 2 and this package's interfaces: run `make build` and "
            "`source env.sh`, or build and source a colcon workspace"
        )
    from ..ros.serve import serve

    ros_args = ["--ros-args", "-p", "wait_for_arm:=true"]
    for name in (*ROBOT_OPTIONS, "robot_ip"):
        if value := getattr(args, name):
            # ROS reads the value as YAML, so it is quoted.
            ros_args += ["-p", f"{name}:={json.dumps(value, ensure_ascii=False)}"]
    if args.namespace:
        if not _NAMESPACE.fullmatch(args.namespace):
            raise InputError(f"the namespace {args.namespace!r} must be letters, digits and _")
        ros_args += ["-r", f"__ns:=/{args.namespace.lstrip('/')}"]
    if args.view:
        from ..view.server import LOCALHOST, check_address

        check_address(LOCALHOST, args.port)
        ros_args += ["-p", f"view_port:={args.port}"]
    children = ["sim_node" if args.robot_ip is None else "driver_node", *["view_node"] * args.view]
    return serve([*ros_args, *args.ros_args], children)
