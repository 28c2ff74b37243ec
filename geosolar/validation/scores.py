"""The table of errors at withheld stations, by method and region.

The scores are those of `calibration.skill`, with every scored day counting alike. Beside a formula
whose coefficients are kriged, such as `bc`, stand its baselines:

- `_default`: the coefficients that its authors published;
- `_national`: one fit to the days of the other stations, pooled;
- `_classic`: each coefficient kriged by itself, as in the papers;
- `_local`: the station's own fit. It alone is not withheld, and shows what a map could reach.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from geosolar.arguments import command
from geosolar.arrays import Array, in_threads
from geosolar.calibration.choice import ModelChoice
from geosolar.calibration.fitting import fit
from geosolar.calibration.skill import skill
from geosolar.errors import InputError
from geosolar.feedback import warn
from geosolar.models import Days, Model
from geosolar.spatial.options import KrigingOptions
from geosolar.validation.cross_validation import CrossValidation, Withheld
from geosolar.validation.folds import FEWEST_TO_VALIDATE, Folds, validated_stations
from geosolar.weather.quality import Screening
from geosolar.weather.table import regions_of

ALL = "all"
_COLUMNS = ["method", "region", "stations", "days", "rmse", "mbe", "mae", "r2", "d", "confidence"]


def scores_at_withheld(
    screening: Screening,
    screened: Days,
    choice: ModelChoice,
    folds: int,
    block_km: float | None,
    scored: pd.DataFrame | None,
    min_days: int,
    kriging: KrigingOptions,
) -> pd.DataFrame:
    """The table that `geosolar.validate` returns. `scored` is its `days`."""
    choice.require_inputs(screening.table)
    validated = validated_stations(screening.stations)
    has_enough = np.bincount(screened.series, np.isfinite(screened.rs)) >= min_days
    count = (has_enough & validated).sum()
    if count < FEWEST_TO_VALIDATE:
        raise InputError(
            f"Withholding stations needs {FEWEST_TO_VALIDATE} with {min_days} good days each, and "
            f"the input has {count}. Use {command('compare')}, which withholds days instead."
        )

    observed = screened.rs
    if scored is not None:
        listed = pd.MultiIndex.from_arrays([scored["station"], pd.to_datetime(scored["date"])])
        rows = pd.MultiIndex.from_frame(screening.table[["station", "date"]])
        observed = np.where(rows.isin(listed), screening.days.rs, np.nan)
    observed = np.where(validated[screened.series], observed, np.nan)

    split = Folds.of(screening.stations, validated, folds, block_km)
    withheld = CrossValidation(screening, split, choice, min_days, kriging).run()
    if choice.auto and not withheld.auto:
        warn("`auto` has too few days to learn from, so only the formulas are scored.")
    regions = regions_of(screening.stations)
    return score_table(withheld, choice.formulas, screened, observed, regions, min_days)


def score_table(
    withheld: Withheld,
    models: Sequence[Model],
    screened: Days,
    observed: Array,
    regions: pd.Series,
    min_days: int,
) -> pd.DataFrame:
    """A row for each method and region.

    `observed` is NaN on the days not to be scored, and `regions` has each station's, or None.
    """
    region_of_station, names = regions.factorize(sort=True)
    # Stations without a region make up one more, which is not shown.
    region_of_station = np.where(region_of_station < 0, len(names), region_of_station)
    region_of_day = region_of_station[screened.series]

    def score(estimates: tuple[str, Array]) -> pd.DataFrame:
        method, rs = estimates
        is_scored = np.zeros(len(regions), dtype=bool)
        is_scored[screened.series[np.isfinite(rs + observed)]] = True
        rows = [skill(rs, observed).assign(region=ALL, stations=is_scored.sum())]
        if len(names) > 1:
            counts = np.bincount(region_of_station[is_scored], minlength=len(names) + 1)
            parts = skill(rs, observed, region_of_day, len(names) + 1).assign(stations=counts)
            rows.append(parts[:-1].assign(region=names))
        return pd.concat(rows).assign(method=method)

    tables = list(in_threads(score, _estimates(withheld, models, screened, len(regions), min_days)))
    table = pd.concat(tables, ignore_index=True)[_COLUMNS]
    return table[table["days"] > 0].round(4).reset_index(drop=True)


def _estimates(
    withheld: Withheld, models: Sequence[Model], screened: Days, stations: int, min_days: int
) -> Iterator[tuple[str, Array]]:
    """Each method's name and Rs, with each formula's baselines around it."""
    for model in models:
        if model.defaults:
            yield f"{model.name}_default", model.predict(screened, model.defaults)
        for name in (f"{model.name}_national", f"{model.name}_classic", model.name):
            if name in withheld.formulas:
                yield name, withheld.formulas[name]
        if model.coefficients:
            own = fit(model, screened, screened.series, stations, min_days).coefficients
            yield f"{model.name}_local", model.predict(screened, own[screened.series].T)
    for method, values in withheld.auto.items():
        yield str(method), np.clip(values[:, 0].astype(float), 0, 1) * screened.ra
