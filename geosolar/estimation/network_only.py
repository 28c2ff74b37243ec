"""Rs from a network alone: the dates that it can serve, and the series at one place."""

from typing import Any

import numpy as np
import pandas as pd

from geosolar.arguments import NETWORK, argument
from geosolar.arrays import Array
from geosolar.auto.neighbours import REACH_KM
from geosolar.auto.ranges import WORLD
from geosolar.errors import InputError
from geosolar.estimation.rows import estimate_rows
from geosolar.estimation.sources import FromAtlas, Source, require_auto
from geosolar.files import dates
from geosolar.results import with_results
from geosolar.spatial.places import COORDINATES
from geosolar.weather.daily_table import DailyTable, require_rows
from geosolar.weather.inputs import Inputs, Options
from geosolar.weather.reading import Weather


def period(network: DailyTable, first: Any, last: Any) -> Array:
    """Every date from `first` to `last`; without `last`, one; without either, the network's."""
    require_rows(network.frame, NETWORK)
    table = network.frame.reindex(columns=["date", "rs", "tmax", "tmin"])
    has_values = table["rs"].notna() | (table["tmax"].notna() & table["tmin"].notna())
    recorded = np.unique(table["date"][has_values].dropna().to_numpy().astype("datetime64[D]"))
    if not len(recorded):
        raise InputError(
            f"{argument('network')} has neither rs nor tmax and tmin. Give stations that do.",
            remedy={"network": ...},
        )
    if first is None:
        return np.arange(recorded[0], recorded[-1] + 1)

    start = _as_day(first, "date")
    end = start if last is None else _as_day(last, "until")
    if end < start:
        raise InputError(
            f"{argument('until', str(end))} is before {argument('date', str(start))}. Swap them.",
            remedy={"date": str(end), "until": str(start)},
        )
    for name, day in (("date", start), ("until", end)):
        if day not in recorded:
            raise InputError(
                f"{argument(name, str(day))}: no station of {argument('network')} has that day. "
                f"Its records run from {recorded[0]} to {recorded[-1]}. Choose another date.",
                remedy={name: ...},
            )
    return np.arange(start, end + 1)


def _as_day(given: Any, name: str) -> np.datetime64:
    if isinstance(given, str):
        return dates.date(given)
    if not hasattr(given, "year") and not isinstance(given, np.datetime64):
        raise InputError(
            f"{argument(name, given)}: not a date. Write it like '2024-01-31'.", remedy={name: ...}
        )
    return np.datetime64(pd.Timestamp(given).date(), "D")


def none_in_reach(where: str, world_may_help: bool = True) -> InputError:
    message = (
        f"No station of {argument('network')} within {REACH_KM:g} km of {where} has sound values "
        "on those dates. Check the minus signs."
    )
    if not world_may_help:
        return InputError(message, remedy={})
    return InputError(
        f"{message} Outside the atlas, stations without rs need {argument('atlas', WORLD)}.",
        remedy={"atlas": WORLD},
    )


def has_temperatures_outside(network: DailyTable, source: Source) -> bool:
    """Whether the atlas is what keeps some station's temperatures from being used."""
    if not isinstance(source, FromAtlas):
        return False
    table = network.frame.reindex(columns=[*COORDINATES, "tmax", "tmin"]).dropna()
    latitude, longitude = table[COORDINATES].drop_duplicates().to_numpy(float).T
    return len(table) > 0 and bool(np.isnan(source.atlas.locate(latitude, longitude).away).any())


def series_at_place(
    network: Weather,
    first: Any,
    last: Any,
    source: Source,
    satellite: Weather | None,
    options: Options,
) -> pd.DataFrame:
    """What `geosolar.estimate` gives for rows that have only a place and the dates of `period`."""
    require_auto(source, NETWORK)
    inputs = Inputs.of(options)
    around = inputs.network_alone(network, has_satellite=satellite is not None)
    # The reader wants a column of weather, though it be empty.
    site = inputs.place(pd.DataFrame({"date": period(around, first, last), "rs": np.nan}))
    from_above = None if satellite is None else inputs.satellite(satellite)
    inputs.report()

    columns = estimate_rows(site, source, around, from_above).columns
    if np.isnan(columns["rs_est"]).all():
        latitude, longitude = site.frame[["latitude", "longitude"]].iloc[0]
        where = f"latitude {latitude:g}, longitude {longitude:g}"
        raise none_in_reach(where, has_temperatures_outside(around, source))
    return with_results(site.frame.drop(columns="rs"), columns)
