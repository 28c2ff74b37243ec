"""Letting a process that is told to end clean up first, as it does after Ctrl-C."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

#: `kill`, a closed terminal, and Ctrl-Break on Windows.
_SIGNALS = [getattr(signal, n) for n in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, n)]


class Terminated(SystemExit):
    """A signal asked the process to end. `code` is the exit code that a shell would report."""

    code: int


def _raise(number: int, _: Any) -> None:
    raise Terminated(128 + number)


@contextmanager
def stopping_tidily() -> Iterator[None]:
    """Within this block a signal raises Terminated, unless the program handles it itself."""
    taken = []
    if threading.current_thread() is threading.main_thread():  # no other may set a handler
        taken = [number for number in _SIGNALS if signal.getsignal(number) == signal.SIG_DFL]
    for number in taken:
        signal.signal(number, _raise)
    try:
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)
