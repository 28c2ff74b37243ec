"""The one door: every source of weather, file or DataFrame, becomes a DailyTable here."""

from typing import Any, TypeAlias

import pandas as pd

from geosolar.arguments import argument
from geosolar.errors import InputError
from geosolar.feedback import some, step, warn_unused
from geosolar.files.sources import Paths
from geosolar.weather import account, names
from geosolar.weather.account import Account
from geosolar.weather.daily_table import DailyTable
from geosolar.weather.gathering import gather
from geosolar.weather.merge import SERIES, merge_duplicates, pair_stations
from geosolar.weather.morning import report_morning_readings
from geosolar.weather.options import (
    SHARED_WITH_NETWORK,
    ReadOptions,
    as_list,
    settings_of,
    trusted_columns,
    unused_options,
)
from geosolar.weather.origin import complete_origins
from geosolar.weather.per_station import humidity_to_percent, report_moves, spread_places
from geosolar.weather.series import series_labels
from geosolar.weather.table import PLACE, with_places

#: What every function that takes weather accepts.
Weather: TypeAlias = Paths | pd.DataFrame


def read_daily(
    weather: Weather,
    options: ReadOptions,
    as_given: bool = False,
    needs_rs: bool | None = None,
    in_full: bool = False,
) -> DailyTable:
    """Read and check weather. `geosolar.read` describes the `options` and `as_given`.

    Unless it `needs_rs`, as it does by default without `as_given`, a column of radiation that
    cannot be understood only passes through. The user is told of the guesses, or `in_full` of
    every column.
    """
    needs_rs = not as_given if needs_rs is None else needs_rs
    daily, unused, accounts = _read(weather, options, as_given, needs_rs)
    if in_full:
        account.tell_columns(accounts)
        account.warn_of_impossible(daily.frame)
    else:
        account.tell_guesses(accounts)
    _object_to(unused)
    return daily


def read_with_network(
    weather: Weather, network: Weather | None, options: ReadOptions, has_satellite: bool = False
) -> tuple[DailyTable, DailyTable | None]:
    """A site's rows as given, and the stations around it, which share some of the options."""
    needs_weather = network is None and not has_satellite
    daily, unused, accounts = _read(
        weather, options, as_given=True, needs_rs=False, needs_weather=needs_weather
    )
    around = None
    if network is not None:
        shared: Any = {name: v for name, v in options.items() if name in SHARED_WITH_NETWORK}
        around, unused_there, theirs = _read(network, shared, as_given=False, needs_rs=True)
        accounts = accounts | theirs
        for name in shared.keys() - unused_there.keys():
            unused.pop(name, None)
    account.tell_guesses(accounts)
    _object_to(unused)
    return daily, around


def _object_to(unused: dict[str, str]) -> None:
    for name, reason in unused.items():
        warn_unused(reason, **{name: True})


@step("Reading")
def _read(
    weather: Weather,
    options: ReadOptions,
    as_given: bool,
    needs_rs: bool,
    needs_weather: bool = True,
) -> tuple[DailyTable, dict[str, str], dict[str, Account]]:
    settings = settings_of(options, needs_rs)
    settings.needs_weather = needs_weather
    table, file = gather(weather, settings, options.get("skip_bad", False))

    if settings.stations is not None:
        table = with_places(table, settings.stations)
    spread_places(table)
    unused = unused_options(table, options, settings)

    table[SERIES] = series_labels(table, file, as_list(options.get("by")), settings.vocabulary)
    humidity_to_percent(table, table[SERIES], file)
    complete_origins(table)
    table = merge_duplicates(table, file, keep_repeats=as_given)

    within_km = options.get("pair_within")
    if within_km is not None:
        table = pair_stations(table, within_km)
    if options.get("only") is not None:
        table = _only(table, as_list(options.get("only")))
    report_moves(table, table[SERIES])
    report_morning_readings(table, table[SERIES])

    # Days made of hours, from several files, have no order of their own.
    if not as_given or ("hourly_flag" in table and file.nunique() > 1):
        table = table.sort_values([SERIES, "date"], kind="stable")
    if not as_given:
        first = [name for name in ("station", "date", *names.MEASURED, *PLACE) if name in table]
        table = table[first + [name for name in table if name not in first]]
    table = table.reset_index(drop=True)
    series = table.pop(SERIES)
    trusted = trusted_columns(table, options, settings)
    return DailyTable(table, series, trusted), unused, settings.accounts


def _only(table: pd.DataFrame, codes: list[str]) -> pd.DataFrame:
    present = table["station"].unique()
    known = {*present, *table[SERIES].unique()}
    absent = [code for code in codes if code not in known]
    if absent:
        raise InputError(
            f"{argument('only')}: no station {some(absent)} in the input, which has "
            f"{some(present)}."
        )
    return table[table["station"].isin(codes) | table[SERIES].isin(codes)]
