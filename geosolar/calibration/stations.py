"""The calibration table's rows: each station's coefficients, skill and mean radiation."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from geosolar import physics
from geosolar.arguments import argument, command
from geosolar.arrays import Array
from geosolar.calibration.calibration import Calibration
from geosolar.calibration.choice import ModelChoice
from geosolar.calibration.columns import rounded
from geosolar.calibration.domain import ALL_MONTHS, UNSEEN_MONTH
from geosolar.calibration.fitting import Fit, fit
from geosolar.calibration.skill import IN_TABLE, skill
from geosolar.errors import InputError
from geosolar.feedback import some, warn
from geosolar.models import Days, Model
from geosolar.seasons import ANNUAL, MONTH_LENGTHS, MONTHS, QUARTERS
from geosolar.weather.quality import Screening

MIN_DAYS = 60
GROUPINGS = ("pooled", "station", "season", "month")
POOLED = "pooled"
_DAYS_FOR_A_MONTH = 10


@dataclass
class Grouping:
    """Which days share coefficients: all, a station's, or a station's in a season or month."""

    name: str
    stations: int

    def __post_init__(self) -> None:
        if self.name not in GROUPINGS:
            raise InputError(
                f"{argument('group', self.name)}: choose from {', '.join(GROUPINGS)}.",
                remedy={"group": ...},
            )

    @property
    def seasons(self) -> tuple[str, ...]:
        return {"season": QUARTERS, "month": MONTHS}.get(self.name, (ANNUAL,))

    @property
    def size(self) -> int:
        return 1 if self.name == POOLED else self.stations * len(self.seasons)

    def season_of(self, days: Days) -> Array:
        if len(self.seasons) == 1:
            return np.zeros(len(days), dtype=int)
        return days.month - 1 if self.name == "month" else days.month % 12 // 3

    def of(self, days: Days) -> Array:
        """Each day's group."""
        station = days.series * (self.name != POOLED)
        return station * len(self.seasons) + self.season_of(days)

    def min_days(self, annual: int) -> int:
        return -(-annual // {"season": 2, "month": 3}.get(self.name, 1))

    def labels(self, codes: pd.Index) -> pd.DataFrame:
        """The station and season of each group."""
        stations = [POOLED] if self.name == POOLED else np.repeat(codes, len(self.seasons))
        return pd.DataFrame({"station": stations, "season": np.resize(self.seasons, self.size)})


def fit_stations(
    screening: Screening, days: Days, choice: ModelChoice, group: str, min_days: int
) -> Calibration:
    """Fit the formulas to the screened `days`, and tell the user of the fits that fell short."""
    stations = screening.stations
    choice.require_inputs(screening.table)
    grouping = Grouping(group, len(stations))
    table = _calibration_rows(days, stations.index, choice.formulas, grouping, min_days)
    fitted = is_fitted(table, choice.formulas)
    if not fitted.any():
        raise _nothing_fitted(table, choice.formulas, grouping.min_days(min_days))
    _report_notes(table, fitted)

    places = stations.reindex(table["station"]).reset_index(drop=True).dropna(axis=1, how="all")
    table = pd.concat([table[["station"]], places, table.drop(columns="station")], axis=1)
    if len(grouping.seasons) == 1:
        table = table.drop(columns="season")

    calibration = Calibration(rounded(table, choice.formulas))
    if calibration.domain.months != ALL_MONTHS:
        warn(
            f"The stations cover only these months: {calibration.domain.month_names}. Estimates "
            f"for the others will be flagged {UNSEEN_MONTH}."
        )
    return calibration


def is_fitted(table: pd.DataFrame, models: Sequence[Model]) -> Array:
    """The rows at which any of the models was fitted."""
    return table[[f"{model.name}_rmse" for model in models]].notna().any(axis=1).to_numpy()


def _labelled_notes(table: pd.DataFrame) -> pd.Series:
    labels = (table["station"] + " " + table["season"]).str.removesuffix(f" {ANNUAL}")
    first_note = table["note"].fillna("").str.split(";").str[0]
    return labels + " (" + first_note + ")"


def _nothing_fitted(table: pd.DataFrame, models: Sequence[Model], fewest: int) -> InputError:
    """A lower minimum is advised only if it would let some model be fitted."""
    message = (
        f"No station could be calibrated: {some(_labelled_notes(table), 3)}. "
        f"{command('check')} shows why days were lost"
    )
    if any(len(m.coefficients) < table[f"{m.name}_days"].max() < fewest for m in models):
        return InputError(
            f"{message}; {argument('min_days')} lowers the number needed.", remedy={"min_days": ...}
        )
    return InputError(f"{message}.")


def _report_notes(table: pd.DataFrame, fitted: Array) -> None:
    notes = _labelled_notes(table)
    for rows, verb in ((~fitted, "were skipped"), (fitted & table["note"].notna(), "have a note")):
        if rows.any():
            warn(
                f"{rows.sum()} of {len(table)} fits {verb}: {some(notes[rows], 3)}. See the note "
                "column."
            )


def _calibration_rows(
    days: Days, codes: pd.Index, models: Sequence[Model], grouping: Grouping, min_days: int
) -> pd.DataFrame:
    """A row for each group. `note` says why one has no coefficients, or doubtful ones."""
    group, size, fewest = grouping.of(days), grouping.size, grouping.min_days(min_days)
    good = np.isfinite(days.rs)
    columns = dict(grouping.labels(codes).items()) | period_columns(days, group, size)
    columns["days"] = np.bincount(group[good], minlength=size)
    if np.isfinite(days.dt).any():
        columns |= temperature_columns(days, group, size)
    notes: list[list[str]] = [[] for _ in range(size)]
    for model in models:
        result = fit(model, days, group, size, fewest)
        columns |= dict(zip(model.columns, result.coefficients.T, strict=True))
        columns |= {f"{n}_se": e for n, e in zip(model.columns, result.errors.T, strict=True)}
        enough = result.days >= fewest
        columns[f"{model.name}_days"] = result.days
        forms: dict[str, Any] = {"": result.coefficients[group].T if model.coefficients else ()}
        if model.defaults:
            forms["_default"] = model.defaults
        for form, coefficients in forms.items():
            rs = np.where(enough[group], model.predict(days, coefficients), np.nan)
            columns |= skill_columns(model.name, form, rs, days.rs, group, size)
        for row, note in _notes(model, result, fewest):
            notes[row].append(note)
    if grouping.name == "station":
        columns |= mean_radiation(days, size)
    return pd.DataFrame(columns).assign(note=["; ".join(parts) or None for parts in notes])


def period_columns(days: Days, group: Array, size: int) -> dict[str, Array]:
    """The `first` and the `last` date on which each of `size` groups has a good measurement."""
    good = np.isfinite(days.rs)
    dates = pd.Series(days.day[good].astype("datetime64[D]")).groupby(group[good])
    ends = {"first": dates.min(), "last": dates.max()}
    return {name: end.reindex(range(size)).to_numpy() for name, end in ends.items()}


def temperature_columns(days: Days, group: Array, size: int) -> dict[str, Array]:
    """The temperatures on which each group's fit rests, in °C, with days weighted as in the fit."""
    known = np.isfinite(days.rs + days.dt)
    weights = days.ra[known] ** 2
    total = np.bincount(group[known], weights, size)

    def mean(values: Array) -> Array:
        sums = np.bincount(group[known], weights * values[known], size)
        return sums / np.where(total > 0, total, np.nan)

    variance = np.maximum(mean(days.dt**2) - mean(days.dt) ** 2, 0)
    return {"dt_mean": mean(days.dt), "dt_sd": np.sqrt(variance), "tmin_mean": mean(days.tmin)}


def skill_columns(
    model: str, form: str, estimated: Array, observed: Array, group: Array, size: int
) -> dict[str, Array]:
    """The columns `<model>_<statistic><form>`, each with a value for each of `size` groups.

    `estimated` and `observed` are each day's Rs in MJ m⁻² d⁻¹, and `group` its group from 0. `form`
    is one of `columns.FORMS`.
    """
    scores = skill(estimated, observed, group, size)
    return {f"{model}_{name}{form}": scores[name].to_numpy() for name in IN_TABLE}


def _notes(model: Model, result: Fit, fewest: int) -> list[tuple[Any, str]]:
    needed = max(fewest, len(model.coefficients) + 1)
    notes = [
        (row, f"{model.name} skipped: {result.days[row]} usable days, needs {needed}")
        for row in np.flatnonzero(result.days < needed)
    ]
    for row, column in np.argwhere(result.on_bound(model)):
        notes.append(
            (row, f"{model.columns[column]} on its bound {result.coefficients[row, column]:g}")
        )
    return notes + [
        (row, f"{model.name} did not converge") for row in np.flatnonzero(~result.converged)
    ]


def mean_radiation(days: Days, stations: int) -> dict[str, Array]:
    """Monthly means as mean Rs/Ra times the whole month's Ra, so that gaps do not tilt them."""
    good = np.isfinite(days.rs)
    cell = (days.series * 12 + days.month - 1)[good]
    count, rs, ra = (
        np.bincount(cell, weights, stations * 12).reshape(-1, 12)
        for weights in (None, days.rs[good], days.ra[good])
    )
    latitude = np.zeros(stations)
    latitude[days.series] = days.latitude
    year = physics.extraterrestrial(latitude[:, None], np.arange(1, 366))
    lengths = np.array(MONTH_LENGTHS).astype(int)
    month_ra = np.add.reduceat(year, np.cumsum(lengths) - lengths, axis=1) / lengths
    means = rs / np.where(count >= _DAYS_FOR_A_MONTH, ra, np.nan) * month_ra
    annual = means @ MONTH_LENGTHS / sum(MONTH_LENGTHS)
    return {"rs_annual": annual} | {f"rs_{name}": means[:, i] for i, name in enumerate(MONTHS)}
