"""What can be decided only for a station's column as a whole: its unit, and its place."""

import numpy as np
import pandas as pd

from geosolar.feedback import some, warn
from geosolar.spatial.places import COORDINATES
from geosolar.spatial.sphere import chord_to_km, unit_vectors

#: Archives correct a station's coordinates by less than this. Further is another place.
MOVED_KM = 13.0
_LARGEST_FRACTION = 1.05
_SMALLEST_FRACTION = 0.02


def humidity_to_percent(table: pd.DataFrame, series: pd.Series, file: pd.Series) -> None:
    """Turn humidity written from 0 to 1 into per cent, for each series in each file as a whole."""
    converted: dict[str, list[str]] = {}
    for name in ("rh", "rhmax", "rhmin"):
        if name not in table or not (table[name] <= _LARGEST_FRACTION).any():
            continue
        has_low = series.isin(series[table[name] <= _LARGEST_FRACTION].unique()) | series.isna()
        groups = table[name][has_low].groupby(
            [series[has_low], file[has_low]], observed=True, dropna=False
        )
        # Zeros are a dead sensor, and a few wild values must not decide for the column.
        is_fraction = groups.transform("median") > _SMALLEST_FRACTION
        is_fraction &= groups.transform("quantile", 0.9) <= _LARGEST_FRACTION
        if is_fraction.any():
            is_fraction = is_fraction.reindex(table.index, fill_value=False)
            table[name] = table[name].mask(is_fraction, (100 * table[name]).round(6))
            converted[name] = list(series[is_fraction].unique())
    if converted:
        stations = dict.fromkeys(code for codes in converted.values() for code in codes)
        warn(
            f"{some(converted)} at {some(stations)}: the values run from 0 to 1, so they are "
            "taken as fractions and turned into per cent."
        )


def spread_places(table: pd.DataFrame) -> None:
    """Coordinates typed on some of a station's rows hold for the rest, if they never differ."""
    for name in (*COORDINATES, "altitude"):
        if name in table and table[name].isna().any() and table[name].notna().any():
            typed = table[["station", name]].dropna().drop_duplicates()
            only = typed.drop_duplicates("station", keep=False).set_index("station")[name]
            table[name] = table[name].fillna(table["station"][table[name].isna()].map(only))


def km_apart(first: pd.DataFrame, second: pd.DataFrame) -> np.ndarray:
    """Row by row, between two tables that have `latitude` and `longitude`."""
    here, there = (unit_vectors(part["latitude"], part["longitude"]) for part in (first, second))
    return chord_to_km(np.linalg.norm(here - there, axis=1))


def report_moves(table: pd.DataFrame, series: pd.Series) -> None:
    """Warn of each series whose rows lie at different places."""
    if not set(COORDINATES) <= set(table):
        return
    by_series = table[COORDINATES].groupby(series, sort=False)
    varies = (by_series.max() > by_series.min()).any(axis=1)
    if not varies.any():
        return
    rows = table[["date", *COORDINATES]].assign(series=series)
    rows = rows[series.isin(varies.index[varies])].dropna().sort_values("date", kind="stable")
    places = rows.drop_duplicates(["series", *COORDINATES], keep="last")
    latest = places.groupby("series")[COORDINATES].transform("last")
    places = places.assign(km=km_apart(places, latest))
    moved = places[places["km"] > MOVED_KM].drop_duplicates("series", keep="last")
    if len(moved):
        listed = (
            f"{row.series} ({row.km:,.0f} km, from {row.latitude:g}, {row.longitude:g} after "
            f"{row.date:%Y-%m-%d})"
            for row in moved.itertuples()
        )
        warn(
            f"The coordinates change at {some(listed, most=4)}. An estimate uses each row's own "
            "place, and everything else the latest. Correct them, or give each place its own code."
        )
