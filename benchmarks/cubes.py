"""Two made-up cubes, and a run on a Dask cluster that loses a worker.

    python benchmarks/cubes.py

It takes about a minute on two cores, and fails if a cluster's numbers are not the plain run's.
"""

import os
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import dask.array
import numpy as np
import pandas as pd
import psutil
import xarray
from common import show
from distributed import Client, LocalCluster
from measure import of_command

TEN_YEARS = 3652
#: South, north, west and east, in central Brazil.
LAND = (-20, -10, -55, -45)


def partly_at_sea(folder: Path) -> Path:
    """Ten years of 300 × 300 cells, of which 76% are off the atlas: 2.6 GB."""
    return _write(folder / "partly_at_sea.nc", TEN_YEARS, 300, (-25, -10, -43, -28))


def on_land(folder: Path, side: int = 130) -> Path:
    """Ten years of `side` × `side` cells, all on the atlas: 0.5 GB by default."""
    return _write(folder / "on_land.nc", TEN_YEARS, side, LAND)


def _write(path: Path, days: int, side: int, bounds: tuple[float, ...]) -> Path:
    south, north, west, east = bounds
    coords = {
        "time": pd.date_range("2001", periods=days),
        "lat": np.linspace(south, north, side),
        "lon": np.linspace(west, east, side),
    }
    random = dask.array.random.default_rng(0)
    tmin, dt = (
        random.uniform(*ends, (days, side, side), chunks=(50, -1, -1)).astype("float32")
        for ends in ((15, 22), (3, 15))
    )
    variables = {"tmax": (list(coords), tmin + dt), "tmin": (list(coords), tmin)}
    xarray.Dataset(variables, coords).to_netcdf(path)
    return path


def estimate(cube: Path, output: Path, *options: str) -> float:
    """The seconds that the whole command takes."""
    return of_command("estimate", cube, "--memory", "600MB", "-o", output, *options).seconds


def estimate_losing_a_worker(cube: Path, output: Path, client: Client) -> float:
    """One worker is killed while it is estimating, once it has done some chunks of this run."""
    address, process = next(iter(client.run(os.getpid).items()))

    def estimating(dask_worker) -> set[str]:
        keys = [str(task.key) for task in dask_worker.state.executing]
        return {key for key in keys if "estimate_tile" in key}

    with ThreadPoolExecutor(1) as pool:
        run = pool.submit(estimate, cube, output, "--scheduler", client.scheduler.address)
        seen: set[str] = set()
        while not run.done() and len(seen) < 4:
            time.sleep(0.2)
            seen |= client.run(estimating, workers=[address])[address]
        if run.done():
            sys.exit(f"The run ended in {run.result():.1f} s, before a worker could be killed.")
        psutil.Process(process).kill()
        return run.result()


def require_equal(output: Path, expected: Path, within: float) -> None:
    with xarray.open_dataset(output) as ours, xarray.open_dataset(expected) as plain:
        xarray.testing.assert_allclose(ours, plain, rtol=0, atol=within)


def main(folder: Path) -> None:
    cube = on_land(folder, side=50)
    plain, whole, broken = (folder / f"{name}.nc" for name in ("plain", "whole", "broken"))
    seconds = {"Local threads": estimate(cube, plain)}

    # Dask has its workers give back every page that they free, which doubles their time.
    dask.config.set({"distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None})
    on_loopback = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, silence_logs=50, **on_loopback) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        seconds["Two workers"] = estimate(cube, whole, "--scheduler", cluster.scheduler_address)
        seconds["Two workers, one killed"] = estimate_losing_a_worker(cube, broken, client)

    require_equal(whole, plain, within=1e-4)  # other chunks, and so other rounding
    require_equal(broken, whole, within=0)
    table = pd.Series(seconds, name="seconds").round(1).rename_axis("run").to_frame()
    show("`auto` on ten years of 50 × 50 cells, with equal numbers in each run", table)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
