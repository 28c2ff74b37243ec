"""Columns and stations of a table of days."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.files.packed import row_blocks, shrink_text
from geosolar.spatial.geography import brazilian_regions, elevation
from geosolar.spatial.places import COORDINATES, PLACE_WORDS

PLACE = [name for name in PLACE_WORDS if name != "station"]


def require(table: pd.DataFrame, columns: Iterable[str], purpose: str) -> None:
    """Stop, naming the columns, unless each has a value somewhere."""
    if absent := [name for name in columns if name not in table or table[name].isna().all()]:
        remedy = (
            f"Add the column, or say which it is with {argument('columns', {absent[0]: 'HEADER'})}."
        )
        if set(absent) & set(COORDINATES):
            remedy = (
                f"Give {argument('latitude')} and {argument('longitude')}, or a file of "
                f"coordinates with {argument('stations')}."
            )
        raise InputError(f"{purpose} needs {' and '.join(absent)}, which the input lacks. {remedy}")


def distinct_rows(table: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """The different values that some columns take together, without a copy of the whole."""
    found = []
    for rows in row_blocks(table):
        block = table.iloc[rows]
        found.append(block.loc[_differs_from_above(block, columns), columns].drop_duplicates())
    return pd.concat(found).drop_duplicates()


def _differs_from_above(table: pd.DataFrame, columns: list[str]) -> Array:
    """Quickly rules out most rows of a table that is sorted by station."""
    differs = np.zeros(len(table), dtype=bool)
    differs[:1] = True
    for name in columns:
        if table[name].dtype.kind == "f":
            values = table[name].to_numpy(float, na_value=np.nan).view(np.int64)
        else:
            values = table[name].factorize()[0]
        differs[1:] |= values[1:] != values[:-1]
    return differs


def with_places(table: pd.DataFrame, stations: pd.DataFrame) -> pd.DataFrame:
    """Fill in the coordinates, names and altitudes that the table lacks. See `shrink_text`."""
    index, codes = table["station"].factorize(use_na_sentinel=False)
    index = index.astype(np.min_scalar_type(len(codes)))
    listed = stations.reindex([find_station(stations, str(code)) for code in codes])
    for name in listed.dropna(axis=1, how="all").columns:
        values = pd.Series(listed[name].to_numpy()[index], index=table.index)
        table[name] = table[name].where(table[name].notna(), values) if name in table else values
        del values  # before the next is made
        shrink_text(table, name)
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
