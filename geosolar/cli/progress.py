"""Progress on stderr: Rich's bars on a terminal, and a plain line now and then in a log.

The work only says which tasks are under way. A thread looks at them, so that a task shows itself
once it has lasted, even while the work is inside one long call.
"""

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

from geosolar import feedback
from geosolar.feedback import Task

#: In seconds: how long a task lasts before it is shown, and the time between a log's lines on it.
PATIENCE, _REPEAT = 1.5, 10.0
_TICK = 0.1

#: Shows the task that is under way, or nothing if it is given None.
Show = Callable[[Task | None], None]

#: What is to be undone when the display ends.
_display = ExitStack()


@contextmanager
def shown() -> Iterator[None]:
    """Within this block, progress is shown on stderr."""
    on_terminal = sys.stderr.isatty()
    # A pager may be reading the results, and would be drawn over for as long as it is open.
    is_piped = on_terminal and not sys.stdout.isatty()
    tasks = [] if is_piped else [Task("Working")]
    finished = threading.Event()

    @contextmanager
    def under_way(task: Task) -> Iterator[None]:
        if task.total > 1 and not on_terminal:  # a log lists the stages, however brief
            show(task)
        tasks.append(task)
        try:
            yield
        finally:
            tasks.remove(task)

    def watch() -> None:
        with suppress(OSError):  # a closed log is no reason to stop the work
            while not finished.wait(_TICK):
                now = time.monotonic()
                lasting = [task for task in tasks.copy() if now - task.start >= PATIENCE]
                show(lasting[-1] if lasting else None)

    with _display:
        show = _display.enter_context(_bars() if on_terminal else _lines())
        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        feedback.show_progress(under_way)
        _display.callback(watcher.join)
        _display.callback(finished.set)
        _display.callback(feedback.show_progress, None)
        yield


def end() -> None:
    """Make way for the results, which Rich would pass on a line at a time."""
    _display.close()


@contextmanager
def _bars() -> Iterator[Show]:
    """One bar, above which Rich prints whatever else goes to the terminal."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    progress = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(bar_width=20),
        TextColumn("{task.fields[state]}"),
        console=Console(file=sys.stderr, soft_wrap=True, highlight=False),
        auto_refresh=False,
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
    )
    bar = progress.add_task("", visible=False, state="")

    def show(task: Task | None) -> None:
        if task is None:
            progress.update(bar, visible=False, refresh=progress.tasks[0].visible)
            return
        is_counted = task.total > 1
        count = f"{task.done} of {task.total}, " if is_counted else ""
        progress.reset(
            bar,
            start=is_counted,  # a bar that has not started pulses
            description=task.label if is_counted else f"{task.label}...",
            total=max(task.total, 1),
            completed=task.done,
            visible=True,
            state=f"{count}{time.monotonic() - task.start:.0f} s",
        )

    with progress:
        yield show


@contextmanager
def _lines() -> Iterator[Show]:
    """A line for each task that lasts, and another now and then while it does."""
    stream = sys.stderr
    last_line: dict[str, float] = {}

    def show(task: Task | None) -> None:
        now = time.monotonic()
        if task is None or now < last_line.get(task.label, -math.inf) + _REPEAT:
            return
        count = f": {task.done} of {task.total}" if task.done else "..."
        stream.write(f"{task.label}{count}\n")
        stream.flush()
        last_line[task.label] = now

    yield show
