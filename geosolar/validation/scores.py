"""From withheld estimates to the validation table, and to what is stored with a calibration."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arrays import Array
from geosolar.auto.methods import winners
from geosolar.calibration.fitting import fit
from geosolar.calibration.skill import skill
from geosolar.estimation import intervals
from geosolar.models import Days, Model
from geosolar.validation.cross_validation import Withheld

ALL = "all"


def score_table(
    withheld: Withheld,
    models: Sequence[Model],
    screened: Days,
    observed: Array,
    regions: pd.Series,
    min_days: int,
) -> pd.DataFrame:
    """A row for each method and region. `observed` is NaN on the days not to be scored."""
    codes, names = regions.factorize(sort=True)
    region = np.where(codes < 0, len(names), codes)[screened.series]
    tables = []

    def add(method: str, rs: Array) -> None:
        scored = np.isfinite(rs + observed)
        stations = np.bincount(screened.series[scored], minlength=len(codes)) > 0
        table = skill(rs, observed).assign(region=ALL, stations=stations.sum())
        if len(names) > 1:
            counts = np.bincount(codes[stations & (codes >= 0)], minlength=len(names))
            parts = skill(rs, observed, region, len(names) + 1)[:-1]
            table = pd.concat([table, parts.assign(region=names, stations=counts)])
        tables.append(table.assign(method=method))

    for model in models:
        if model.defaults:
            add(f"{model.name}_default", model.predict(screened, model.defaults))
        for method in (f"{model.name}_national", f"{model.name}_classic", model.name):
            if method in withheld.formulas:
                add(method, withheld.formulas[method])
        if model.coefficients:
            own = fit(model, screened, screened.series, len(codes), min_days).coefficients
            add(f"{model.name}_local", model.predict(screened, own[screened.series].T))
    for method, values in withheld.auto.items():
        add(method, np.clip(values[:, 0], 0, 1) * screened.ra)
    columns = [
        "method",
        "region",
        "stations",
        "days",
        "rmse",
        "mbe",
        "mae",
        "r2",
        "d",
        "confidence",
    ]
    table = pd.concat(tables, ignore_index=True)[columns]
    return table[table["days"] > 0].round(4).reset_index(drop=True)


def learned(
    withheld: Withheld, models: Sequence[Model], screened: Days, rmse: Mapping[str, float]
) -> dict[str, Any]:
    """The `intervals` of each formula, and the `auto` methods that won."""
    ra = np.where(screened.ra > 0, screened.ra, np.nan)
    clearness = screened.rs / ra
    stored: dict[str, Any] = {
        "intervals": {
            m.name: intervals.by_clearness(withheld.formulas[m.name] / ra, clearness, rmse[m.name])
            for m in models
            if m.name in rmse
        }
    }
    rivals = [rmse[m.name] for m in models if m.name in rmse and set(m.inputs) <= {"tmax", "tmin"}]
    nets = withheld.networks
    kept = winners(rmse, min(rivals, default=np.inf))
    kept = [name for name in kept if nets and (nets.neighbours or "neighbours" not in name)]
    if nets and kept:
        methods = {
            name: {"rmse": rmse[name], "stretch": intervals.stretch(withheld.auto[name], clearness)}
            for name in kept
        }
        stored["auto"] = {"methods": methods, "site": nets.site.to_json()}
        if nets.neighbours and "neighbours" in kept:
            stored["auto"]["neighbours"] = nets.neighbours.to_json()
    return stored
