"""The size of the chunks, and computing a few at a time on threads or on a cluster."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import dask
import dask.array
import numpy as np
from threadpoolctl import threadpool_limits

from geosolar.arguments import argument
from geosolar.arrays import THREADS, Array, blocks
from geosolar.errors import GeosolarError, InputError
from geosolar.feedback import track
from geosolar.spatial.extras import extra

_MOST_DAYS = 366

# What the libraries take before any data, what a thread takes whatever its chunk, and what each
# cell-day of a chunk may cost on its way from the input to the output.
_BASE_BYTES, _THREAD_BYTES, _BYTES_PER_VALUE = 330e6, 45e6, 220
_SMALLEST_CHUNK, _LARGEST_CHUNK = 100_000, 4_000_000
_LEAST_BYTES = 500e6
#: The chunks in a batch, for each that is computed at once. With more, threads wait less for a
#: batch's last chunk, but more results are held.
_BATCH = 4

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
            "printed, or leave it out.",
            remedy={"scheduler": None},
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=60)
            yield Budget.within(memory_bytes, 2 * sum(client.nthreads().values()))
        except (distributed.KilledWorker, TimeoutError) as error:
            raise GeosolarError(
                f"The cluster failed: {error} Check its workers, or lower {argument('memory')}.",
                remedy={"memory": ...},
            ) from error


def _bytes(memory: str) -> float:
    match = re.fullmatch(r"\s*(\d+(?:\.\d+)?)\s*([MG])i?B?\s*", str(memory).replace(",", "."), re.I)
    size = float(match[1]) * {"M": 1e6, "G": 1e9}[match[2].upper()] if match else 0
    if size < _LEAST_BYTES:
        raise InputError(
            f"{argument('memory', memory)}: give 500MB or more, such as 2GB.",
            remedy={"memory": "2GB"},
        )
    return size


def each_chunk(
    arrays: Mapping[str, dask.array.Array],
    at_once: int,
    label: str,
    then: Callable[[Region, Chunk], Any] = lambda region, chunk: chunk,
) -> Iterator[tuple[Region, Any]]:
    """Each region of arrays that are chunked alike, with what `then` makes of their values there.

    Dask computes a batch of chunks, `then` included, and is idle while the caller takes them. So
    only one batch is in memory, and the caller may use a library that is not safe among threads.
    `label` names the progress.
    """
    first = next(iter(arrays.values()))
    meta = np.empty((0,) * first.ndim, object)
    finished = dask.array.map_blocks(
        _finish, *arrays.values(), names=list(arrays), then=then, meta=meta
    )
    return track(_in_batches(finished, _BATCH * at_once), label, finished.npartitions)


def _finish(
    *values: Array,
    names: list[str],
    then: Callable[[Region, Chunk], Any],
    block_info: Any = None,
) -> tuple[Region, Any]:
    """Dask gives `block_info`, which says where the chunk lies."""
    region = tuple(slice(*ends) for ends in block_info[0]["array-location"])
    return region, then(region, dict(zip(names, values, strict=True)))


def _in_batches(array: dask.array.Array, size: int) -> Iterator[Any]:
    """The value of each chunk, `size` at a time.

    Dask searches the whole of a graph for each batch, so a graph has as few spans as fill one.
    """
    spans = array.numblocks[0]
    tiles = array.npartitions // spans
    for some_spans in blocks(spans, max(size // tiles, 1)):
        tasks = array.blocks[some_spans].to_delayed().ravel()
        for batch in blocks(len(tasks), size):
            yield from dask.compute(*tasks[batch])


def in_memory(array: dask.array.Array, at_once: int, label: str) -> Array:
    """The whole of a small array that takes long to compute."""
    whole = np.empty(array.shape, array.dtype)
    for region, chunk in each_chunk({"values": array}, at_once, label):
        whole[region] = chunk["values"]
    return whole
