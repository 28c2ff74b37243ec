"""Columns and stations of a table of days."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arguments import argument
from geosolar.errors import InputError
from geosolar.spatial.geography import brazilian_regions, elevation
from geosolar.spatial.places import COORDINATES, PLACE_WORDS

PLACE = [name for name in PLACE_WORDS if name != "station"]


def require(table: pd.DataFrame, columns: Iterable[str], purpose: str) -> None:
    """Stop, naming the columns, unless each has a value somewhere."""
    absent = [name for name in columns if name not in table or table[name].isna().all()]
    if not absent:
        return
    problem = f"{purpose} needs {' and '.join(absent)}, which the input lacks."
    if set(absent).isdisjoint(COORDINATES):
        option = argument("columns", dict.fromkeys(absent, "HEADER"))
        raise InputError(
            f"{problem} Add the column, or say which it is with {option}.", remedy={"columns": ...}
        )
    has_several = "station" in table and table["station"].nunique() > 1
    raise InputError(
        f"{problem} Give {argument('latitude')} and {argument('longitude')}, or a file of "
        f"coordinates with {argument('stations')}.",
        remedy=dict.fromkeys(["stations"] if has_several else COORDINATES, ...),
    )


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
