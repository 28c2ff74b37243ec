"""Time and peak memory of one piece of work, in a process of its own."""

import itertools
import multiprocessing
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any

import psutil


@dataclass
class Cost:
    seconds: float
    megabytes: float
    answer: Any = None


def _watched(process: psutil.Process, work: Callable[[], Any]) -> Cost:
    peak, done = [0], threading.Event()

    def watch() -> None:
        looks, workers = itertools.count(), []
        while not done.wait(0.01):
            try:
                if next(looks) % 25 == 0:  # finding them is slow
                    workers = process.children(recursive=True)
                living = [process, *(worker for worker in workers if worker.is_running())]
                peak[0] = max(peak[0], sum(each.memory_info().rss for each in living))
            except psutil.Error:  # one of them has just ended
                continue

    watcher = threading.Thread(target=watch)
    watcher.start()
    start = time.perf_counter()
    try:
        answer = work()
    finally:
        seconds = time.perf_counter() - start
        done.set()
        watcher.join()
    return Cost(seconds, peak[0] / 1e6, answer)


def _inside(prepare: Callable[..., Callable[[], Any]], arguments: tuple) -> Cost:
    work, process = prepare(*arguments), psutil.Process()
    before = process.memory_info().rss / 1e6
    cost = _watched(process, work)
    cost.megabytes = max(cost.megabytes - before, 1)
    for _ in range(2 if cost.seconds < 4 else 0):  # the best of three, where that is cheap
        start = time.perf_counter()
        work()
        cost.seconds = min(cost.seconds, time.perf_counter() - start)
    return cost


def of_function(prepare: Callable[..., Callable[[], Any]], *arguments: Any) -> Cost:
    """`prepare` loads the inputs and returns the work. Memory is what the work adds."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_inside, prepare, arguments).result()


def of_process(command: list[Any], **options: Any) -> Cost:
    """A whole process, with its workers' memory too. `options` are those of `subprocess.Popen`."""
    start = time.perf_counter()
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    child = psutil.Popen(list(map(str, command)), text=True, **pipes, **options)
    cost = _watched(child, child.communicate)
    if child.returncode:
        sys.exit(cost.answer[1])
    return Cost(time.perf_counter() - start, cost.megabytes, cost.answer[0])


def of_program(*arguments: Any, repeats: int = 1) -> Cost:
    """A whole Python process: the best of `repeats`."""
    costs = [of_process([sys.executable, *arguments]) for _ in range(repeats)]
    return min(costs, key=lambda cost: cost.seconds)


def of_command(*arguments: Any, repeats: int = 1) -> Cost:
    return of_program("-m", "geosolar", *arguments, repeats=repeats)
