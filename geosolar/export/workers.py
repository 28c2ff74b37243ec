"""Other processes to draw in, since matplotlib can use only one core in each.

Only the commands start them. A spawned process imports its parent's main module, which would run
a user's unguarded script again. This module imports little, so that they can start early.
"""

import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from importlib import import_module

from geosolar.arguments import argument
from geosolar.arrays import THREADS
from geosolar.errors import OutputError
from geosolar.feedback import track

#: Each takes about 140 MB.
_WORKERS = 2

_pool: ContextVar[ProcessPoolExecutor | None] = ContextVar("pool", default=None)


@contextmanager
def drawing_in_workers(wanted: bool = True) -> Iterator[None]:
    """Within this block, `drawn_meanwhile` uses other processes, if there is a core to spare.

    They start at once, and import matplotlib while this one reads and kriges.
    """
    pool = None
    can_set_signals = threading.current_thread() is threading.main_thread()
    if wanted and THREADS > 1 and can_set_signals:
        with suppress(OSError, NotImplementedError):  # some systems allow no more processes
            pool = _started_pool()

    token = _pool.set(pool)
    try:
        yield
    finally:
        _pool.reset(token)
        if pool:
            pool.shutdown(cancel_futures=True)


@contextmanager
def drawn_meanwhile(jobs: Sequence[Callable[[], None]]) -> Iterator[None]:
    """Run `jobs` in the workers during this block; without workers, at its end.

    However the block ends, no job is still writing afterwards.
    """
    pool = _pool.get()
    if pool is None:
        yield
        for job in track(jobs, "Drawing maps"):
            job()
        return

    # A pool runs what it has queued even if that is cancelled, so it is given no jobs ahead.
    senders = ThreadPoolExecutor(_WORKERS)
    try:
        futures = [senders.submit(_run_in, pool, job) for job in jobs]
        yield
        for future in track(futures, "Drawing maps"):
            future.result()
    except BrokenProcessPool as error:
        raise OutputError(
            "A process that draws the maps was stopped, perhaps for lack of memory. "
            f"Close other programs and try again, or add {argument('figures', False)}.",
            remedy={"figures": False},
        ) from error
    finally:
        senders.shutdown(cancel_futures=True)


def _run_in(pool: ProcessPoolExecutor, job: Callable[[], None]) -> None:
    pool.submit(job).result()


def _started_pool() -> ProcessPoolExecutor:
    pool = ProcessPoolExecutor(_WORKERS, multiprocessing.get_context("spawn"), _prepare_worker)
    # Except on Windows, a worker inherits this, and so ignores Ctrl-C from its first moment.
    on_ctrl_c = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        for _ in range(_WORKERS):
            pool.submit(os.getpid)  # a pool starts a process only when it has a job for it
    finally:
        signal.signal(signal.SIGINT, on_ctrl_c)
    return pool


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the command answers Ctrl-C, and ends its workers
    warnings.simplefilter("ignore")  # as the command does with those of other libraries
    threading.Thread(target=_end_with_parent, daemon=True).start()
    import_module("geosolar.export.maps")


def _end_with_parent() -> None:
    """If the command is killed, its workers would otherwise wait for jobs for ever."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
