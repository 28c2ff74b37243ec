"""The estimated Rs that the radiation balance uses where none was measured."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from geosolar.arrays import Array
from geosolar.atlas.store import Atlas
from geosolar.auto.methods import AUTO
from geosolar.calibration.fitting import fit
from geosolar.estimation.rows import estimate_rows
from geosolar.estimation.sources import Coefficients, coefficient_source
from geosolar.feedback import warn
from geosolar.files.sources import PathLike
from geosolar.models import Days, get_model
from geosolar.weather.daily_table import DailyTable
from geosolar.weather.limits import Limits
from geosolar.weather.origin import ESTIMATED, ORIGIN
from geosolar.weather.table import require

#: From the best; the last needs only the date.
_FITTED_ON_THE_SPOT = ("ap", "bc", "kaplanis1")
_FEWEST_DAYS = 10


@dataclass
class EstimatedRs:
    """For each day: Rs in MJ m⁻² d⁻¹ without that day's measurement, and the method's name."""

    rs: Array
    method: Array


def estimated_rs(
    daily: DailyTable,
    table: pd.DataFrame,
    days: Days,
    model: str | None,
    atlas: Atlas | PathLike | None,
    coefficients: Coefficients | None,
    limits: Limits | None,
) -> EstimatedRs:
    """For the rows of `table`, which are `daily`'s as a network and have the screened `days`."""
    from_elsewhere = atlas is not None or coefficients is not None or model == AUTO
    user_chose = from_elsewhere or model is not None
    if "rs_est" in table and not user_chose:
        rs = pd.to_numeric(table["rs_est"]).to_numpy(float)
        return EstimatedRs(rs, np.full(len(table), "rs_est", dtype=object))

    brought = np.full(len(table), np.nan) if user_chose else _estimates_in(daily, table)
    if np.isfinite(brought).all():
        return EstimatedRs(brought, np.full(len(table), ESTIMATED, dtype=object))

    if from_elsewhere or np.isnan(days.rs).all():
        limits = limits or Limits()
        of_weather = Limits(stuck_days=limits.stuck_days, spike=limits.spike)
        source = coefficient_source(model or AUTO, atlas, coefficients, of_weather)
        columns = estimate_rows(DailyTable(table, table["station"], daily.trusted), source).columns
        made = EstimatedRs(columns["rs_est"], columns["model"])
    else:
        made = _fitted_on_the_spot(table, days, model)
    has_own = np.isfinite(brought)
    return EstimatedRs(
        np.where(has_own, brought, made.rs), np.where(has_own, ESTIMATED, made.method)
    )


def _estimates_in(daily: DailyTable, table: pd.DataFrame) -> Array:
    """The values of `rs` that are estimates, as `fill` leaves them; NaN on other days."""
    if ORIGIN not in daily.frame:
        return np.full(len(table), np.nan)
    rows = daily.by_series().dropna(subset=["station", "date"]).set_index(["station", "date"])
    estimates = rows["rs"].where(rows[ORIGIN] == ESTIMATED)
    return np.asarray(estimates.reindex(pd.MultiIndex.from_frame(table[["station", "date"]])))


def _fitted_on_the_spot(table: pd.DataFrame, days: Days, name: str | None) -> EstimatedRs:
    if name:
        require(table, get_model(name).inputs, f"The model {name}")

    result = EstimatedRs(np.full(len(table), np.nan), np.full(len(table), None))
    for model in map(get_model, [name] if name else _FITTED_ON_THE_SPOT):
        own = fit(model, days, days.series, days.series.max() + 1, _FEWEST_DAYS).coefficients
        rs = model.predict(days, own[days.series].T)
        rows = np.isnan(result.rs) & np.isfinite(rs)
        result.rs[rows], result.method[rows] = rs[rows], model.name

    if not name and set(result.method) - {None} == {"kaplanis1"}:
        warn("Without sunshine, or Tmax and Tmin, Rs is estimated from the date alone (kaplanis1).")
    return result
