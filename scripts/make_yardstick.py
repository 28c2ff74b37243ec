"""Rebuild the accuracy yardstick from INMET's public yearly archives.

    geosolar download 2020-2024 -o archives
    python scripts/make_yardstick.py archives data-folder

Writes `daily_2020_2024.parquet`, `stations.csv` and `scored_days.parquet` in `data-folder/inmet`.
With GEOSOLAR_DATA set to `data-folder`, the benchmarks on INMET's stations then run.
"""

import argparse
import sys
from pathlib import Path

import pandas as pd

import geosolar
from geosolar import physics
from geosolar.files.output import new_file

YEARS = 2020, 2024
WEATHER = ["tmax", "tmin", "rs", "rain", "rh", "rhmax", "rhmin", "tdew", "wind"]
STATION = ["name", "state", "region", "latitude", "longitude", "altitude"]
#: In mid-Atlantic and in Antarctica.
OFF_THE_MAINLAND = ["A302", "C891"]


def daily_table(archives: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The days that have any value, without quality control, and their stations."""
    table = geosolar.read(sorted(archives.glob("*.zip")) or archives)
    table = table[table["date"].dt.year.between(*YEARS)].dropna(subset=WEATHER, how="all")
    stations = table.groupby("station", as_index=False)[STATION].last()
    return table[["station", "date", *WEATHER]].reset_index(drop=True), stations


def scored_days(daily: pd.DataFrame, stations: pd.DataFrame) -> pd.DataFrame:
    """The `station` and `date` of the days on which scores are taken."""
    days = daily.merge(stations, on="station")
    days = days[(days["tmax"] > days["tmin"]) & days["rs"].notna()]
    days = days[~days["station"].isin(OFF_THE_MAINLAND)]
    date = pd.to_datetime(days["date"]).dt
    ra = physics.extraterrestrial(days["latitude"], date.day_of_year)

    # A pyranometer is trusted for a half-year if its clearest days are near the clear-sky curve.
    share_of_clear_sky = days["rs"] / physics.clear_sky_fao(ra, days["altitude"])
    half_year = share_of_clear_sky.groupby([days["station"], date.year, date.month > 6])
    is_long = half_year.transform("size") >= 60
    is_level = half_year.transform("quantile", 0.95).between(0.82, 1.06)

    is_good = is_long & is_level & (days["rs"] / ra).between(0.03, 0.85)
    has_enough = is_good.groupby(days["station"]).transform("sum") >= 300
    return days.loc[is_good & has_enough, ["station", "date"]].reset_index(drop=True)


def main(archives: Path, output: Path) -> None:
    folder = output / "inmet"
    if folder.exists():
        sys.exit(f"{folder} already exists. Name a new folder.")
    daily, stations = daily_table(archives)
    scored = scored_days(daily, stations)

    with new_file(folder / "stations.csv") as path:
        stations.to_csv(path, index=False)
    for name, table in {"daily_2020_2024": daily, "scored_days": scored}.items():
        with new_file(folder / f"{name}.parquet") as path:
            pd.DataFrame(dict(table.items())).to_parquet(path, index=False)  # without attrs
    print(
        f"Wrote {len(daily):,} days at {len(stations)} stations to {folder}. "
        f"{len(scored):,} days at {scored['station'].nunique()} stations are scored."
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("archives", type=Path, help="the folder of the yearly zips")
    parser.add_argument("output", type=Path, help="the folder to write")
    try:
        main(**vars(parser.parse_args()))
    except geosolar.GeosolarError as error:
        sys.exit(f"Error: {error}")
