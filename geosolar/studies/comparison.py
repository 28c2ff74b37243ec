"""Fitting many models on one part of the days, and scoring them all on the rest."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.calibration.classes import confidence_class, correlation_class
from geosolar.calibration.fitting import fit, usable
from geosolar.calibration.skill import p_value, skill, vp
from geosolar.calibration.stations import GROUPINGS, Grouping
from geosolar.errors import InputError
from geosolar.models import Days, Model

SPLITS = ("systematic", "random", "years")
ALL = "all"


def validation_days(days: Days, split: str, share: float, seed: int, years: Sequence[int]) -> Array:
    """The measured days that are held back. Rows are sorted by station and date."""
    if split not in SPLITS or not 0 < share < 1:
        raise InputError(
            f"{argument('split', split)} {argument('share', float(share))}: choose from "
            f"{', '.join(SPLITS)}, and a share between 0 and 1."
        )
    held, random = np.zeros(len(days), dtype=bool), np.random.default_rng(seed)
    measured = np.flatnonzero(np.isfinite(days.rs))
    for rows in np.split(measured, np.flatnonzero(np.diff(days.series[measured])) + 1):
        if len(years):
            held[rows] = np.isin(days.year[rows], years)
        elif split == "years":  # the station's last ones
            own = np.unique(days.year[rows])
            held[rows] = np.isin(days.year[rows], own[-max(round(share * len(own)), 1) :])
        else:
            spaced = np.diff(np.floor(np.arange(len(rows) + 1) * share + 1e-9)) > 0
            held[rows] = random.permutation(spaced) if split == "random" else spaced
    return held


@dataclass
class Trial:
    """One model fitted by one grouping: its coefficient table, and its Rs on every day."""

    model: Model
    grouping: Grouping
    coefficients: pd.DataFrame
    rs: Array


def run_trial(
    model: Model, grouping: Grouping, days: Days, held: Array, codes: pd.Index, min_days: int
) -> Trial:
    group = grouping.of(days)
    result = fit(model, days, np.where(held, -1, group), grouping.size, grouping.min_days(min_days))
    size = len(model.coefficients)
    t = result.coefficients / result.errors
    table = grouping.labels(codes).loc[np.repeat(np.arange(grouping.size), size)]
    table = table.assign(
        model=model.name,
        fitted_by=grouping.name,
        coefficient=[c.name for c in model.coefficients] * grouping.size,
        value=result.coefficients.ravel(),
        se=result.errors.ravel(),
        t=t.ravel(),
        p=p_value(t, (result.days - size)[:, None]).ravel(),
        on_bound=result.on_bound(model).ravel(),
        days=np.repeat(result.days, size),
    )
    rs = model.predict(days, result.coefficients[group].T)
    return Trial(model, grouping, table.dropna(subset="value"), rs.astype(np.float32))


def common_days(
    trials: Sequence[Trial], days: Days, held: Array, stations: int
) -> tuple[Array, Array]:
    """Which trials (rows) compete at which station, and the held days on which all have a value.

    One that misses over half of a station's days sits out there, rather than shrink them for all.
    """
    defined = np.array([np.isfinite(t.rs) & held & usable(t.model, days) for t in trials])
    counts = np.array([np.bincount(days.series, mask, stations) for mask in defined])
    driven = np.array([bool(trial.model.inputs) for trial in trials])
    most = counts[driven if driven.any() else ~driven].max(axis=0)
    competes = (counts > 0) & (counts >= most / 2)
    return competes, held & (defined | ~competes[:, days.series]).all(axis=0)


def station_scores(
    rs: Array, observed: Array, days: Days, codes: pd.Index, pooled: Array
) -> pd.DataFrame:
    """A row for each station, and one over the stations marked in `pooled`."""
    own = skill(rs, observed, days.series, len(codes)).assign(station=codes)
    together = skill(np.where(pooled[days.series], rs, np.nan), observed).assign(station=ALL)
    table = pd.concat([together, own], ignore_index=True)
    return table[table["days"] > 0]


def ranked(scores: pd.DataFrame) -> pd.DataFrame:
    """Add the classes of r and c, and VP among each station's models as they were fitted."""
    scores = scores.reset_index(drop=True)
    entered = scores[scores["coefficients"] != "default"]
    scores["r_class"] = correlation_class(scores["r"].to_numpy())
    scores["confidence_class"] = confidence_class(scores["confidence"].to_numpy())
    scores["vp"] = pd.concat([vp(rows) for _, rows in entered.groupby("station")]).astype("Int64")
    scores = scores.assign(own=scores["station"] != ALL).sort_values(
        ["own", "station", "vp", "rmse"]
    )
    first = ["station", "model", "coefficients", "vp"]
    return scores[first + [name for name in scores if name not in (*first, "own")]].reset_index(
        drop=True
    )


def on_finer_groupings(
    trial: Trial, finer: Sequence[Grouping], observed: Array, days: Days, codes: pd.Index
) -> pd.DataFrame:
    """Martim's table: a fit scored within each group of its own grouping and of the finer ones."""
    tables = []
    for grouping in finer:
        if GROUPINGS.index(grouping.name) >= GROUPINGS.index(trial.grouping.name):
            seasons = grouping.seasons
            overall = skill(trial.rs, observed, grouping.season_of(days), len(seasons))
            parts = [overall.assign(station=ALL, season=seasons)]
            if grouping.name != "pooled":
                own = skill(trial.rs, observed, grouping.of(days), grouping.size)
                parts.append(own.join(grouping.labels(codes)))
            tables.append(pd.concat(parts).assign(scored_by=grouping.name))
    table = pd.concat(tables).assign(model=trial.model.name, fitted_by=trial.grouping.name)
    columns = [
        "model",
        "fitted_by",
        "scored_by",
        "station",
        "season",
        "days",
        "mbe",
        "rmse",
        "r2",
        "d",
        "confidence",
    ]
    return table.loc[table["days"] > 0, columns]
