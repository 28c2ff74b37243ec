"""The size of the chunks, and computing a few at a time on threads or on a cluster."""

import re
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, pairwise, product
from typing import Any

import dask
import dask.array
import numpy as np
from dask.base import get_scheduler
from dask.highlevelgraph import HighLevelGraph
from dask.local import get_sync
from dask.optimization import cull
from threadpoolctl import threadpool_limits

from geosolar.arguments import argument
from geosolar.arrays import THREADS, Array
from geosolar.atlas.dataset import extra
from geosolar.errors import GeosolarError, InputError
from geosolar.feedback import track

_MOST_DAYS = 366

# What the libraries take before any data, what a thread takes whatever its chunk, and what each
# cell-day of a chunk may cost on its way from the input to the output.
_BASE_BYTES, _THREAD_BYTES, _BYTES_PER_VALUE = 330e6, 45e6, 220
_SMALLEST_CHUNK, _LARGEST_CHUNK = 100_000, 4_000_000
_LEAST_BYTES = 500e6

#: A chunk's slice of each dimension.
Region = tuple[slice, ...]
#: Each variable's values in one chunk.
Chunk = dict[str, Array]


def chunk_shape(shape: tuple[int, ...], cells: int) -> tuple[int, int, int]:
    """The (days, rows, columns) of a chunk of at most `cells` values, in a cube of `shape`.

    It is long in time, because each chunk also reads the days on either side of it. In space it
    is square, or wider if the cube has too few rows for that.
    """
    all_days, all_rows, all_columns = shape
    days = min(all_days, _MOST_DAYS)

    square_side = int((cells / days) ** 0.5)
    width_with_all_rows = cells // (days * all_rows)
    columns = min(all_columns, max(square_side, width_with_all_rows, 1))
    rows = min(all_rows, max(cells // (days * columns), 1))
    return days, rows, columns


@dataclass(frozen=True)
class Budget:
    """How many chunks to compute at once, and how many cell-days each may hold."""

    at_once: int
    cells: int

    @classmethod
    def within(cls, memory_bytes: float, wanted_at_once: int) -> "Budget":
        spare = memory_bytes - _BASE_BYTES
        most = int(spare / (_THREAD_BYTES + _SMALLEST_CHUNK * _BYTES_PER_VALUE))
        at_once = min(wanted_at_once, most)
        cells = (spare / at_once - _THREAD_BYTES) / _BYTES_PER_VALUE
        return cls(at_once, int(min(cells, _LARGEST_CHUNK)))


@contextmanager
def workers(address: str | None, memory: str) -> Iterator[Budget]:
    """Compute on local threads, or on the cluster at `address`, within `memory` such as 2GB."""
    memory_bytes = _bytes(memory)
    if address is None:
        budget = Budget.within(memory_bytes, THREADS)
        with dask.config.set(num_workers=budget.at_once), threadpool_limits(1, user_api="blas"):
            yield budget
        return

    distributed = extra("distributed")
    try:
        client = distributed.Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{argument('scheduler', address)}: {error}. Give the address that `dask scheduler` "
            "printed."
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=60)
            yield Budget.within(memory_bytes, 2 * sum(client.nthreads().values()))
        except (distributed.KilledWorker, TimeoutError) as error:
            raise GeosolarError(
                f"The cluster failed: {error} Check its workers, or lower {argument('memory')}."
            ) from error


def _bytes(memory: str) -> float:
    match = re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*([MG])i?B?\s*", str(memory).replace(",", "."), re.I)
    size = float(match[1]) * {"M": 1e6, "G": 1e9}[match[2].upper()] if match else 0
    if size < _LEAST_BYTES:
        raise InputError(f"{argument('memory', memory)}: give 500MB or more, such as 2GB.")
    return size


def regions_of(chunks: tuple[tuple[int, ...], ...]) -> dict[tuple[int, ...], Region]:
    """Where each chunk lies, by its position. `chunks` has their sizes along each dimension.

    >>> regions_of(((2, 1),))
    {(0,): (slice(0, 2, None),), (1,): (slice(2, 3, None),)}
    """
    slices = [[slice(*ends) for ends in pairwise(accumulate(sizes, initial=0))] for sizes in chunks]
    return dict(zip(np.ndindex(*map(len, chunks)), product(*slices), strict=True))


def each_chunk(
    arrays: Mapping[str, dask.array.Array],
    at_once: int,
    label: str,
    then: Callable[[Region, Chunk], Any] = lambda region, chunk: chunk,
) -> Iterator[tuple[Region, Any]]:
    """Each region of arrays that are chunked alike, with what `then` makes of their values there.

    `at_once` threads each compute a chunk, or wait for Dask's cluster to do so, and call `then`.
    The chunks come as they are finished. `label` names the progress.
    """
    graph = dict(HighLevelGraph.merge(*(array.dask for array in arrays.values())))
    regions = regions_of(next(iter(arrays.values())).chunks)
    get = _scheduler()

    def compute(position: tuple[int, ...]) -> tuple[Region, Any]:
        keys = [(array.name, *position) for array in arrays.values()]
        values = get(cull(graph, keys)[0], keys)
        region = regions[position]
        return region, then(region, dict(zip(arrays, values, strict=True)))

    return track(_as_finished(compute, list(regions), at_once), label, len(regions))


def in_memory(array: dask.array.Array, at_once: int, label: str) -> Array:
    """The whole of a small array that takes long to compute."""
    whole = np.empty(array.shape, array.dtype)
    for region, chunk in each_chunk({"values": array}, at_once, label):
        whole[region] = chunk["values"]
    return whole


def _scheduler() -> Callable[..., Any]:
    """The cluster or other scheduler that Dask was given, or else the calling thread."""
    # Asking Dask when it has none would import the whole of `distributed`.
    chosen = get_scheduler() if dask.config.get("scheduler", None) else None
    return chosen or partial(get_sync, callbacks=())


def _as_finished(function: Callable[[Any], Any], items: list[Any], threads: int) -> Iterator[Any]:
    """One item more than there are `threads` is under way, so that none waits for the caller."""
    pool = ThreadPoolExecutor(threads)
    waiting = items[::-1]
    started: set[Future[Any]] = set()
    try:
        while waiting or started:
            while waiting and len(started) <= threads:
                started.add(pool.submit(function, waiting.pop()))
            finished = wait(started, return_when=FIRST_COMPLETED).done.pop()
            started.remove(finished)
            yield finished.result()
            del finished  # or its result would stay in memory during the next wait
    finally:
        # A thread may be waiting for a cluster that has no workers left.
        pool.shutdown(wait=False, cancel_futures=True)
