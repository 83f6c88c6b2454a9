"""The whole stack under one command: the kinematics nodes here, and the others in children.

The arm has a process of its own, so that its stream never waits for a planner.
"""

import ctypes
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import ExitStack

from ..errors import Xarm6Error

_PR_SET_PDEATHSIG = 1
_TITLES = {"sim_node": "simulator", "driver_node": "driver", "view_node": "view"}


def serve(ros_args: Sequence[str], executables: Sequence[str]) -> int:
    """Run the kinematics nodes and these executables until Ctrl-C, and return the exit code."""
    with ExitStack() as cleanup:
        children = {name: _start(name, ros_args, cleanup) for name in executables}

        def check_children() -> None:
            for name, child in children.items():
                if child.poll() is not None:
                    title, code = _TITLES[name], child.returncode
                    raise Xarm6Error(f"the {title} has ended, with exit code {code}")

        try:
            from .executables import kinematics  # Slow, so the children get a head start.
            from .process import run_nodes

            return run_nodes(kinematics(), ros_args, check_children)
        except KeyboardInterrupt:
            return 0


def _start(executable: str, ros_args: Sequence[str], cleanup: ExitStack) -> subprocess.Popen[bytes]:
    # -P keeps whatever folder the user is in off the import path.
    command = [sys.executable, "-P", "-m", f"{__package__}.executables", executable, *ros_args]
    # A session of its own keeps Ctrl-C from the arm until a running move has been braked.
    child = subprocess.Popen(command, start_new_session=True, preexec_fn=_end_with_parent)
    cleanup.callback(child.wait)
    cleanup.callback(child.terminate)
    return child


def _end_with_parent() -> None:
    """Have Linux tell the child if this process is killed outright."""
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
