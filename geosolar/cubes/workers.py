"""The threads or the cluster that compute a cube, and how much each may hold."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import dask
from threadpoolctl import threadpool_limits

from geosolar.arguments import argument
from geosolar.arrays import THREADS
from geosolar.atlas.dataset import extra
from geosolar.errors import GeosolarError, InputError

# What the libraries take before any data, what a thread takes whatever its chunk, and what each
# cell-day of a chunk may cost on its way from the input to the output.
_BASE_BYTES, _THREAD_BYTES, _BYTES_PER_VALUE = 330e6, 45e6, 220
_SMALLEST_CHUNK, _LARGEST_CHUNK = 100_000, 4_000_000
_LEAST_BYTES = 500e6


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
