"""Array types, and threads for numpy work."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from typing import Any, TypeAlias, TypeVar

from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

Array: TypeAlias = NDArray[Any]
#: A number, an array, a pandas Series or an xarray DataArray.
Values: TypeAlias = Any

T = TypeVar("T")
R = TypeVar("R")

_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
#: More threads than this buy little and multiply the working memory.
THREADS = min(_CORES, 8)

_this_thread = threading.local()


def in_threads(function: Callable[[T], R], items: Iterable[T], most: int = THREADS) -> Iterator[R]:
    """Map in order on up to `most` cores, with BLAS held to one thread and few results waiting.

    Called from one of its own threads it starts no more, since the cores are taken.
    """
    if getattr(_this_thread, "is_worker", False):
        yield from map(function, items)
        return

    with threadpool_limits(1, user_api="blas"):
        threads = min(THREADS, most)
        pool = ThreadPoolExecutor(threads, initializer=_mark_as_worker)
        waiting: deque[Future[R]] = deque()
        try:
            for item in items:
                waiting.append(pool.submit(copy_context().run, function, item))
                if len(waiting) > 2 * threads:
                    yield waiting.popleft().result()
            while waiting:
                yield waiting.popleft().result()
        finally:
            pool.shutdown(cancel_futures=True)


@contextmanager
def beside(function: Callable[..., R], *arguments: Any) -> Iterator[Future[R]]:
    """Call a function in another thread during this block, whose end waits for it."""
    with ThreadPoolExecutor(1, initializer=_mark_as_worker) as pool:
        future = pool.submit(copy_context().run, function, *arguments)
        yield future
        future.result()


def _mark_as_worker() -> None:
    _this_thread.is_worker = True


def blocks(length: int, size: int) -> list[slice]:
    """Slices of at most `size` that cover `length`."""
    return [slice(start, min(start + size, length)) for start in range(0, length, size)]
