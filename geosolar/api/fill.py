"""`fill`."""

import numpy as np
import pandas as pd

from geosolar.api.estimate import at_sites, neighbour_method
from geosolar.arrays import Array
from geosolar.atlas.store import Atlas
from geosolar.auto.neighbours import Neighbours
from geosolar.calibration.fitting import fit
from geosolar.calibration.stations import MIN_DAYS
from geosolar.estimation import intervals
from geosolar.estimation.estimator import AUTO
from geosolar.estimation.intervals import Estimates
from geosolar.estimation.sources import FromAtlas
from geosolar.feedback import track, warn
from geosolar.files.sources import PathLike
from geosolar.models import Days, get_model
from geosolar.results import with_results
from geosolar.weather.quality import Limits, Screening
from geosolar.weather.reading import Weather, as_daily
from geosolar.weather.table import as_network

_DAYS_FOR_OWN_INTERVALS = 200


def fill(
    weather: Weather,
    *,
    atlas: Atlas | PathLike | None = None,
    limits: Limits | None = None,
    correct: bool = False,
) -> pd.DataFrame:
    """Every date from each station's first to its last, with radiation measured or estimated.

    `rs` keeps each good measurement untouched, and `rs_measured` keeps them all. `source` is
    `measured`, `corrected` or the method of the estimate, which `rs_low` and `rs_high` bound.
    `flag` says why a measurement was not used. Stations outside the atlas are filled from the
    network's own calibration.
    """
    source = FromAtlas(AUTO, Atlas.of(atlas))
    table, stations = as_network(as_daily(weather), "Filling")
    table = _every_date(table, stations)
    screened = Screening(table, stations, limits or Limits(), correct).run()
    days, count = screened.days, len(stations)
    measured = days.rs / np.where(days.ra > 0, days.ra, np.nan)

    work = at_sites(table.assign(tmax=days.tmax, tmin=days.tmin), source, report=False)
    estimates = work.estimates
    _offer_own_formulas(estimates, days, measured, count)
    alone = estimates.values[:, 0].copy()
    method = neighbour_method(source) if count > 1 else None
    neighbours = Neighbours.of(days, alone)
    starts = np.searchsorted(days.series, np.arange(count + 1))
    for station in track(range(count), "Filling"):
        rows = np.arange(starts[station], starts[station + 1])
        if method:
            place, others = neighbours.places[station], np.arange(count) != station
            method.with_neighbours(estimates, rows, days.day[rows], place, neighbours, others)
        _adjust_to_station(estimates, rows, alone[rows], measured[rows])

    rs, low, high = (values.round(2) for values in estimates.radiation(days.ra))
    kept, flag = np.isfinite(days.rs), np.asarray(screened.rs_flag, dtype=object)
    origin = np.where(
        kept, np.where(flag == "corrected", "corrected", "measured"), estimates.method
    )
    flag[flag == "ok"] = None
    given = table.get("rs", pd.Series(np.nan, table.index))
    table["rs"] = np.where(origin == "measured", given, np.where(kept, days.rs.round(2), rs))
    if empty := table["rs"].isna().sum():
        warn(f"{empty:,} of {len(table):,} days stay empty: no usable weather, and no neighbour.")
    bounds = {"rs_low": np.where(kept, np.nan, low), "rs_high": np.where(kept, np.nan, high)}
    return with_results(table, {"rs_measured": given, **bounds, "source": origin, "flag": flag})


def _every_date(table: pd.DataFrame, stations: pd.DataFrame) -> pd.DataFrame:
    ends = table.groupby("station", sort=False, observed=True)["date"].agg(["min", "max"])
    lengths = ((ends["max"] - ends["min"]).dt.days + 1).to_numpy()
    offsets = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    dates = np.repeat(ends["min"].to_numpy(), lengths) + offsets.astype("timedelta64[D]")
    index = pd.MultiIndex.from_arrays(
        [ends.index.repeat(lengths), dates], names=["station", "date"]
    )
    table = table.set_index(["station", "date"]).reindex(index).reset_index()
    for name in stations.columns:
        table[name] = stations[name].to_numpy().repeat(lengths)
    if "rain_utc" in table:
        table["rain_utc"] = table["rain_utc"].fillna(
            table.groupby("station")["rain_utc"].transform("last")
        )
    return table


def _offer_own_formulas(estimates: Estimates, days: Days, measured: Array, stations: int) -> None:
    """Sunshine, where a station has it, beats any atlas; temperature serves where none reaches."""
    every = np.arange(len(days))
    for name, rank in (("ap", 0), ("bc", 1000)):
        model = get_model(name)
        own = fit(model, days, days.series, stations, MIN_DAYS).coefficients
        pooled = fit(model, days, np.zeros(len(days), dtype=int), 1, MIN_DAYS).coefficients
        rs = model.predict(days, np.where(np.isnan(own), pooled, own)[days.series].T)
        clearness = rs / np.maximum(days.ra, 1e-12)
        if np.isfinite(clearness + measured).any():
            stored = intervals.by_clearness(clearness, measured, 1.0)
            widths = intervals.half_widths(clearness, days.ra, np.ones(len(days)), stored)
            estimates.offer(every, np.column_stack([clearness, widths]), name, rank)


def _adjust_to_station(estimates: Estimates, rows: Array, alone: Array, measured: Array) -> None:
    """Regress a station's errors on its estimates, with and without neighbours, and apply that."""
    for part in (np.isfinite(alone), np.isnan(alone)):
        values = estimates.values[rows[part]]
        design = np.column_stack(
            [np.ones(len(values)), values[:, 0] - 0.55, np.nan_to_num(alone[part] - values[:, 0])]
        )
        error = measured[part] - values[:, 0]
        known = np.isfinite(error)
        if known.sum() < MIN_DAYS:
            continue
        # Shrunk toward no change, as if by a month of days that needed none.
        normal = design[known].T @ design[known] + np.diag([30, 0.6, 0.3])
        values[:, 0] += design @ np.linalg.solve(normal, design[known].T @ error[known])
        if known.sum() >= _DAYS_FOR_OWN_INTERVALS and (values[known, 1:] > 0).all():
            values[:, 1:] *= intervals.stretch(values, measured[part])
        estimates.values[rows[part]] = values
        done = rows[part][np.isfinite(values[:, 0])]
        estimates.method[done] += "+own"
