"""`write_weather`."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from geosolar.export.crop_models import write_crop_files
from geosolar.export.crop_models.site import Stated
from geosolar.files.sources import PathLike
from geosolar.weather.reading import read_daily


def write_weather(
    table: pd.DataFrame,
    path: PathLike,
    *,
    by: str | Iterable[str] | None = None,
    tav: float | None = None,
    amp: float | None = None,
    wind_height: float | None = None,
    overwrite: bool = False,
) -> list[Path]:
    """Write a result of `estimate` or `fill` for DSSAT or APSIM, as the extension says.

    Radiation is `rs_est` if the table has it, and else `rs`. A file holds one series: for several
    stations, or several values of the columns `by`, put `{station}` in the name. Gaps and missing
    values raise InputError, with the days. Wind and humidity are written if the table has them.

    `tav` is the site's yearly mean temperature, and `amp` its warmest month's mean less its
    coldest's, in °C. By default they come from the table, with a warning if it lacks some months.
    `wind_height` is the anemometer's height in metres; without it, the models assume 2 m.
    """
    stated = Stated(tav, amp, wind_height)
    daily = read_daily(table, {"by": by}, as_given=True, needs_rs="rs_est" not in table)
    return write_crop_files(daily, path, overwrite, stated)
