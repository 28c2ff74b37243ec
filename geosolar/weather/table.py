"""The daily table: one row a station-day, with each station's place on every row."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from geosolar.errors import InputError
from geosolar.feedback import some, warn
from geosolar.spatial.geography import brazilian_regions, elevation
from geosolar.spatial.places import COORDINATES, PLACE_WORDS
from geosolar.spatial.sphere import unit_vectors

PLACE = [name for name in PLACE_WORDS if name != "station"]


def require(table: pd.DataFrame, columns: Iterable[str], purpose: str) -> None:
    """Stop, naming the columns, unless each has a value somewhere."""
    if absent := [name for name in columns if name not in table or table[name].isna().all()]:
        remedy = "Add the column, or say which it is with --columns NAME=HEADER."
        if set(absent) & set(COORDINATES):
            remedy = "Give --lat and --lon, or a file of coordinates with --stations."
        raise InputError(f"{purpose} needs {' and '.join(absent)}, which the input lacks. {remedy}")


def with_places(table: pd.DataFrame, stations: pd.DataFrame) -> pd.DataFrame:
    """Fill in the coordinates, names and altitudes that the table lacks."""
    index, codes = table["station"].factorize(use_na_sentinel=False)
    listed = stations.reindex([find_station(stations, str(code)) for code in codes])
    for name in listed.dropna(axis=1, how="all").columns:
        values = pd.Series(listed[name].to_numpy()[index], index=table.index)
        table[name] = table[name].where(table[name].notna(), values) if name in table else values
    return table


def find_station(stations: pd.DataFrame, code: str) -> Any:
    """A code as the list spells it. Spreadsheets drop leading zeros, and people change case."""
    if code in stations.index:
        return code
    same = stations.index.str.casefold().str.lstrip("0") == code.casefold().lstrip("0")
    if not same.any() and "name" in stations:
        same = (stations["name"].astype("string").str.casefold() == code.casefold()).fillna(False)
    return stations.index[same][0] if same.sum() == 1 else None


def stations_of(table: pd.DataFrame) -> pd.DataFrame:
    """Each station's latest place, indexed by code in order of first appearance."""
    columns = [name for name in (*PLACE, "rs_station") if name in table]
    return table.groupby("station", sort=False, observed=True)[columns].last()


def as_network(table: pd.DataFrame, purpose: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Days sorted by station and date, and their stations, each at one place with an altitude."""
    require(table, ["date", *COORDINATES], purpose)
    if (nameless := table["station"].isna() | table["date"].isna()).any():
        warn(f"Left out {nameless.sum()} rows that have no station or no date.")
        table = table[~nameless]
    if pd.MultiIndex.from_frame(table[["station", "date"]]).is_monotonic_increasing:
        table = table.copy(deep=False)
        table.index = pd.RangeIndex(len(table))
    else:
        table = table.sort_values(["station", "date"], ignore_index=True)
    stations = stations_of(table)
    if (lost := stations[COORDINATES].isna().any(axis=1)).any():
        warn(f"Left out for want of coordinates (see --stations): {some(stations.index[lost])}.")
        stations = stations[~lost].copy()
        table = table[table["station"].isin(stations.index)].reset_index(drop=True)
    index = stations.index.get_indexer(table["station"])
    places = unit_vectors(stations["latitude"], stations["longitude"])
    given = unit_vectors(table["latitude"], table["longitude"])
    if (moved := np.linalg.norm(given - places[index], axis=1) > 0.002).any():  # about 13 km
        warn(f"The coordinates change at {some(table['station'][moved].unique())}; using the last.")
    fill_altitudes(stations)
    for name in (*COORDINATES, "altitude"):
        table[name] = stations[name].to_numpy()[index]
    return table, stations


def fill_altitudes(places: pd.DataFrame, dem: Any = None) -> None:
    """Take the altitudes that a table lacks from the elevation grid."""
    altitude = np.array(places.get("altitude", np.full(len(places), np.nan)), dtype=float)
    if (unknown := np.isnan(altitude)).any():
        latitude, longitude = places[COORDINATES].to_numpy(float)[unknown].T
        altitude[unknown] = elevation(latitude, longitude, dem)
    places["altitude"] = altitude


def regions_of(stations: pd.DataFrame) -> pd.Series:
    """The stations' own `region`; without that column, Brazil's five regions."""
    if "region" in stations and stations["region"].notna().any():
        return stations["region"]
    latitude, longitude = stations[["latitude", "longitude"]].to_numpy(float).T
    return pd.Series(brazilian_regions(latitude, longitude), stations.index)
