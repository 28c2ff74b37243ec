"""What the benchmarks share: the real data, and tables in Markdown."""

import os
import sys
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import geosolar

warnings.simplefilter("ignore", geosolar.GeosolarWarning)


def data() -> Path:
    if not os.environ.get("GEOSOLAR_DATA"):
        sys.exit("Set GEOSOLAR_DATA to the folder of real data; see docs/data-sources.md.")
    return Path(os.environ["GEOSOLAR_DATA"])


def inmet() -> pd.DataFrame:
    folder = data() / "inmet"
    return geosolar.read(folder / "daily_2020_2024.parquet", stations=folder / "stations.csv")


def scored_days() -> pd.DataFrame:
    days = pd.read_parquet(data() / "inmet" / "scored_days.parquet")
    return days.assign(date=pd.to_datetime(days["date"]).astype("datetime64[s]"))


def is_scored(table: pd.DataFrame) -> np.ndarray:
    keys = ["station", "date"]
    return pd.MultiIndex.from_frame(table[keys]).isin(pd.MultiIndex.from_frame(scored_days()[keys]))


def errors(estimated: pd.Series, observed: pd.Series) -> dict[str, float]:
    error = (estimated - observed).dropna()
    return {"days": len(error), "RMSE": (error**2).mean() ** 0.5, "MBE": error.mean()}


def show(title: str, table: pd.DataFrame) -> None:
    def cell(value: object) -> str:
        if isinstance(value, float):
            return "" if np.isnan(value) else f"{value:.0f}" if value % 1 == 0 else f"{value:.3f}"
        return str(value)

    table = table.reset_index()
    print(f"\n## {title}\n\n| {' | '.join(map(str, table.columns))} |\n|{'---|' * table.shape[1]}")
    for row in table.itertuples(index=False):
        print(f"| {' | '.join(map(cell, row))} |", flush=True)


def chosen_parts(*parts: Callable) -> list[Callable]:
    """Those named on the command line, or else all."""
    named = {part.__name__: part for part in parts}
    if unknown := set(sys.argv[1:]) - set(named):
        sys.exit(f"Unknown: {', '.join(unknown)}. Choose from {', '.join(named)}.")
    return [named[name] for name in sys.argv[1:] or named]
