"""Joining files into one table, and stations into pairs."""

import numpy as np
import pandas as pd

from geosolar.errors import InputError
from geosolar.feedback import some, warn
from geosolar.spatial.places import COORDINATES
from geosolar.spatial.sphere import distances, unit_vectors
from geosolar.weather.names import MEASURED
from geosolar.weather.table import require, stations_of

KEY = ["station", "date"]
_SAME = 0.051  # two files may round one value differently


def merge_duplicates(table: pd.DataFrame, origin: pd.Series, keep_repeats: bool) -> pd.DataFrame:
    """One row a station-day, each value from the first row that has it.

    `origin` names each row's file. With `keep_repeats`, rows repeated within a file all stay.
    """
    repeated = table.duplicated(KEY, keep=False) & table[KEY].notna().all(axis=1)
    if not repeated.any():
        return table
    twins = table[repeated]
    _report_conflicts(twins, origin[repeated], keep_repeats)
    keys = [twins[name] for name in KEY]
    if keep_repeats:
        keys.append(twins.groupby([*keys, origin[repeated]], observed=True).cumcount())
    groups = twins.groupby(keys, sort=False, observed=True)
    first = twins.index[groups.cumcount() == 0]
    merged = groups[[name for name in table if name not in KEY]].first().set_axis(first)
    merged[KEY] = twins.loc[first, KEY]
    return pd.concat([table[~repeated], merged[table.columns]]).sort_index().reset_index(drop=True)


def _report_conflicts(twins: pd.DataFrame, origin: pd.Series, keep_repeats: bool) -> None:
    numeric = twins.select_dtypes("number").columns
    groups = twins.groupby(KEY, observed=True)[[name for name in MEASURED if name in numeric]]
    differs = (groups.transform("max") - groups.transform("min")) > _SAME
    if (rows := differs.any(axis=1)).any():
        station, date = twins.loc[rows, KEY].iloc[0]
        same = (twins["station"] == station) & (twins["date"] == date)
        column = differs[same].iloc[0].idxmax()
        values = zip(twins.loc[same, column], origin[same], strict=True)
        kept = "Each row is served" if keep_repeats and origin.nunique() == 1 else "Kept the first"
        warn(
            f"{len(twins[rows].drop_duplicates(KEY))} station-days are given twice with "
            f"conflicting values (at {some(twins['station'][rows].unique())}), such as {station} "
            f"on {date:%Y-%m-%d}, {column}: {some(f'{v:g} in {file}' for v, file in values)}. "
            f"{kept}."
        )


def pair_stations(table: pd.DataFrame, within_km: float) -> pd.DataFrame:
    """Give each station that has no radiation that of the nearest which has, on shared days.

    `rs_station` names the source, so that validation can withhold the two together.
    """
    require(table, ["rs", *COORDINATES], "--pair-within")
    stations = stations_of(table).dropna(subset=COORDINATES)
    measured = table.dropna(subset="rs")
    donors = stations[stations.index.isin(measured["station"].unique())]
    takers = stations.drop(donors.index)
    if takers.empty:
        warn("--pair-within: every station has its own radiation, so none was paired.")
        return table
    here, there = (unit_vectors(s["latitude"], s["longitude"]) for s in (takers, donors))
    km = distances(here, there)
    donor_rows = measured.groupby("station", observed=True).indices
    rows_of = table.groupby("station", observed=True).indices
    carried = [name for name in ("rs", "hourly_flag") if name in table]
    table = table.assign(rs_station=pd.Series(None, index=table.index, dtype=object))
    pairs, alone = [], []
    for code, away in zip(takers.index, km, strict=True):
        rows = table.index[rows_of[code]]
        for donor in np.argsort(away)[: (away <= within_km).sum()]:
            source = measured.iloc[donor_rows[donors.index[donor]]].drop_duplicates("date")
            shared = source.set_index("date")[carried].reindex(table["date"][rows]).set_axis(rows)
            if count := shared["rs"].count():
                table.loc[rows, carried] = shared
                table.loc[rows, "rs_station"] = donors.index[donor]
                pairs.append(
                    f"{code} with {donors.index[donor]} ({away[donor]:.1f} km, {count} days)"
                )
                break
        else:
            alone.append(f"{code} (nearest {away.min(initial=np.inf):.1f} km)")
    if not pairs:
        raise InputError(
            f"--pair-within {within_km:g}: no radiation on the same days that near to "
            f"{some(alone)}. Widen the distance, or add files for the same period."
        )
    warn(f"Paired {some(pairs)}." + (f" No partner for {some(alone)}." if alone else ""))
    return table
