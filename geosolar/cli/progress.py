"""Progress on stderr: one line that is redrawn on a terminal, and a line now and then in a log.

The work only says which tasks are under way. A thread looks at them, so that a task shows itself
once it has lasted, even while the work is inside one long call.
"""

import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO

from geosolar import feedback
from geosolar.feedback import Task

#: In seconds: the silence after which a task is shown, and that between a log's lines on one task.
PATIENCE, _REPEAT = 1.5, 10.0
_TICK = 0.1
_BAR_WIDTH = 20

# Held for each write.
_writing = threading.RLock()


class Progress:
    """The tasks under way, and what `stream` has been told of them."""

    def __init__(self, stream: TextIO):
        self._stream, self._is_terminal = stream, stream.isatty()
        #: Stands for whatever has no task of its own.
        self._command = Task("Working")
        self._tasks = [self._command]
        self._last_output = time.monotonic()
        self._drawn_width = 0
        self._logged_label = ""
        self._is_mid_line = False

    @contextmanager
    def showing(self, task: Task) -> Iterator[None]:
        with _writing:
            self._tasks.append(task)
            is_news = task.total > 1 and task.label != self._logged_label
            if is_news and not self._is_terminal and not self._is_mid_line:
                self._log(task)
        try:
            yield
        finally:
            with _writing:
                self._tasks.remove(task)

    def refresh(self) -> None:
        """Show the innermost task that has lasted, or else the innermost, if it is time to."""
        with _writing:
            if not self._tasks or self._is_mid_line:
                return
            now = time.monotonic()
            lasting = [task for task in self._tasks if now - task.start >= PATIENCE]
            if not lasting:
                return
            named = [task for task in lasting if task is not self._command]
            task = (named or self._tasks)[-1]

            if self._is_terminal:
                self._draw(_line(task, now))
            elif now - self._last_output >= (
                _REPEAT if task.label == self._logged_label else PATIENCE
            ):
                self._log(task)

    def before_output(self, text: str, is_result: bool) -> None:
        """Make way for other text. Once results flow, perhaps to a pager, they show the work."""
        self.erase()
        if is_result and self._command in self._tasks:
            self._tasks.remove(self._command)
        if text:
            self._is_mid_line = not text.endswith("\n")

    def erase(self) -> None:
        if self._drawn_width:
            self._write("\r" + " " * self._drawn_width + "\r")
            self._drawn_width = 0

    def _draw(self, line: str) -> None:
        line = line[: shutil.get_terminal_size().columns - 1]
        self._write("\r" + line.ljust(self._drawn_width))
        self._drawn_width = len(line)

    def _log(self, task: Task) -> None:
        count = f": {task.done} of {task.total}" if task.done else "..."
        self._write(f"{task.label}{count}\n")
        self._logged_label = task.label

    def _write(self, text: str) -> None:
        self._stream.write(text)
        self._stream.flush()
        self._last_output = time.monotonic()


def _line(task: Task, now: float) -> str:
    seconds = f"{now - task.start:.0f} s"
    if task.total < 2:
        return f"{task.label}... {seconds}"
    bar = "#" * (_BAR_WIDTH * min(task.done, task.total) // task.total)
    return f"{task.label} [{bar:-<{_BAR_WIDTH}}] {task.done} of {task.total}, {seconds}"


class _SharedStream:
    """A stream whose text never lands in a line of progress."""

    def __init__(self, stream: TextIO, progress: Progress, is_result: bool):
        self._stream, self._progress, self._is_result = stream, progress, is_result

    def write(self, text: str) -> int:
        with _writing:
            self._progress.before_output(text, self._is_result)
            return self._stream.write(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def shown() -> Iterator[None]:
    """Within this block, progress is shown on stderr."""
    progress, finished = Progress(sys.stderr), threading.Event()

    def watch() -> None:
        with suppress(OSError):  # a closed log is no reason to stop the work
            while not finished.wait(_TICK):
                progress.refresh()

    results: Any = _SharedStream(sys.stdout, progress, is_result=True)
    messages: Any = _SharedStream(sys.stderr, progress, is_result=False)
    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    feedback.show_progress(progress.showing)
    try:
        with redirect_stdout(results), redirect_stderr(messages):
            yield
    finally:
        feedback.show_progress(None)
        finished.set()
        watcher.join()
        progress.erase()
