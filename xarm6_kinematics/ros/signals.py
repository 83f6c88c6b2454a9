"""What Ctrl-C and its like do to a process of nodes.

They never raise. An exception at any point would leave a node half built or cut the braking short,
and the compiler swallows some.
"""

import os
import signal
from collections.abc import Callable

_received = False  # A plain flag, because a handler may interrupt whoever holds a lock.


def exit_at_once() -> None:
    """End the process on a signal, while it is only importing and compiling."""
    _handle(lambda *_: os._exit(0))


def take_note() -> None:
    """Only set `received`, from the moment that there is something to shut down."""
    _handle(_note)


def ignore() -> None:
    """Outlast launch's repeat of a Ctrl-C. An exiting Python would drop any other handler."""
    _handle(signal.SIG_IGN)


def received() -> bool:
    """Return whether the process has been asked to end."""
    return _received


def _note(*_: object) -> None:
    global _received
    _received = True


def _handle(handler: Callable[..., None] | signal.Handlers) -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, handler)
