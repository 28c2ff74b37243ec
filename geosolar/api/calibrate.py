"""`calibrate`, and the calibration's files."""

from collections.abc import Iterable, Mapping
from typing import Unpack

import pandas as pd

from geosolar.calibration.choice import DEFAULT_MODELS, ModelChoice
from geosolar.calibration.stations import MIN_DAYS, fit_stations
from geosolar.calibration.storage import as_written, open_calibration, save_calibration
from geosolar.files.sources import PathLike
from geosolar.spatial.options import KrigingOptions
from geosolar.validation.learning import learn_by_withholding
from geosolar.weather.options import ReadOptions
from geosolar.weather.quality import Limits, Screening
from geosolar.weather.quality.report import good_days
from geosolar.weather.reading import Weather, read_daily


def calibrate(
    weather: Weather,
    *,
    models: Iterable[str] = DEFAULT_MODELS,
    group: str = "station",
    min_days: int = MIN_DAYS,
    limits: Limits | None = None,
    correct: bool = False,
    withhold: bool = True,
    **reading: Unpack[ReadOptions],
) -> pd.DataFrame:
    """Screen the days and fit the models: a row for each station, with its skill.

    `group` is `station`, `pooled`, `season` or `month`. A station that is skipped, or ends on a
    bound, keeps its row and has the reason in `note`. `reading` takes the options of `read`.

    With five or more stations, each is also withheld in turn (the `_withheld` columns), and
    `auto` is trained; `withhold=False` skips both. The table carries what was learned from all
    the stations, for `make_atlas` and `write_calibration`.
    """
    choice = ModelChoice.of(models)
    screening = Screening.of(read_daily(weather, reading), "Calibration", limits, correct)
    days = good_days(screening)
    fits = fit_stations(screening, days, choice, group, min_days)
    calibration = learn_by_withholding(
        fits, screening, days, choice, group, min_days, withhold, KrigingOptions()
    )
    return calibration.as_frame()


def read_calibration(
    source: PathLike | pd.DataFrame,
    *,
    stations: PathLike | pd.DataFrame | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    input_crs: str | None = None,
) -> pd.DataFrame:
    """A table with `station`, `season` and `<model>_<quantity>` columns, from any spelling.

    It carries the model file that was made with it, if that lies in the same folder.
    """
    calibration = open_calibration(
        source,
        stations=stations,
        columns=columns,
        encoding=encoding,
        sheet=sheet,
        input_crs=input_crs,
    )
    return calibration.as_frame()


def write_calibration(table: pd.DataFrame, path: PathLike) -> None:
    """Write the table, and beside it what `calibrate` learned from all the stations."""
    save_calibration(as_written(table), path)
