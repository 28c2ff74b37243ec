"""`estimate` for tables and single days."""

from typing import Any, Unpack

import pandas as pd

from geosolar.arrays import Array
from geosolar.atlas.store import Atlas
from geosolar.auto.methods import AUTO
from geosolar.estimation.groups import estimate_by_groups, estimate_packed
from geosolar.estimation.one_day import day_as_table, estimate_one
from geosolar.estimation.rows import estimate_rows
from geosolar.estimation.sources import Coefficients, coefficient_source
from geosolar.files.pieces import LongTable
from geosolar.files.sources import PathLike, Paths
from geosolar.results import with_results
from geosolar.weather.daily_table import DailyTable
from geosolar.weather.limits import Limits
from geosolar.weather.options import ReadOptions, split_options
from geosolar.weather.reading import Weather, read_daily, read_lean, read_with_network


def estimate(
    weather: Weather,
    *,
    model: str = AUTO,
    atlas: Atlas | PathLike | None = None,
    coefficients: Coefficients | None = None,
    network: Weather | None = None,
    satellite: Weather | None = None,
    limits: Limits | None = None,
    **reading: Unpack[ReadOptions],
) -> pd.DataFrame:
    """Every row of `weather`, in order, with `ra, rs_est, rs_low, rs_high, model, flag`.

    The coefficients come from `atlas` (by default Brazil's), or else from `coefficients`:
    `"default"`, a mapping such as `{"kt": 0.17}`, or a calibration table. `atlas="world"`
    serves any place. `network` holds other stations' weather or measured radiation, and `satellite`
    a product's Rs at the site; `auto` uses both day by day, also on rows that have only a date.
    The weather and the network are screened by `limits`. The input's own `rs` is never used.

    `reading` takes the options of `read`, such as `latitude`, `longitude`, `columns` and `by`.

    A row that cannot be estimated has an empty `rs_est`, and the reason in `flag`.
    """
    source = coefficient_source(model, atlas, coefficients, limits)
    daily, around = read_with_network(weather, network, reading, satellite is not None)
    if around is None and satellite is None:
        columns = estimate_by_groups(daily, source)
    else:
        columns = estimate_rows(daily, source, around, _read_satellite(satellite)).columns
    return with_results(daily.as_frame(), columns, given=weather)


def estimate_for_writing(
    weather: Paths,
    *,
    model: str = AUTO,
    atlas: Atlas | PathLike | None = None,
    coefficients: Coefficients | None = None,
    network: Weather | None = None,
    satellite: Weather | None = None,
    limits: Limits | None = None,
    **reading: Unpack[ReadOptions],
) -> tuple[LongTable, pd.DataFrame | dict[str, Array]]:
    """The command's `estimate`: the rows, to be written in pieces, and the added columns."""
    if network is None and satellite is None:
        source = coefficient_source(model, atlas, coefficients, limits)
        return estimate_packed(read_lean(weather, reading), source)
    table = estimate(
        weather,
        model=model,
        atlas=atlas,
        coefficients=coefficients,
        network=network,
        satellite=satellite,
        limits=limits,
        **reading,
    )
    return LongTable.of(table), table


def estimate_day(
    *,
    latitude: float,
    date: Any,
    longitude: float | None = None,
    model: str = AUTO,
    atlas: Atlas | PathLike | None = None,
    coefficients: Coefficients | None = None,
    network: Weather | None = None,
    satellite: Weather | None = None,
    **weather: Any,
) -> dict[str, Any]:
    """Rs on one day, from `tmax`, `tmin` and any other column of the daily table.

    It also takes the options of `read`, such as `rain_utc`, or `stations` for the `network`.
    Raises InputError where `estimate` would leave the row empty.
    """
    source = coefficient_source(model, atlas, coefficients, None)
    reading, values = split_options(weather)
    has_others = network is not None or satellite is not None
    row = day_as_table(
        {"latitude": latitude, "longitude": longitude, "date": date} | values, source, has_others
    )
    daily, around = read_with_network(row, network, reading, satellite is not None)
    day = estimate_one(daily, source, around, _read_satellite(satellite))
    if reading.get("station") is None:
        del day["station"]
    return day


def _read_satellite(satellite: Weather | None) -> DailyTable | None:
    return None if satellite is None else read_daily(satellite, {})
