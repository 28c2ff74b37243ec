"""Each case beside its peer, in one run, with a check that their answers agree.

    python benchmarks/speed.py [kriging] [beside_gstools] [leave_one_out] [fitting] [reading]
                               [query]

With no argument it runs them all, which takes about five minutes on two cores.
"""

import json
import sys
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import gstools
import numpy as np
import pandas as pd
import rasterio
from common import chosen_parts, data, inmet, is_scored, show
from measure import Cost, of_command, of_function, of_program
from pykrige.ok import OrdinaryKriging
from rasterio.crs import CRS
from scipy.optimize import least_squares
from threadpoolctl import threadpool_limits

import geosolar
from geosolar import bundled
from geosolar.arrays import THREADS, blocks, in_threads
from geosolar.atlas.rasters import TILE
from geosolar.calibration.fitting import fit
from geosolar.models import Days, get_model
from geosolar.spatial.grid import Grid
from geosolar.spatial.kriging import Kriging
from geosolar.spatial.lattice import ERROR_BOUND, CellBlock, predict_cells
from geosolar.spatial.sphere import EARTH_RADIUS, KM_PER_DEGREE, unit_vectors
from geosolar.spatial.variogram import Variogram

STATIONS, SCALE_KM, NUGGET = 500, 800.0, 0.4
#: Its back end, and the cells that it is given at a time. It solves its system again for each.
PYKRIGE_WAYS = [*(("vectorized", chunk) for chunk in (1000, 5000, 20_000)), ("C", 5000)]
ROWS: list[dict] = []


def report(case: str, peer_name: str, ours: Cost, peer: Cost, gap: float, tolerance: float) -> None:
    if not gap <= tolerance:
        sys.exit(f"{case}: the answers differ from {peer_name}'s by {gap:g}, over {tolerance:g}.")
    ROWS.append(
        {"case": case, "peer": peer_name, "our s": ours.seconds, "peer s": peer.seconds}
        | {"times faster": peer.seconds / ours.seconds, "our MB": round(ours.megabytes)}
        | {"peer MB": round(peer.megabytes), "times less memory": peer.megabytes / ours.megabytes}
        | {"largest difference": f"{gap:.0e}"}
    )


