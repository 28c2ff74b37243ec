"""Each case beside its peer, in one run, with a check that their answers agree.

    python benchmarks/speed.py [kriging] [leave_one_out] [fitting] [reading] [query]

With no argument it runs them all, which takes five to ten minutes on two cores.
"""

import json
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

import gstools
import numpy as np
import pandas as pd
import rasterio
from common import chosen_parts, data, inmet, is_scored, show
from measure import Cost, of_command, of_function, of_program
from pykrige.ok import OrdinaryKriging
from scipy.optimize import least_squares

import geosolar
from geosolar import bundled
from geosolar.calibration.fitting import fit
from geosolar.models import Days, get_model
from geosolar.spatial.kriging import Kriging
from geosolar.spatial.sphere import EARTH_RADIUS, KM_PER_DEGREE, unit_vectors
from geosolar.spatial.variogram import Variogram

STATIONS, SIDE, SCALE_KM, NUGGET = 500, 400, 800.0, 0.4
LATITUDES, LONGITUDES = np.linspace(-33.95, 5.95, SIDE), np.linspace(-73.95, -34.05, SIDE)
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


def our_grid(columns: int) -> Callable:
    given = stations(columns)

    def work() -> np.ndarray:
        targets = unit_vectors(*np.meshgrid(LATITUDES, LONGITUDES, indexing="ij")).reshape(-1, 3)
        # Single precision, as `map` uses for its float32 rasters.
        mean, variance = our_system(*given).predict(
            targets, np.ones((SIDE**2, 1)), dtype=np.float32
        )
        return np.column_stack([mean, np.sqrt(variance)])

    return work


def pykrige_grid(columns: int, backend: str) -> Callable:
    latitude, longitude, values = stations(columns)

    def work() -> np.ndarray:
        runs = [
            pykrige_system(latitude, longitude, z).execute(
                "grid", LONGITUDES, LATITUDES, backend=backend
            )
            for z in values.T
        ]
        return np.column_stack(
            [*(np.ravel(mean) for mean, _ in runs), np.sqrt(np.ravel(runs[0][1]))]
        )

    return work


def gstools_grid() -> Callable:
    latitude, longitude, values = stations(1)

    def work() -> np.ndarray:
        model = gstools.Exponential(
            latlon=True, geo_scale=EARTH_RADIUS, var=1 - NUGGET, nugget=NUGGET, len_scale=SCALE_KM
        )
        peer = gstools.krige.Ordinary(model, (latitude, longitude), values[:, 0])
        mean, variance = peer.structured((LATITUDES, LONGITUDES), chunk_size=1000)
        return np.column_stack([mean.ravel(), np.sqrt(variance.ravel())])

    return work


def largest_gap(ours: Cost, peer: Cost) -> float:
    return float(np.abs(ours.answer - peer.answer).max())


def kriging() -> None:
    ours = of_function(our_grid, 1)
    peers = {
        backend: of_function(pykrige_grid, 1, backend) for backend in ("vectorized", "C", "loop")
    }
    for backend, peer in peers.items():
        report(
            "One layer with standard error",
            f"PyKrige {backend}",
            ours,
            peer,
            largest_gap(ours, peer),
            1e-4,
        )
    peer = of_function(gstools_grid)  # it measures chords, not arcs, so it differs a little
    report("One layer with standard error", "GSTools", ours, peer, largest_gap(ours, peer), 0.02)
    best = min(peers, key=lambda backend: peers[backend].seconds)
    three, peer = of_function(our_grid, 3), of_function(pykrige_grid, 3, best)
    report(
        "A, B and C with standard errors",
        f"3 × PyKrige {best}",
        three,
        peer,
        largest_gap(three, peer),
        1e-4,
    )

    square, times = np.ones((3000, 3000), np.float32), []
    for _ in range(5):
        start = time.perf_counter()
        square @ square
        times.append(time.perf_counter() - start)
    peak, useful = 2 * 3000**3 / min(times) / 1e9, STATIONS**2 * SIDE**2 / ours.seconds / 1e9
    print(
        f"Kriging does {useful:.0f} GFLOP/s of triangular multiplies: {useful / peak:.0%} of this "
        f"machine's {peak:.0f} in float32."
    )


def our_residuals() -> Callable:
    given = stations(1)
    return lambda: our_system(*given).residuals()[:, 0]


def pykrige_residuals() -> Callable:
    latitude, longitude, values = stations(1)

    def one(i: int) -> float:
        rest = (np.delete(column, i) for column in (latitude, longitude, values[:, 0]))
        return (
            values[i, 0]
            - pykrige_system(*rest).execute("points", longitude[[i]], latitude[[i]])[0][0]
        )

    return lambda: np.array([one(i) for i in range(STATIONS)])


def leave_one_out() -> None:
    ours, peer = of_function(our_residuals), of_function(pykrige_residuals)
    report("Leave-one-out", "refitting PyKrige", ours, peer, largest_gap(ours, peer), 1e-6)


def bristow_campbell(ours: bool) -> Callable:
    table = inmet()
    days, model = Days.from_table(table[is_scored(table)]), get_model("bc")
    rows = list(pd.Series(days.series).groupby(days.series).indices.values())
    parts = [(days.ra[own], days.dt[own], days.rs[own]) for own in rows]

    def residuals(v: np.ndarray, ra: np.ndarray, dt: np.ndarray, rs: np.ndarray) -> np.ndarray:
        return v[0] * ra * (1 - np.exp(-v[1] * dt ** v[2])) - rs

    def work() -> np.ndarray:
        start = [c.start for c in model.coefficients]
        if ours:
            fitted = fit(model, days, days.series, len(rows)).coefficients
        else:
            fitted = [
                least_squares(residuals, start, bounds=model.bounds, args=part).x for part in parts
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
    report("Bristow-Campbell at all stations", "least_squares loop", ours, peer, worse, 1e-7)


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
        days = pd.concat(
            {path.stem: one(path) for path in sorted(folder.iterdir())}, names=["station"]
        )
        return days.assign(rs=days["rs"] / 1000)[["tmax", "tmin", "rs"]]

    return work


def reading() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        zipfile.ZipFile(data() / "inmet/2023_minas_gerais.zip") as archive,
    ):
        for number, name in enumerate(np.resize(archive.namelist(), 570)):
            text = archive.read(name).replace(name.split("_")[3].encode(), b"X%03d" % number, 1)
            (Path(folder) / f"X{number:03}.CSV").write_bytes(text)
        ours, peer = of_function(our_days, Path(folder)), of_function(pandas_days, Path(folder))
    gap = (ours.answer - peer.answer).abs().max().max()
    report(
        "570 hourly files to days", "read_csv loop", ours, peer, gap, 0.06
    )  # it sums night negatives


def query() -> None:
    ours = of_command("query", "--lat", -15.83, "--lon", -47.91, "--json", repeats=15)
    peer = of_program("-c", "import numpy, rasterio", repeats=15)
    with rasterio.open(bundled.ATLAS / "hs_kt.tif") as raster:
        gap = abs(next(raster.sample([(-47.91, -15.83)]))[0] - json.loads(ours.answer)["hs_kt"])
    report("`geosolar query`, whole process", "importing numpy and rasterio", ours, peer, gap, 1e-6)


if __name__ == "__main__":
    for part in chosen_parts(kriging, leave_one_out, fitting, reading, query):
        part()
    show("Speed and memory", pd.DataFrame(ROWS).set_index("case"))
