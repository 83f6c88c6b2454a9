"""The whole stack under one command: the kinematics nodes here, and the arm's in a child.

The arm has a process of its own, so that its stream never waits for a planner.
"""

import ctypes
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence

from ..errors import Xarm6Error

_PR_SET_PDEATHSIG = 1


def serve(
    ros_args: Sequence[str], real: bool, more_nodes: Sequence[Callable[[], object]] = ()
) -> int:
    """Run the nodes until Ctrl-C, and return the exit code."""
    executable, what = ("driver_node", "driver") if real else ("sim_node", "simulator")
    # -P keeps whatever folder the user is in off the import path.
    command = [sys.executable, "-P", "-m", f"{__package__}.executables", executable, *ros_args]
    # A session of its own keeps Ctrl-C from the arm until a running move has been braked.
    arm = subprocess.Popen(command, start_new_session=True, preexec_fn=_end_with_parent)

    def check_arm() -> None:
        if arm.poll() is not None:
            raise Xarm6Error(f"the {what} has ended, with exit code {arm.returncode}")

    try:
        from .executables import KINEMATICS_NODES  # Slow, so the child gets a head start.
        from .process import run_nodes

        return run_nodes([*KINEMATICS_NODES, *more_nodes], ros_args, check_arm)
    except KeyboardInterrupt:
        return 0
    finally:
        arm.terminate()
        arm.wait()


def _end_with_parent() -> None:
    """Have Linux tell the child if this process is killed outright."""
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
