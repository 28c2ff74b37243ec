"""Fitting many models on one part of the days, and scoring them all on the rest."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from geosolar.arguments import argument
from geosolar.arrays import Array, in_threads
from geosolar.calibration.classes import confidence_class, correlation_class
from geosolar.calibration.skill import skill, vp
from geosolar.calibration.stations import GROUPINGS, Grouping
from geosolar.errors import InputError
from geosolar.feedback import some, track, warn
from geosolar.models import Days, Model
from geosolar.studies.holdout import Holdout
from geosolar.studies.trials import Trial, common_days, run_trial
from geosolar.weather.quality import Screening
from geosolar.weather.quality.report import check_days, report_losses
from geosolar.weather.table import regions_of

#: In place of a station's code, in the rows that pool the stations.
ALL = "all"

_GROUPING_LABELS = ["model", "fitted_by", "scored_by", "station", "season"]
_GROUPING_SCORES = ["days", "mbe", "rmse", "r2", "d", "confidence"]
_REGION_COLUMNS = ["region", "model", "coefficients", "days", "rmse", "mbe", "confidence"]


@dataclass
class ComparisonTables:
    """What `compare_models` finds. The public `Comparison` says what each table holds."""

    scores: pd.DataFrame
    coefficients: pd.DataFrame
    groupings: pd.DataFrame
    regions: pd.DataFrame
    days: pd.DataFrame


@dataclass
class _Estimate:
    """A model's Rs on every day, with `calibrated`, `default` or `fixed` coefficients."""

    model: Model
    coefficients: str
    rs: Array

    @property
    def labels(self) -> dict[str, str]:
        return {"model": self.model.name, "coefficients": self.coefficients}


def compare_models(
    screening: Screening,
    models: Sequence[Model],
    groups: Sequence[str],
    holdout: Holdout,
    min_days: int,
) -> ComparisonTables:
    """Fit each model by each grouping that `groups` names, and score all on the same days.

    The ranking uses the fits by `station` if there are any, and otherwise the first grouping.
    """
    screened = screening.run()
    report_losses(screened)
    days = screened.days
    codes = screening.stations.index

    groupings = {name: Grouping(name, len(codes)) for name in groups}
    ranked_by = groupings.get("station", groupings[groups[0]])
    held = holdout.validation_days(days)
    trials = _run_trials(models, list(groupings.values()), ranked_by, days, held, codes, min_days)

    competes, scored = common_days(trials, days, held, len(codes))
    _require_enough_days(trials, competes, scored, days, held, min_days)
    pooled = _stations_to_pool(competes)
    _warn_of_left_out(scored, held, codes[~pooled])

    for trial, at_station in zip(trials, competes, strict=True):
        trial.rs[~at_station[days.series]] = np.nan
    observed = np.where(scored, days.rs, np.nan)
    estimates = _estimates([trial for trial in trials if trial.grouping is ranked_by], days)

    by_station = [_station_scores(each, observed, days, codes, pooled) for each in estimates]
    by_grouping = [
        _on_finer_groupings(trial, list(groupings.values()), observed, days, codes)
        for trial in trials
        if len(groupings) > 1 and trial.model.coefficients
    ]
    checked = check_days(screening, screened).assign(scored=scored, dt=days.dt, s=days.s)
    rs_columns = {
        f"rs_{each.model.name}": each.rs for each in estimates if each.coefficients != "default"
    }
    return ComparisonTables(
        scores=_ranked(pd.concat(by_station, ignore_index=True)),
        coefficients=_stacked([trial.coefficients for trial in trials]),
        groupings=_stacked(by_grouping),
        regions=_region_scores(estimates, observed, days, screening.stations),
        days=pd.concat([checked, pd.DataFrame(rs_columns)], axis=1),
    )


def _run_trials(
    models: Sequence[Model],
    groupings: Sequence[Grouping],
    ranked_by: Grouping,
    days: Days,
    held: Array,
    codes: pd.Index,
    min_days: int,
) -> list[Trial]:
    """Every model by every grouping. A model without coefficients is the same by all: run once."""
    pairs = [
        (model, grouping)
        for model in models
        for grouping in groupings
        if model.coefficients or grouping is ranked_by
    ]
    runs = in_threads(lambda pair: run_trial(*pair, days, held, codes, min_days), pairs, most=2)
    return list(track(runs, "Fitting models", len(pairs)))


def _require_enough_days(
    trials: Sequence[Trial], competes: Array, scored: Array, days: Days, held: Array, min_days: int
) -> None:
    """`competes` is a mask of trials × stations; `scored` and `held` are masks of the days."""
    needs_fit = np.array([bool(trial.model.coefficients) for trial in trials])
    every_fit_failed = needs_fit.any() and not competes[needs_fit].any()
    if every_fit_failed or not scored.any():
        training = np.isfinite(days.rs) & ~held
        # With no day held back, a lower minimum would not help.
        remedy = {"min_days": ...} if held.any() else {"split": ..., "years": None}
        raise InputError(
            f"Too few good days to fit on {min_days} and score on others ({training.sum()} and "
            f"{held.sum()} in all). Change {argument('split')} or {argument('years')}, or lower "
            f"{argument('min_days')}.",
            remedy=remedy,
        )


