"""The models that enter a comparison, and the fit of each on the days that are not held back."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from geosolar.arrays import Array
from geosolar.calibration.fitting import fit, usable
from geosolar.calibration.skill import p_value
from geosolar.calibration.stations import Grouping
from geosolar.models import MODELS, Days, Model, get_model
from geosolar.weather.table import require

FAMILIES = ("temperature", "rain", "sunshine", "calendar")


def choose_models(names: Iterable[str] | None, table: pd.DataFrame) -> list[Model]:
    """The models that `names` mean, each once; with no names, all that the daily table allows.

    A family stands for those of its models whose inputs the table has.
    """
    if isinstance(names, str):
        names = names.split(",")
    present = {column for column in table if table[column].notna().any()}

    chosen: dict[str, Model] = {}
    for name in names or FAMILIES:
        if name in FAMILIES:
            family = [model for model in MODELS.values() if model.family == name]
            if names:
                require(table, family[0].inputs, f"A {name} model")
            chosen |= {model.name: model for model in family if set(model.inputs) <= present}
        else:
            model = get_model(name)
            require(table, model.inputs, f"The model {name}")
            chosen[model.name] = model
    return list(chosen.values())


@dataclass
class Trial:
    """One model, fitted by one grouping."""

    model: Model
    grouping: Grouping
    #: A row for each group and coefficient, with its t-test against zero.
    coefficients: pd.DataFrame
    #: The estimate for every day, in MJ m⁻² d⁻¹.
    rs: Array


def run_trial(
    model: Model, grouping: Grouping, days: Days, held: Array, codes: pd.Index, min_days: int
) -> Trial:
    """Fit on the days that the mask `held` leaves. `codes` names the stations."""
    group = grouping.of(days)
    training_group = np.where(held, -1, group)
    result = fit(model, days, training_group, grouping.size, grouping.min_days(min_days))

    per_group = len(model.coefficients)
    t = result.coefficients / result.errors
    freedom = result.days - per_group
    labels = grouping.labels(codes).loc[np.repeat(np.arange(grouping.size), per_group)]
    table = labels.assign(
        model=model.name,
        fitted_by=grouping.name,
        coefficient=[coefficient.name for coefficient in model.coefficients] * grouping.size,
        value=result.coefficients.ravel(),
        se=result.errors.ravel(),
        t=t.ravel(),
        p=p_value(t, freedom[:, None]).ravel(),
        on_bound=result.on_bound(model).ravel(),
        days=np.repeat(result.days, per_group),
    )

    rs = model.predict(days, result.coefficients[group].T)
    return Trial(model, grouping, table.dropna(subset="value"), rs.astype(np.float32))


def common_days(
    trials: Sequence[Trial], days: Days, held: Array, stations: int
) -> tuple[Array, Array]:
    """Where each trial competes, and on which days all are scored.

    Returns a mask of trials × stations, and a mask of the `held` days on which every trial that
    competes has a value. A trial that misses over half of a station's days sits out there, rather
    than shrink them for all.
    """
    has_value = np.array(
        [np.isfinite(trial.rs) & held & usable(trial.model, days) for trial in trials]
    )
    counts = np.array([np.bincount(days.series, mask, stations) for mask in has_value])

    # A calendar model has a value whatever the weather lacks, so it does not set the standard.
    uses_weather = np.array([bool(trial.model.inputs) for trial in trials])
    standard = counts[uses_weather] if uses_weather.any() else counts
    competes = (counts > 0) & (counts >= standard.max(axis=0) / 2)

    sits_out = ~competes[:, days.series]
    scored = held & (has_value | sits_out).all(axis=0)
    return competes, scored
