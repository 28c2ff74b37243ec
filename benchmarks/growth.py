"""How time and memory grow with the job. Each figure is of a whole process.

    python benchmarks/growth.py [days] [points_queried] [stations] [cells] [fifty_years] [others]

With no argument it runs them all.
"""

import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import xarray
from common import chosen_parts, data, show
from measure import Cost, of_command
from pyarrow.parquet import ParquetWriter

from geosolar import Atlas, bundled

#: Ten times the work may take so many times as long.
MOST_RATIO = 12
TENFOLD: list[dict] = []
SINGLE: list[dict] = []


def run(*arguments: object) -> Cost:
    return of_command(*arguments, "--overwrite")


def record_tenfold(case: str, sizes: list[int], costs: list[Cost]) -> None:
    ratio = costs[1].seconds / costs[0].seconds
    TENFOLD.append(
        {
            "case": f"{case}: {sizes[0]:,} and {sizes[1]:,}",
            "seconds": ", ".join(f"{cost.seconds:.1f}" for cost in costs),
            "ratio": f"{ratio:.1f}" + (f", over {MOST_RATIO}" if ratio > MOST_RATIO else ""),
            "peak MB": ", ".join(f"{cost.megabytes:.0f}" for cost in costs),
        }
    )


def record(case: str, cost: Cost) -> None:
    SINGLE.append(
        {"case": case, "seconds": f"{cost.seconds:.1f}", "peak MB": round(cost.megabytes)}
    )


def points(count: int) -> pd.DataFrame:
    """`latitude` and `longitude` anywhere on the bundled atlas, the same in every run."""
    random, atlas = np.random.default_rng(0), Atlas()
    on_map = np.argwhere(np.isfinite(atlas.read("hs_kt")))
    chosen = on_map[random.integers(len(on_map), size=count)]
    rows, columns = (chosen + random.uniform(-0.5, 0.5, (count, 2))).T
    latitude, longitude = atlas.grid.centres(rows, columns)
    return pd.DataFrame({"latitude": latitude, "longitude": longitude})


@cache
def national_table() -> pd.DataFrame:
    """INMET's days, each with its station's place: 17 columns."""
    table = pd.read_parquet(data() / "inmet/daily_2020_2024.parquet")
    table["date"] = pd.to_datetime(table["date"])
    return table.merge(pd.read_csv(data() / "inmet/stations.csv"), on="station")


def days(folder: Path) -> None:
    table = national_table()
    codes = table["station"].unique()
    sizes, fits, estimates = [], [], []
    for count in (59, 590):
        part = table[table["station"].isin(codes[:count])]
        part.to_parquet(folder / "w.parquet", index=False)
        sizes.append(len(part))
        fits.append(
            run("calibrate", folder / "w.parquet", "--model", "hs,bc", "-o", folder / "t.csv")
        )
        estimates.append(run("estimate", folder / "w.parquet", "-o", folder / "e.parquet"))
    record_tenfold("`calibrate --model hs,bc`, days", sizes, fits)
    record_tenfold("`estimate`, days", sizes, estimates)


def points_queried(folder: Path) -> None:
    sizes, costs = [50_000, 500_000], []
    for count in sizes:
        points(count).to_parquet(folder / "p.parquet")
        costs.append(run("query", folder / "p.parquet", "-o", folder / "q.parquet"))
    record_tenfold("`query`, points", sizes, costs)


def _map(table: Path, region: str, *options: object) -> Cost:
    output = table.with_name("atlas")
    return run("map", table, "--region", region, "--no-figures", "-o", output, *options)


def _made_up_stations(count: int) -> pd.DataFrame:
    """Stations anywhere in Brazil, each with the coefficients of a real one nearby."""
    real = pd.read_csv(bundled.CALIBRATION).dropna(subset="bc_a")
    places = points(count)
    gaps = ((places.to_numpy()[:, None] - real[list(places)].to_numpy()) ** 2).sum(axis=2)
    like = (gaps * np.random.default_rng(0).uniform(0.2, 1, gaps.shape)).argmin(axis=1)
    return places.join(real[["hs_kt", "bc_a", "bc_b", "bc_c"]].iloc[like].reset_index(drop=True))


