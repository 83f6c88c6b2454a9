"""What an open arm needs of its process: a turn at the interpreter, and a safe way out.

However the program ends, short of SIGKILL, each open arm brakes and is closed.
"""

import atexit
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from types import FrameType
from typing import Any

from ..arm import Arm

# A tick takes the interpreter several times. With Python's usual 5 ms turns, one busy thread of
# the user's would stretch every period several times over.
_SWITCH_INTERVAL = 0.0002
_USUAL_HANDLERS: dict[int, Any] = {
    signal.SIGINT: signal.default_int_handler,
    **{
        getattr(signal, name): signal.SIG_DFL
        for name in ("SIGTERM", "SIGHUP")
        if hasattr(signal, name)
    },
}

_open_arms: dict[Arm, float] = {}  # Each with the switch interval from before the first opened.


def watch(arm: Arm) -> None:
    """Look after `arm` until `forget`. A signal handler of the program's own is left in place."""
    _open_arms[arm] = max(_open_arms.values(), default=sys.getswitchinterval())
    sys.setswitchinterval(min(_SWITCH_INTERVAL, sys.getswitchinterval()))
    atexit.register(arm.close)
    for number, usual in _USUAL_HANDLERS.items():
        if _in_main_thread() and signal.getsignal(number) == usual:
            signal.signal(number, _on_signal)


def forget(arm: Arm) -> None:
    """Undo `watch`."""
    atexit.unregister(arm.close)
    interval = _open_arms.pop(arm, None)
    if interval is not None and not _open_arms:
        sys.setswitchinterval(interval)
        for number, usual in _USUAL_HANDLERS.items():
            if _in_main_thread() and signal.getsignal(number) == _on_signal:
                signal.signal(number, usual)


@contextmanager
def signals_held() -> Iterator[None]:
    """Put off Ctrl-C and its like until the block is over, so that braking is never cut short."""
    held: list[int] = []
    numbers = _USUAL_HANDLERS if _in_main_thread() else ()
    handlers = {
        number: signal.signal(number, lambda number, _: held.append(number))
        for number in numbers
        if signal.getsignal(number) is not None  # One set outside Python cannot be put back.
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])


def _on_signal(number: int, _: FrameType | None) -> None:
    # Another thread may be the one that moves the arm, and would not see the exception. The work
    # is left to new threads, because the interrupted code may hold the arm's locks.
    interrupt = number == signal.SIGINT
    for arm in list(_open_arms):
        threading.Thread(target=partial(arm.stop, wait=False) if interrupt else arm.close).start()
    raise KeyboardInterrupt if interrupt else SystemExit(128 + number)


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def _forget_all() -> None:
    for arm in list(_open_arms):
        forget(arm)


if sys.platform != "win32":
    # A forked worker shares the sockets, and must not stop the arm when it ends.
    os.register_at_fork(after_in_child=_forget_all)
