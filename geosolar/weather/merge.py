"""Joining files into one table, and stations into pairs."""

import numpy as np
import pandas as pd

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import some, warn
from geosolar.spatial.places import COORDINATES
from geosolar.spatial.sphere import distances, unit_vectors
from geosolar.weather.names import MEASURED
from geosolar.weather.table import require, stations_of

#: The column that holds each row's series while a table is read. No header can have its name.
SERIES = "\0series"
KEY = [SERIES, "date"]
_SAME = 0.051  # two files may round one value differently


def merge_duplicates(table: pd.DataFrame, file: pd.Series, keep_repeats: bool) -> pd.DataFrame:
    """One row a station-day, each value from the first row that has it.

    `file` names each row's file. With `keep_repeats`, rows repeated within a file all stay.
    """
    repeated = repeated_days(table[SERIES], table["date"])
    if not repeated.any():
        return table
    twins = table[repeated]
    _report_conflicts(twins, file[repeated], keep_repeats)
    if keep_repeats and file[repeated].nunique() == 1:
        return table
    keys = [twins[name] for name in KEY]
    if keep_repeats:
        keys.append(twins.groupby([*keys, file[repeated]], observed=True).cumcount())
    groups = twins.groupby(keys, sort=False, observed=True)
    first = twins.index[groups.cumcount() == 0]
    merged = groups[[name for name in table if name not in KEY]].first().set_axis(first)
    merged[KEY] = twins.loc[first, KEY]
    return pd.concat([table[~repeated], merged[table.columns]]).sort_index().reset_index(drop=True)


def repeated_days(series: pd.Series, dates: pd.Series) -> Array:
    """The rows that share their series and date with another, and lack neither."""
    number = series.factorize()[0]
    is_known = (number >= 0) & dates.notna().to_numpy()
    keys = number * 2**32 + dates.to_numpy().astype("datetime64[D]").view(np.int64)
    in_order = np.sort(keys[is_known])
    twice = in_order[1:][in_order[1:] == in_order[:-1]]
    return is_known & np.isin(keys, twice)


def conflicting(twins: pd.DataFrame, keys: pd.DataFrame) -> pd.DataFrame:
    """For each measured column: whether the rows that share a row's `keys` disagree in it."""
    numeric = twins.select_dtypes("number").columns
    measured = twins[[name for name in MEASURED if name in numeric]]
    groups = measured.groupby([column for _, column in keys.items()], observed=True)
    return groups.transform("max") - groups.transform("min") > _SAME


def _report_conflicts(twins: pd.DataFrame, file: pd.Series, keep_repeats: bool) -> None:
    differs = conflicting(twins, twins[KEY])
    rows = differs.any(axis=1)
    if not rows.any():
        return
    station, date = twins.loc[rows, KEY].iloc[0]
    same = (twins[SERIES] == station) & (twins["date"] == date)
    column = differs[same].iloc[0].idxmax()
    values = zip(twins.loc[same, column], file[same], strict=True)
    within_one_file = keep_repeats and file[same].nunique() == 1
    outcome = "Each such row is served on its own" if within_one_file else "Kept the first"
    warn(
        f"{len(twins[rows].drop_duplicates(KEY))} station-days are given twice with "
        f"conflicting values (at {some(twins[SERIES][rows].unique())}), such as {station} "
        f"on {date:%Y-%m-%d}, {column}: {some(f'{v:g} in {name}' for v, name in values)}. "
        f"{outcome}. If a column tells them apart, name it with {argument('by')}."
    )


def pair_stations(table: pd.DataFrame, within_km: float) -> pd.DataFrame:
    """Give each station that has no radiation that of the nearest which has, on shared days.

    `rs_station` names the source, so that validation can withhold the two together.
    """
    require(table, ["rs", *COORDINATES], argument("pair_within"))
    stations = stations_of(table).dropna(subset=COORDINATES)
    measured = table.dropna(subset="rs")
    donors = stations[stations.index.isin(measured["station"].unique())]
    takers = stations.drop(donors.index)
    if takers.empty:
        warn(f"{argument('pair_within')}: every station has its own radiation, so none was paired.")
        return table
    here, there = (unit_vectors(s["latitude"], s["longitude"]) for s in (takers, donors))
    km = distances(here, there)
    donor_rows = measured.groupby("station", observed=True).indices
    rows_of = table.groupby("station", observed=True).indices
    carried = [name for name in ("rs", "rs_origin", "rs_measured", "hourly_flag") if name in table]
    table = table.assign(rs_station=pd.Series(None, index=table.index, dtype=object))
    pairs, unpaired = [], []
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
            unpaired.append(f"{code} (nearest {away.min(initial=np.inf):.1f} km)")
    if not pairs:
        raise InputError(
            f"{argument('pair_within', within_km)}: no radiation on the same days that near "
            f"to {some(unpaired)}. Widen the distance, or add files for the same period."
        )
    warn(f"Paired {some(pairs)}." + (f" No partner for {some(unpaired)}." if unpaired else ""))
    return table