def stations(columns: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Real stations with their A, B and C, scaled to unit variance."""
    table = pd.read_csv(bundled.CALIBRATION).dropna(subset="bc_a").sample(STATIONS, random_state=0)
    values = get_model("bc").to_kriging_space(table[["bc_a", "bc_b", "bc_c"]].to_numpy())[
        :, :columns
    ]
    return table["latitude"].to_numpy(), table["longitude"].to_numpy(), values / values.std(axis=0)


def our_system(latitude: np.ndarray, longitude: np.ndarray, values: np.ndarray) -> Kriging:
    variogram, ones = Variogram(SCALE_KM, NUGGET, np.eye(values.shape[1])), np.ones(len(values))
    return Kriging(unit_vectors(latitude, longitude), values, ones[:, None], variogram, ones)


def pykrige_system(
    latitude: np.ndarray, longitude: np.ndarray, values: np.ndarray
) -> OrdinaryKriging:
    parameters = {"psill": 1 - NUGGET, "nugget": NUGGET, "range": 3 * SCALE_KM / KM_PER_DEGREE}
    return OrdinaryKriging(
        longitude, latitude, values, "exponential", parameters, coordinates_type="geographic"
    )


def grid_of(side: int) -> Grid:
    """A square of 40° over Brazil, with `side` cells along each edge."""
    return Grid.covering((-74, -34, -34, 6), CRS.from_epsg(4326), 40 / side)


def cell_centres(side: int) -> tuple[np.ndarray, np.ndarray]:
    return grid_of(side).centres(*np.indices((side, side)).reshape(2, -1))


def as_map_does(columns: int, side: int) -> Callable:
    """By windows, through the lattice. Like the others, gives cells × (means, standard error)."""
    given, grid = stations(columns), grid_of(side)
    threadpool_limits(1, user_api="blas")  # as the command line does

    def places_at(rows: np.ndarray, across: np.ndarray) -> np.ndarray:
        return unit_vectors(*grid.centres(rows, across))

    def work() -> np.ndarray:
        system, result = our_system(*given), np.empty((side, side, columns + 1), np.float32)

        def krige(window: Any) -> None:
            rows, across = np.mgrid[window.toslices()].reshape(2, -1)
            cells = CellBlock(rows, across, places_at(rows, across), places_at)
            [(mean, variance)] = predict_cells([system], cells, np.ones((len(rows), 1)))
            values = np.column_stack([mean, np.sqrt(variance)])
            result[window.toslices()] = values.reshape(window.height, window.width, -1)

        list(in_threads(krige, grid.windows(TILE)))
        return result.reshape(side * side, -1)

    return work


def exactly(side: int) -> Callable:
    """At every cell, in double precision."""
    given = stations(1)

    def work() -> np.ndarray:
        targets = unit_vectors(*cell_centres(side))
        mean, variance = our_system(*given).predict(targets, np.ones((side**2, 1)))
        return np.column_stack([mean, np.sqrt(variance)])

    return work


def by_pykrige(columns: int, side: int, backend: str, chunk: int) -> Callable:
    """`chunk` cells at a time, on as many threads as ours."""
    latitude, longitude, values = stations(columns)
    threadpool_limits(1, user_api="blas")

    def work() -> np.ndarray:
        systems = [pykrige_system(latitude, longitude, column) for column in values.T]
        y, x = cell_centres(side)

        def krige(part: slice) -> np.ndarray:
            runs = [
                system.execute("points", x[part], y[part], backend=backend) for system in systems
            ]
            return np.column_stack([*(mean for mean, _ in runs), np.sqrt(runs[0][1])])

        return np.vstack(list(in_threads(krige, blocks(side**2, chunk))))

    return work


def by_gstools(side: int) -> Callable:
    latitude, longitude, values = stations(1)
    gstools.config.NUM_THREADS = THREADS

    def work() -> np.ndarray:
        model = gstools.Exponential(
            latlon=True, geo_scale=EARTH_RADIUS, var=1 - NUGGET, nugget=NUGGET, len_scale=SCALE_KM
        )
        peer = gstools.krige.Ordinary(model, (latitude, longitude), values[:, 0])
        mean, variance = peer(cell_centres(side), chunk_size=1000)
        return np.column_stack([mean, np.sqrt(variance)])

    return work


def largest_gap(ours: Cost, peer: Cost) -> float:
    return float(np.abs(ours.answer - peer.answer).max())


def report_kriging(case: str, peer_name: str, ours: Cost, peer: Cost, tolerance: float) -> None:
    """The difference is a share of the standard error."""
    gap = (np.abs(ours.answer - peer.answer) / peer.answer[:, -1:]).max()
    report(case, peer_name, ours, peer, float(gap), tolerance)


def kriging() -> None:
    peers = {way: of_function(by_pykrige, 1, 400, *way) for way in PYKRIGE_WAYS}
    for way, peer in peers.items():
        print(f"PyKrige {way}: {peer.seconds:.1f} s, {peer.megabytes:.0f} MB")
    fastest = min(peers, key=lambda way: peers[way].seconds)
    leanest = min(peers, key=lambda way: peers[way].megabytes)
    name = f"PyKrige {fastest[0]}, in chunks of {fastest[1]:,}"

    exact, default = of_function(exactly, 400), of_function(as_map_does, 1, 400)
    report_kriging("160,000 cells, exactly", name, exact, peers[fastest], 1e-6)
    report_kriging("160,000 cells", name, default, peers[fastest], ERROR_BOUND)
    report_kriging("160,000 cells", "PyKrige at its leanest", default, peers[leanest], ERROR_BOUND)
    for case, size in {"1,000,000 cells": (1, 1000), "A, B and C, 160,000 cells": (3, 400)}.items():
        ours, peer = of_function(as_map_does, *size), of_function(by_pykrige, *size, *fastest)
        report_kriging(case, name, ours, peer, ERROR_BOUND)


def beside_gstools() -> None:
    """It measures chords, not arcs, so it differs a little."""
    ours, peer = of_function(as_map_does, 1, 400), of_function(by_gstools, 400)
    report_kriging("160,000 cells", "GSTools", ours, peer, ERROR_BOUND)


def our_residuals() -> Callable:
    given = stations(1)
    return lambda: our_system(*given).residuals()[:, 0]


def closed_form_residuals() -> Callable:
    """Dubrule's (1983) formula on PyKrige's own matrix. PyKrige itself would refit each time."""
    latitude, longitude, values = stations(1)

    def work() -> np.ndarray:
        matrix = pykrige_system(latitude, longitude, values[:, 0])._get_kriging_matrix(STATIONS)
        inverse = np.linalg.inv(matrix)[:STATIONS, :STATIONS]
        return inverse @ values[:, 0] / np.diag(inverse)

    return work


def leave_one_out() -> None:
    ours, peer = of_function(our_residuals), of_function(closed_form_residuals)
    report(
        "Leave-one-out",
        "the same closed form on PyKrige's matrix",
        ours,
        peer,
        largest_gap(ours, peer),
        1e-6,
    )


def bristow_campbell(ours: bool) -> Callable:
    table = inmet()
    days, model = Days.from_table(table[is_scored(table)]), get_model("bc")
    rows = list(pd.Series(days.series).groupby(days.series).indices.values())
    parts = [(days.ra[own], days.dt[own], days.rs[own]) for own in rows]

    def residuals(v: np.ndarray, ra: np.ndarray, dt: np.ndarray, rs: np.ndarray) -> np.ndarray:
        return v[0] * ra * (1 - np.exp(-v[1] * dt ** v[2])) - rs

    def slopes(v: np.ndarray, ra: np.ndarray, dt: np.ndarray, _: np.ndarray) -> np.ndarray:
        power = dt ** v[2]
        left = ra * np.exp(-v[1] * power)
        by_b = v[0] * left * power
        return np.column_stack([ra - left, by_b, by_b * v[1] * np.log(np.maximum(dt, 1e-12))])

    def work() -> np.ndarray:
        start = [c.start for c in model.coefficients]
        if ours:
            fitted = fit(model, days, days.series, len(rows)).coefficients
        else:
            fitted = [
                least_squares(residuals, start, slopes, model.bounds, x_scale="jac", args=part).x
                for part in parts
            ]
        return np.array(
            [
                np.sqrt(np.mean(residuals(v, *part) ** 2))
                for v, part in zip(fitted, parts, strict=True)
            ]
        )

    return work


def fitting() -> None:
    ours, peer = of_function(bristow_campbell, True), of_function(bristow_campbell, False)
    worse = max(float((ours.answer - peer.answer).max()), 0)
    report(
        "Bristow-Campbell at all stations",
        "least_squares with its Jacobian",
        ours,
        peer,
        worse,
        1e-7,
    )


def our_days(folder: Path) -> Callable:
    return lambda: geosolar.read(folder).set_index(["station", "date"])[["tmax", "tmin", "rs"]]


def pandas_days(folder: Path) -> Callable:
    """What one would write by hand: no checks, and no rule for incomplete days."""

    def one(path: Path) -> pd.DataFrame:
        hours = pd.read_csv(path, sep=";", decimal=",", skiprows=8, encoding="latin-1")
        stamp = pd.to_datetime(hours["Data"] + hours["Hora UTC"], format="%Y/%m/%d%H%M UTC")
        groups = hours.groupby((stamp - pd.Timedelta(hours=4)).dt.floor("D").rename("date"))
        names = hours.columns
        rest = {"rain": names[2], "rh": names[15], "tdew": names[8], "wind": names[18]}
        return groups.agg(
            tmax=(names[9], "max"),
            tmin=(names[10], "min"),
            rs=(names[6], "sum"),
            rhmax=(names[13], "max"),
            rhmin=(names[14], "min"),
            **{k: (v, "sum" if k == "rain" else "mean") for k, v in rest.items()},
        )

    def work() -> pd.DataFrame:
        paths = sorted(folder.glob("**/*.CSV"))
        codes = [path.name.split("_")[3] for path in paths]
        days = pd.concat(in_threads(one, paths), keys=codes, names=["station"])
        return days.assign(rs=days["rs"] / 1000)[["tmax", "tmin", "rs"]]

    return work


def reading() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        zipfile.ZipFile(data() / "inmet/2023_minas_gerais.zip") as archive,
    ):
        archive.extractall(folder)
        ours, peer = of_function(our_days, Path(folder)), of_function(pandas_days, Path(folder))
    gap = (ours.answer - peer.answer).abs().max().max()
    report(
        "68 hourly files to days", "read_csv in threads", ours, peer, gap, 0.06
    )  # it sums night negatives


def query() -> None:
    ours = of_command("query", "--lat", -15.83, "--lon", -47.91, "--json", repeats=15)
    peer = of_program("-c", "import numpy, rasterio", repeats=15)
    with rasterio.open(bundled.ATLAS / "hs_kt.tif") as raster:
        gap = abs(next(raster.sample([(-47.91, -15.83)]))[0] - json.loads(ours.answer)["hs_kt"])
    report("`geosolar query`, whole process", "importing numpy and rasterio", ours, peer, gap, 1e-6)


if __name__ == "__main__":
    for part in chosen_parts(kriging, beside_gstools, leave_one_out, fitting, reading, query):
        part()
    show("Speed and memory", pd.DataFrame(ROWS).set_index("case"))
