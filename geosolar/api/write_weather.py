"""`write_weather`."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from geosolar.export.crop_models import write_crop_files
from geosolar.files.sources import PathLike
from geosolar.weather.reading import read_daily


def write_weather(
    table: pd.DataFrame,
    path: PathLike,
    *,
    by: str | Iterable[str] | None = None,
    overwrite: bool = False,
) -> list[Path]:
    """Write a result of `estimate` or `fill` for DSSAT or APSIM, as the extension says.

    Radiation is `rs_est` if the table has it, and else `rs`. A file holds one series: for several
    stations, or several values of the columns `by`, put `{station}` in the name. Gaps and missing
    values raise InputError, with the days.
    """
    daily = read_daily(table, {"by": by}, as_given=True, needs_rs="rs_est" not in table)
    return write_crop_files(daily, path, overwrite)
