"""`read`."""

from collections.abc import Iterable, Mapping

import pandas as pd

from geosolar.files.sources import PathLike
from geosolar.weather.options import ReadOptions
from geosolar.weather.reading import Weather, read_daily


def read(
    inputs: Weather,
    *,
    stations: PathLike | pd.DataFrame | None = None,
    station: str | None = None,
    latitude: float | None = None,
    longitude: float | None = None,
    altitude: float | None = None,
    columns: Mapping[str, str] | None = None,
    rs_unit: str | None = None,
    temp_unit: str | None = None,
    rain_unit: str | None = None,
    wind_unit: str | None = None,
    date_order: str | None = None,
    rain_utc: float | None = None,
    read_at: float | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    input_crs: str | None = None,
    by: str | Iterable[str] | None = None,
    only: Iterable[str] | None = None,
    pair_within: float | None = None,
    skip_bad: bool = False,
    as_given: bool = False,
) -> pd.DataFrame:
    """Read files, folders, globs and zips, or a DataFrame, as one daily table.

    `stations`, or `station`, `latitude`, `longitude` and `altitude`, fill in what the input
    lacks. `columns` maps our names to odd headers. `date_order` (`dmy` or `mdy`), `rs_unit`,
    `temp_unit` (`C`, `F`, `K`, `0.1C`), `rain_unit` (`mm`, `cm`, `in`, `0.1mm`) and `wind_unit`
    (`m/s`, `km/h`, `km/day`, `mph`, `knots`) settle what a file leaves open.
    `read_at=9` says that thermometers and rain gauge are read once a day, at that local hour.
    `rain_utc=12` says so of the rain alone, in UTC. The rows stay as they were filed.
    `by` names columns, such as a scenario, whose every value is a series of its
    own. `only` keeps some stations; `pair_within` (km) lends radiation to stations that have
    none. `skip_bad` passes over unreadable files with a warning.

    The result has one row for each series and date, sorted. With `as_given` the rows keep their
    order and their repeats, and the radiation column cannot stop the run.

    Each column's header and unit are logged to the logger `geosolar`, at the level INFO.
    """
    options = ReadOptions(
        stations=stations,
        station=station,
        latitude=latitude,
        longitude=longitude,
        altitude=altitude,
        columns=columns,
        rs_unit=rs_unit,
        temp_unit=temp_unit,
        rain_unit=rain_unit,
        wind_unit=wind_unit,
        date_order=date_order,
        rain_utc=rain_utc,
        read_at=read_at,
        encoding=encoding,
        sheet=sheet,
        input_crs=input_crs,
        by=by,
        only=only,
        pair_within=pair_within,
        skip_bad=skip_bad,
    )
    return read_daily(inputs, options, as_given, in_full=not as_given).as_frame()
