"""What the command tells the shell. Scripts rely on these numbers, so they never change."""

from ..errors import ArmFault, InputError, PlanningError, Xarm6Error
from ..status import Status

DONE, FAILED, BAD_INPUT, UNREACHABLE, FAULT = range(5)
INTERRUPTED, CLOSED_PIPE = 130, 141  # As a shell reports SIGINT and SIGPIPE.


def for_error(error: Xarm6Error) -> int:
    """Return the exit code that stands for an error."""
    if isinstance(error, PlanningError):
        return BAD_INPUT if error.status == Status.INVALID_INPUT else UNREACHABLE
    if isinstance(error, InputError):
        return BAD_INPUT
    return FAULT if isinstance(error, ArmFault) else FAILED