def _stations_to_pool(competes: Array) -> Array:
    """A mask of the stations at which the same trials compete as at the best-served one.

    The pooled rows are comparable only if every model has the same stations in them.
    """
    best_served = competes.sum(axis=0).argmax()
    return (competes == competes[:, [best_served]]).all(axis=0)


def _warn_of_left_out(scored: Array, held: Array, not_pooled: pd.Index) -> None:
    lost = held.sum() - scored.sum()
    if lost:
        warn(
            f"{lost:,} of {held.sum():,} validation days are not scored, because some model has "
            "no value on them (a missing input, or no sunshine under a logarithm). Fewer models "
            "keep more."
        )
    if len(not_pooled):
        warn(
            f"Not every model could be fitted at {some(not_pooled)}, so they are not in the rows "
            "`all`."
        )


def _estimates(trials: Sequence[Trial], days: Days) -> list[_Estimate]:
    """Each trial's Rs, followed by that of its model's default coefficients on the same days."""
    estimates = []
    for trial in trials:
        model = trial.model
        estimates.append(
            _Estimate(model, "calibrated" if model.coefficients else "fixed", trial.rs)
        )
        if model.defaults:
            rs = np.where(np.isnan(trial.rs), np.nan, model.predict(days, model.defaults))
            estimates.append(_Estimate(model, "default", rs))
    return estimates


def _station_scores(
    estimate: _Estimate, observed: Array, days: Days, codes: pd.Index, pooled: Array
) -> pd.DataFrame:
    """A row for each station, and one over the stations marked in `pooled`."""
    each = skill(estimate.rs, observed, days.series, len(codes)).assign(station=codes)

    pooled_rs = np.where(pooled[days.series], estimate.rs, np.nan)
    together = skill(pooled_rs, observed).assign(station=ALL)

    table = pd.concat([together, each], ignore_index=True)
    return table[table["days"] > 0].assign(**estimate.labels)


def _region_scores(
    estimates: Sequence[_Estimate], observed: Array, days: Days, stations: pd.DataFrame
) -> pd.DataFrame:
    """For the models that have default coefficients, a row for each region and estimate."""
    station_region, names = regions_of(stations).fillna(ALL).factorize(sort=True)
    day_region = station_region[days.series]

    tables = []
    for estimate in estimates:
        if estimate.model.defaults:
            table = skill(estimate.rs, observed, day_region, len(names))
            table = table.assign(region=names, **estimate.labels)
            tables.append(table.loc[table["days"] > 0, _REGION_COLUMNS])
    return _stacked(tables)


def _ranked(scores: pd.DataFrame) -> pd.DataFrame:
    """Add the classes of r and c, and VP; put the pooled rows first, and the best model first.

    Default coefficients are shown beside the fitted ones, but take no rank.
    """
    contenders = scores[scores["coefficients"] != "default"]
    ranks = pd.concat([vp(rows) for _, rows in contenders.groupby("station")])
    scores = scores.assign(
        r_class=correlation_class(scores["r"].to_numpy()),
        confidence_class=confidence_class(scores["confidence"].to_numpy()),
        vp=ranks.astype("Int64"),
    )

    first = ["station", "model", "coefficients", "vp"]
    columns = first + [name for name in scores if name not in first]
    scores = scores.assign(is_one_station=scores["station"] != ALL)
    scores = scores.sort_values(["is_one_station", "station", "vp", "rmse"])
    return scores[columns].reset_index(drop=True)


def _on_finer_groupings(
    trial: Trial, groupings: Sequence[Grouping], observed: Array, days: Days, codes: pd.Index
) -> pd.DataFrame:
    """Martim's table: a fit scored within each group of its own grouping and of the finer ones."""
    tables = []
    for grouping in groupings:
        is_coarser = GROUPINGS.index(grouping.name) < GROUPINGS.index(trial.grouping.name)
        if is_coarser:
            continue

        seasons = grouping.seasons
        together = skill(trial.rs, observed, grouping.season_of(days), len(seasons))
        parts = [together.assign(station=ALL, season=seasons)]
        if grouping.name != "pooled":
            each = skill(trial.rs, observed, grouping.of(days), grouping.size)
            parts.append(each.join(grouping.labels(codes)))
        tables.append(pd.concat(parts).assign(scored_by=grouping.name))

    table = pd.concat(tables).assign(model=trial.model.name, fitted_by=trial.grouping.name)
    return table.loc[table["days"] > 0, _GROUPING_LABELS + _GROUPING_SCORES]


def _stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    tables = [table for table in tables if len(table)]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame()
