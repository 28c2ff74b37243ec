"""The station networks that the bundled models learn from. Needs GEOSOLAR_DATA."""

import os
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import geosolar
from geosolar.weather.quality import Screening
from geosolar.weather.reading import read_daily

ABROAD = (
    "uscrn",
    "knmi",
    "meteoswiss",
    "fluxnet",
    "taiwan",
    "argentina",
    "hong_kong",
    "icrisat",
    "irri",
)


def data() -> Path:
    if not os.environ.get("GEOSOLAR_DATA"):
        sys.exit("Set GEOSOLAR_DATA to the folder of real data; see docs/data-sources.md.")
    return Path(os.environ["GEOSOLAR_DATA"])


def network(name: str, **reading: object) -> pd.DataFrame:
    """The daily table of `inmet`, `brazil_sunshine` or one of those ABROAD."""
    files = {"inmet": "inmet/daily_2020_2024.parquet", "knmi": "knmi/daily_2010_2019.csv"}
    path = data() / files.get(name, f"networks/{name}/daily.parquet")
    return geosolar.read(path, stations=path.with_name("stations.csv"), **reading)


def screened(name: str) -> pd.DataFrame:
    """The network's days, with what fails quality control blanked."""
    screening = Screening.of(read_daily(network(name), {}), name, None, correct=False)
    days = screening.run().days
    rs = np.where(days.ra > 0, days.rs, np.nan)
    return screening.table.assign(tmax=days.tmax, tmin=days.tmin, rs=rs)
