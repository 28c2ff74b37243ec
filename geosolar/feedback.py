"""Warnings and progress. The library is silent about progress until a display is installed."""

import logging
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TextIO, TypeVar

from geosolar.arguments import argument
from geosolar.errors import GeosolarWarning

T = TypeVar("T")


@dataclass(eq=False)
class Task:
    """Work under way. Its `total` is 0 if it has no parts to count."""

    label: str
    total: int = 0
    done: int = 0
    start: float = field(default_factory=time.monotonic)


#: Shows a task for as long as its block lasts. Any thread may call it.
Display = Callable[[Task], AbstractContextManager[None]]

_display: Display | None = None
_held: ContextVar[list[str] | None] = ContextVar("held", default=None)
_log = logging.getLogger("geosolar")


def show_progress(display: Display | None) -> None:
    """Install the display of progress, or remove it."""
    global _display
    _display = display


@contextmanager
def step(label: str) -> Iterator[None]:
    """Name the work of a block or a function, which a display shows if it lasts."""
    with _showing(Task(label)):
        yield


def track(items: Iterable[T], label: str, total: int | None = None) -> Iterator[T]:
    """Iterate over `items`, showing progress if a display is installed."""
    if _display is None:
        return iter(items)
    if total is None:
        items = list(items)
        total = len(items)
    return _counting(items, label, total)


def _counting(items: Iterable[T], label: str, total: int) -> Iterator[T]:
    task = Task(label, total)
    with _showing(task):
        for item in items:
            yield item
            task.done += 1


def _showing(task: Task) -> AbstractContextManager[None]:
    return nullcontext() if _display is None else _display(task)


def warn(message: str) -> None:
    """Tell the user of something left out, assumed or corrected."""
    held = _held.get()
    if held is None:
        warnings.warn(message, GeosolarWarning, stacklevel=2)
    else:
        held.append(message)


@contextmanager
def held_warnings() -> Iterator[list[str]]:
    """Collect the warnings of a trial, and of threads that it starts, in place of giving them."""
    held: list[str] = []
    before = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(before)


def tell(message: str) -> None:
    """Say how the input was understood. The command line shows it; the library only logs it."""
    _log.info(message)


@contextmanager
def telling(stream: TextIO | None) -> Iterator[None]:
    """Within this block, what is told goes to `stream`, if there is one."""
    handler = logging.StreamHandler(stream) if stream else logging.NullHandler()
    level = _log.level
    _log.addHandler(handler)
    _log.setLevel(logging.INFO)
    try:
        yield
    finally:
        _log.removeHandler(handler)
        _log.setLevel(level)


def some(items: Iterable[object], most: int = 8) -> str:
    """List the first few items for a message.

    >>> some(range(5), most=3)
    '0, 1, 2 and 2 more'
    """
    texts = [str(item) for item in items]
    rest = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def counted(number: int, noun: str) -> str:
    """A number with its noun.

    >>> counted(1, "day"), counted(1500, "day")
    ('1 day', '1,500 days')
    """
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def warn_unused(reason: str, **options: object) -> None:
    """Object to those of `options` that were given, since they can have no effect.

    An option counts as given unless it is None, False or empty.
    """
    given = [argument(name) for name, value in options.items() if _is_given(value)]
    if given:
        verb = "is" if len(given) == 1 else "are"
        warn(f"{some(given, most=len(given))} {verb} not used: {reason}.")


def _is_given(value: object) -> bool:
    if isinstance(value, str | list | tuple | dict):
        return len(value) > 0
    return value is not None and value is not False
