import io
import sys
import threading

import pytest

from geosolar import feedback
from geosolar.cli import console, progress


class Screen(io.StringIO):
    def __init__(self, is_terminal):
        super().__init__()
        self.is_terminal, self.changed = is_terminal, threading.Condition()

    def isatty(self):
        return self.is_terminal

    def flush(self):
        with self.changed:
            self.changed.notify_all()

    def comes_to_show(self, text):
        with self.changed:
            return self.changed.wait_for(lambda: text in self.getvalue(), timeout=30)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_work_shows_itself_while_it_blocks(monkeypatch, is_terminal):
    monkeypatch.setattr(sys, "stderr", screen := Screen(is_terminal))
    monkeypatch.setattr(progress, "PATIENCE", 0)
    with console.reporting(quiet=False):
        assert screen.comes_to_show("Working...")
        with feedback.step("Reading"):
            assert screen.comes_to_show("Reading...")
            console.note("A message")
    assert ("\r" if is_terminal else "\n") + "A message\n" in screen.getvalue()


def test_a_terminal_counts_the_parts(monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := Screen(is_terminal=True))
    monkeypatch.setattr(progress, "PATIENCE", 0)
    with console.reporting(quiet=False):
        for part in feedback.track(range(4), "Fitting"):
            if part == 3:
                assert screen.comes_to_show("3 of 4")


def test_brief_work_is_not_shown():
    display = progress.Progress(screen := Screen(is_terminal=True))
    with display.showing(feedback.Task("Reading")):
        display.refresh()
    assert not screen.getvalue()


def test_quiet_shows_nothing(capsys):
    with console.reporting(quiet=True):
        list(feedback.track(range(4), "Fitting"))
    assert not capsys.readouterr().err