def stations(folder: Path) -> None:
    sizes, costs = [500, 5000], []
    for count in sizes:
        _made_up_stations(count).to_parquet(folder / "t.parquet")
        costs.append(_map(folder / "t.parquet", "brazil"))
    record_tenfold("`map` of Brazil, stations", sizes, costs)


def _cube(rows: int, columns: int) -> xarray.Dataset:
    """A year of made-up temperatures, all on land."""
    coords = {
        "time": pd.date_range("2001", periods=365),
        "lat": np.linspace(-20, -10, rows),
        "lon": np.linspace(-54, -44, columns),
    }
    random, shape = np.random.default_rng(0), (365, rows, columns)
    tmin = random.uniform(15, 22, shape).astype("float32")
    tmax = tmin + random.uniform(3, 15, shape).astype("float32")
    return xarray.Dataset({"tmax": (list(coords), tmax), "tmin": (list(coords), tmin)}, coords)


def cells(folder: Path) -> None:
    _made_up_stations(500).to_parquet(folder / "t.parquet")
    sizes, costs = [], []
    for resolution in (0.032, 0.01):
        costs.append(_map(folder / "t.parquet", "MG", "--resolution", resolution))
        grid = Atlas(folder / "atlas").grid
        sizes.append(grid.height * grid.width)
    record_tenfold("`map` of Minas Gerais, cells", sizes, costs)

    sizes, costs = [], []
    for rows, columns in ((40, 25), (100, 100)):
        _cube(rows, columns).to_netcdf(folder / "in.nc")
        sizes.append(rows * columns)
        costs.append(run("estimate", folder / "in.nc", "-o", folder / "rs.nc"))
    record_tenfold("`estimate` on a year's cube, cells", sizes, costs)


def years_at_600_stations() -> Iterator[pd.DataFrame]:
    """1975 to 2024, a year at a time and sorted by date. Each station repeats its real days."""
    table = national_table()
    rows_of = list(table.groupby("station").indices.values())
    rows_of = [rows_of[number % len(rows_of)] for number in range(600)]
    codes = np.array([f"S{number:03}" for number in range(600)], dtype=object)
    for year in range(1975, 2025):
        dates = pd.date_range(f"{year}-01-01", f"{year}-12-31")
        day = (dates - pd.Timestamp("1975-01-01")).days.to_numpy()
        rows = np.column_stack([own[day % len(own)] for own in rows_of]).ravel()
        yield table.iloc[rows].assign(station=np.tile(codes, len(dates)), date=dates.repeat(600))


def fifty_years(folder: Path) -> None:
    schema = pa.Schema.from_pandas(national_table(), preserve_index=False)
    with ParquetWriter(folder / "w.parquet", schema) as writer:
        for year in years_at_600_stations():
            writer.write_table(pa.Table.from_pandas(year, schema, preserve_index=False))
    cost = run("estimate", folder / "w.parquet", "-o", folder / "e.parquet")
    record("`estimate`, 50 years at 600 stations (11 million rows)", cost)


def others(folder: Path) -> None:
    weather = data() / "inmet/daily_2020_2024.parquet", "--stations", data() / "inmet/stations.csv"
    cost = run("compare", *weather, "--model", "temperature", "-o", folder / "c")
    record("`compare`, all temperature models", cost)
    record("`fill` of the national table", run("fill", *weather, "-o", folder / "f.parquet"))
    cost = run("summarize", data() / "regions/BR_Municipios_2021.shp", "-o", folder / "m.csv")
    record("`summarize` of 5,572 municipalities", cost)


if __name__ == "__main__":
    for part in chosen_parts(days, points_queried, stations, cells, fifty_years, others):
        with tempfile.TemporaryDirectory() as scratch:
            part(Path(scratch))
    for title, rows in (("Ten times the work", TENFOLD), ("Whole jobs", SINGLE)):
        if rows:
            show(title, pd.DataFrame(rows).set_index("case"))
