"""How time and memory grow with the job. Each figure is of a whole process.

    python benchmarks/growth.py [build] [tenfold] [fine] [cube]

With no argument it runs them all, which takes up to 40 minutes on two cores.
"""

import tempfile
from pathlib import Path

import dask.array
import numpy as np
import pandas as pd
import xarray
from common import chosen_parts, data, inmet, show
from measure import of_command

from geosolar import Atlas, bundled

ROWS: list[dict] = []


def run(case: str, *arguments: object) -> None:
    cost = of_command(*arguments, "--overwrite")
    ROWS.append({"case": case, "seconds": round(cost.seconds, 1), "MB": round(cost.megabytes)})


def build(folder: Path) -> None:
    weather = data() / "inmet/daily_2020_2024.parquet", "--stations", data() / "inmet/stations.csv"
    run(
        "`build` on the national table, with figures",
        "build",
        *weather,
        "--region",
        "brazil",
        "-o",
        folder / "a",
    )
    run("`map` of Brazil, with figures", "map", "-o", folder / "a")
    run(
        "`compare`, all temperature models",
        "compare",
        *weather,
        "--model",
        "temperature",
        "-o",
        folder / "c",
    )
    run("`fill` of the national table", "fill", *weather, "-o", folder / "f.parquet")
    run(
        "`summarize` of 5,572 municipalities",
        "summarize",
        data() / "regions/BR_Municipios_2021.shp",
        "-o",
        folder / "m.csv",
    )


def tenfold(folder: Path) -> None:
    random, atlas = np.random.default_rng(0), Atlas()
    cells = np.argwhere(np.isfinite(atlas.read("hs_kt")))

    def places(count: int) -> pd.DataFrame:
        rows, columns = (
            cells[random.integers(len(cells), size=count)] + random.uniform(-0.5, 0.5, (count, 2))
        ).T
        return pd.DataFrame(
            dict(zip(("latitude", "longitude"), atlas.grid.centres(rows, columns), strict=True))
        )

    table = pd.read_csv(bundled.CALIBRATION).dropna(subset="bc_a")
    weather = inmet().drop(columns=["name", "state", "region"])
    codes = weather["station"].unique()
    for times in (1, 10):
        # Stations anywhere in Brazil, each with the values of a real one nearby.
        spread = places(500 * times)
        gaps = (spread.to_numpy()[:, None] - table[list(spread)].to_numpy()) ** 2
        like = (gaps.sum(axis=2) * random.uniform(0.2, 1, gaps.shape[:2])).argmin(axis=1)
        spread.join(
            table[["hs_kt", "bc_a", "bc_b", "bc_c"]].iloc[like].reset_index(drop=True)
        ).to_parquet(folder / "t.parquet")
        run(
            f"`map`, {len(spread):,} stations",
            "map",
            folder / "t.parquet",
            "--region",
            "brazil",
            "--no-figures",
            "-o",
            folder / "a",
        )
    for times in (1, 10):
        weather[weather["station"].isin(codes[: 59 * times])].to_parquet(folder / "w.parquet")
        days = weather["station"].isin(codes[: 59 * times]).sum()
        run(
            f"`calibrate --model hs,bc`, {days:,} days",
            "calibrate",
            folder / "w.parquet",
            "--model",
            "hs,bc",
            "-o",
            folder / "t.csv",
        )
        run(
            f"`estimate`, {days:,} days",
            "estimate",
            folder / "w.parquet",
            "-o",
            folder / "e.parquet",
        )
    for times in (1, 10):
        places(50_000 * times).to_parquet(folder / "p.parquet")
        run(
            f"`query`, {50_000 * times:,} points",
            "query",
            folder / "p.parquet",
            "-o",
            folder / "q.parquet",
        )


def fine(folder: Path) -> None:
    run(
        "`map` of Brazil at 0.01°, all layers and figures",
        "map",
        "--resolution",
        0.01,
        "-o",
        folder / "a",
    )


def cube(folder: Path) -> None:
    """Ten years of 300 × 300 cells, a quarter of them on land: 2.6 GB against a cap of 0.6."""
    coords = {
        "time": pd.date_range("2001", periods=3652),
        "lat": np.linspace(-25, -10, 300),
        "lon": np.linspace(-43, -28, 300),
    }
    random = dask.array.random.default_rng(0)
    tmin, dt = (
        random.uniform(*ends, (3652, 300, 300), chunks=(50, -1, -1)).astype("float32")
        for ends in ((15, 22), (3, 15))
    )
    xarray.Dataset(
        {"tmax": (list(coords), tmin + dt), "tmin": (list(coords), tmin)}, coords
    ).to_netcdf(folder / "in.nc")
    size = (folder / "in.nc").stat().st_size / 1e9
    for model in ("bc", "auto"):
        options = "--model", model, "--memory", "600MB", "-o", folder / "rs.nc"
        run(
            f"`estimate --model {model} --memory 600MB`, {size:.1f} GB cube",
            "estimate",
            folder / "in.nc",
            *options,
        )


if __name__ == "__main__":
    for part in chosen_parts(build, tenfold, fine, cube):
        with tempfile.TemporaryDirectory() as scratch:
            part(Path(scratch))
    show("Growth", pd.DataFrame(ROWS).set_index("case"))
