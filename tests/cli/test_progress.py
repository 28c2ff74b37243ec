import io
import sys
import threading
import time

import pytest

from geosolar import feedback
from geosolar.cli import console, progress

ERASE_LINE = "\x1b[2K"


@pytest.fixture(autouse=True)
def capable_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")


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
    monkeypatch.setattr(sys, "stdout", Screen(is_terminal))
    monkeypatch.setattr(progress, "PATIENCE", 0)
    with console.reporting(quiet=False):
        assert screen.comes_to_show("Working...")
        with feedback.step("Reading"):
            assert screen.comes_to_show("Reading...")
            console.note("A message")
    assert (ERASE_LINE if is_terminal else "\n") + "A message\n" in screen.getvalue()


def test_a_terminal_counts_the_parts(monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := Screen(is_terminal=True))
    monkeypatch.setattr(progress, "PATIENCE", 0)
    with console.reporting(quiet=False):
        for part in feedback.track(range(4), "Fitting"):
            if part == 3:
                assert screen.comes_to_show("3 of 4")


def test_brief_work_is_not_shown(monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := Screen(is_terminal=False))
    monkeypatch.setattr(progress, "PATIENCE", 30)
    with console.reporting(quiet=False):
        long_under_way = feedback.Task("Fitting", start=time.monotonic() - 60)
        with feedback._showing(long_under_way), feedback.step("Reading"):
            assert screen.comes_to_show("Fitting...")
    assert screen.getvalue() == "Fitting...\n"


def test_results_stay_on_stdout_while_a_bar_is_drawn(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stderr", screen := Screen(is_terminal=True))
    monkeypatch.setattr(progress, "PATIENCE", 0)
    with console.reporting(quiet=False), feedback.step("Writing"):
        assert screen.comes_to_show("Writing...")
        print("date,rs")
    assert capsys.readouterr().out == "date,rs\n"


def test_quiet_shows_nothing(capsys):
    with console.reporting(quiet=True):
        list(feedback.track(range(4), "Fitting"))
    assert not capsys.readouterr().err
