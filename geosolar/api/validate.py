"""`validate`."""

from collections.abc import Iterable
from typing import Unpack

import pandas as pd

from geosolar.calibration.choice import DEFAULT_MODELS, ModelChoice
from geosolar.calibration.stations import MIN_DAYS
from geosolar.feedback import warn_unused
from geosolar.files.sources import PathLike
from geosolar.spatial.options import KrigingOptions
from geosolar.validation.folds import DEFAULT_FOLDS
from geosolar.validation.scores import scores_at_withheld
from geosolar.weather.options import ReadOptions
from geosolar.weather.quality import Limits, Screening
from geosolar.weather.quality.report import good_days
from geosolar.weather.reading import Weather, read_daily


def validate(
    weather: Weather,
    *,
    models: Iterable[str] = DEFAULT_MODELS,
    folds: int = DEFAULT_FOLDS,
    block_km: float | None = None,
    days: pd.DataFrame | None = None,
    min_days: int = MIN_DAYS,
    limits: Limits | None = None,
    correct: bool = False,
    variogram: str = "exponential",
    range_km: float | None = None,
    sill: float | None = None,
    nugget: float | None = None,
    covariates: PathLike | Iterable[PathLike] = (),
    **reading: Unpack[ReadOptions],
) -> pd.DataFrame:
    """The error of daily Rs at withheld stations, by method and region.

    Kriging leaves out one station at a time, or with `block_km` its whole block. `auto` is
    trained once for each of `folds`. Beside each model stand its `_default` coefficients, one
    `_national` fit, `_classic` kriging and `_local` calibration, which is not withheld.

    The days that pass quality control are scored, unless `days` lists stations and dates.
    `variogram` to `covariates` are as in `make_atlas`, and `reading` takes the options of `read`.
    """
    choice = ModelChoice.of(models)
    kriging = KrigingOptions.of(variogram, range_km, sill, nugget, covariates)
    kriging = kriging.for_columns(choice.coefficients)
    if nugget is None:
        warn_unused("without a nugget it changes only the standard errors of a map", sill=sill)
    screening = Screening.of(read_daily(weather, reading), "Validation", limits, correct)
    screened = good_days(screening)
    return scores_at_withheld(screening, screened, choice, folds, block_km, days, min_days, kriging)
