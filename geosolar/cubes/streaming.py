"""Computing lazy arrays a chunk at a time, so that memory is bounded and progress can be shown."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import partial
from itertools import accumulate, pairwise, product
from typing import Any

import dask.array
import numpy as np
from dask.base import get_scheduler
from dask.highlevelgraph import HighLevelGraph
from dask.local import get_sync
from dask.optimization import cull

from geosolar.arrays import Array
from geosolar.feedback import track

#: A chunk's slice of each dimension.
Region = tuple[slice, ...]
#: Each variable's values in one chunk.
Chunk = dict[str, Array]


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
