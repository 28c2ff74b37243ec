"""Any supported files as one daily table."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa

from geosolar.arrays import in_threads
from geosolar.errors import InputError
from geosolar.feedback import some, track, warn
from geosolar.files.dates import DATE_ORDERS
from geosolar.files.sources import PathLike, Paths, Source, sources
from geosolar.files.vocabulary import Vocabulary
from geosolar.spatial.places import COORDINATES, read_stations, table_sheet
from geosolar.weather import hourly, names
from geosolar.weather.merge import KEY, merge_duplicates, pair_stations
from geosolar.weather.readers import own, read_source
from geosolar.weather.readers.common import Daily, Settings
from geosolar.weather.table import PLACE, with_places

#: What every function that takes weather accepts.
Weather: TypeAlias = Paths | pd.DataFrame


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
    date_order: str | None = None,
    rain_utc: float | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    input_crs: str | None = None,
    only: Iterable[str] | None = None,
    pair_within: float | None = None,
    skip_bad: bool = False,
    as_given: bool = False,
) -> pd.DataFrame:
    """Read files, folders, globs and zips, or a DataFrame, as one daily table.

    `stations`, or `station`, `latitude`, `longitude` and `altitude`, fill in what the input
    lacks. `columns` maps our names to odd headers. `rs_unit` and `date_order` (`dmy` or `mdy`)
    settle what a file leaves open. `rain_utc=12` says that rain is read in the morning, for the
    past 24 hours. `only` keeps some stations; `pair_within` (km) lends radiation to stations
    that have none. `skip_bad` passes over unreadable files with a warning.

    The result has one row a station-day, sorted. With `as_given` the rows keep their order and
    their repeats, and the radiation column cannot stop the run.
    """
    if date_order not in (None, *DATE_ORDERS):
        raise InputError(f"--date-order {date_order}: give dmy (day first) or mdy (month first).")
    if abs(latitude or 0) > 90 or abs(longitude or 0) > 180:
        raise InputError(f"--lat {latitude} --lon {longitude}: not a place. Give decimal degrees.")
    place = {"station": station, "latitude": latitude, "longitude": longitude}
    place |= {"altitude": altitude, "rain_utc": rain_utc}
    settings = Settings(
        Vocabulary(names.WEATHER_WORDS, columns),
        None if stations is None else read_stations(stations, encoding=encoding, crs=input_crs),
        {key: value for key, value in place.items() if value is not None},
        names.chosen_rs_unit(rs_unit) if rs_unit else None,
        date_order,
        encoding,
        sheet,
        needs_rs=not as_given,
    )
    if isinstance(inputs, pd.DataFrame):
        frame = inputs.reset_index() if _has_dates_in_index(inputs) else inputs
        settings.place.setdefault("station", "site")
        settings.rs_unit = settings.rs_unit or frame.attrs.get("rs_unit")
        parts = [own.read(table_sheet(frame, settings.vocabulary), settings)]
    else:
        files = sources(inputs)
        if latitude is not None and files:  # files without a code are then one station
            settings.place.setdefault("station", files[0].stem)
        parts = _read_files(files, settings, skip_bad)
    table, origin = _concatenated(parts)
    if settings.stations is not None:
        table = with_places(table, settings.stations)
    _spread_places(table)
    _warn_if_unused(table, settings)
    table = merge_duplicates(table, origin, keep_repeats=as_given)
    if pair_within is not None:
        table = pair_stations(table, pair_within)
    if only is not None:
        table = _only(table, [only] if isinstance(only, str) else list(only))
    if not as_given:
        first = [n for n in (*KEY, *names.MEASURED, *PLACE) if n in table]
        table = table[first + [n for n in table if n not in first]].sort_values(KEY)
    elif "hourly_flag" in table and len(parts) > 1:  # days made of hours have no order of their own
        table = table.sort_values(KEY, kind="stable")
    table = table.reset_index(drop=True)
    table.attrs["rs_unit"] = "MJ"  # settled, should the table be passed to `read` again
    del parts
    pa.default_memory_pool().release_unused()
    return table


def as_daily(weather: Weather, as_given: bool = False) -> pd.DataFrame:
    """`read`, but a table that came from `read` and is still in order is used without a copy."""
    if isinstance(weather, pd.DataFrame) and weather.attrs.get("rs_unit") and len(weather):
        kinds = {name: kind.kind for name, kind in weather.dtypes.items()}
        numeric = all(kinds.get(name, "f") == "f" for name in (*names.MEASURED, *COORDINATES))
        keyed = (
            "station" in kinds
            and kinds.get("date") == "M"
            and pd.api.types.is_string_dtype(weather["station"])
        )
        if numeric and keyed and (as_given or not weather.duplicated(KEY).any()):
            table = weather.copy(deep=False)
            table.index = pd.RangeIndex(len(table))
            return table
    return read(weather, as_given=as_given)


def _has_dates_in_index(frame: pd.DataFrame) -> bool:
    named = any(name is not None and name not in frame for name in frame.index.names)
    if isinstance(frame.index, pd.DatetimeIndex) and not named and "date" not in frame:
        raise InputError("The table's dates are in an unnamed index. Use .rename_axis('date').")
    return named


def _read_files(files: list[Source], settings: Settings, skip_bad: bool) -> list[Daily]:
    def one(source: Source) -> tuple[Daily, hourly.Hours | None] | InputError:
        try:
            part = read_source(source, settings)
            if isinstance(part, Daily):
                return part, None
            return Daily(part.name, hourly.to_days(part), part.place), part.edges()
        except InputError as error:
            return error

    results = list(track(in_threads(one, files), "Reading", len(files)))
    bad = [result for result in results if isinstance(result, InputError)]
    if len(files) == 1 and bad:
        raise bad[0]
    if bad and (not skip_bad or len(bad) == len(files)):
        listed = "\n".join(f"  {error}" for error in bad[:10])
        remedy = "" if len(bad) == len(files) else "\nAdd --skip-bad to go on without them."
        raise InputError(f"{len(bad)} of {len(files)} files cannot be read:\n{listed}{remedy}")
    for error in bad:
        warn(f"Skipped {error}")
    good = [result for result in results if not isinstance(result, InputError)]
    parts = _joined_across_files(good)
    empty = {part.place["station"] for part in parts if not len(part.columns["date"])}
    empty -= {part.place.get("station") for part in parts if len(part.columns["date"])}
    parts = [part for part in parts if len(part.columns["date"])]
    if not parts:
        raise InputError(
            f"{some(file.name for file in files)}: no complete local day. A day needs 22 hours, "
            "and reaches into the next UTC date: export a longer period."
        )
    if empty:
        warn(f"No complete day at {some(sorted(empty))}.")
    return parts


def _joined_across_files(results: list[tuple[Daily, hourly.Hours | None]]) -> list[Daily]:
    """Redo the days that straddle two hourly files, and give each station its latest place."""
    edges: dict[str, list[hourly.Hours]] = {}
    for _, hours in results:
        if hours:
            edges.setdefault(hours.place["station"], []).append(hours)
    parts, latest = [], {}
    for station, files in edges.items():
        if len(files) > 1:
            files.sort(key=lambda hours: hours.stamps.max())
            latest[station] = {key: value for file in files for key, value in file.place.items()}
            parts.append(
                Daily(files[-1].name, hourly.to_days(hourly.joined(files)), latest[station])
            )
    for part, hours in results:
        if hours and hours.place["station"] in latest:
            keep = ~np.isin(part.columns["date"].astype(np.int64), hours.local_starts // 24)
            columns = {name: values[keep] for name, values in part.columns.items()}
            part = Daily(part.name, columns, latest[hours.place["station"]])
        parts.append(part)
    return parts


def _concatenated(parts: list[Daily]) -> tuple[pd.DataFrame, pd.Series]:
    """One table, and the name of each row's file."""
    sizes = [len(part.columns["date"]) for part in parts]
    origin = np.repeat(np.arange(len(parts)), sizes)
    given = dict.fromkeys(name for part in parts for name in part.columns)
    columns: dict[str, Any] = {}
    for name in given:
        pieces = [
            part.columns.get(name, np.full(size, np.nan))
            for part, size in zip(parts, sizes, strict=True)
        ]
        if all(isinstance(piece, np.ndarray) for piece in pieces):
            columns[name] = np.concatenate(pieces)
        else:
            pieces = [pd.Series(piece) for piece in pieces]
            if len({piece.dtype for piece in pieces}) > 1 and name not in ("date", *names.MEASURED):
                pieces = [piece.astype(object) for piece in pieces]
            columns[name] = pd.concat(pieces, ignore_index=True)
    table = pd.DataFrame(columns)
    for name, values in pd.DataFrame([part.place for part in parts]).items():
        constant = values.take(origin).set_axis(table.index)
        if name in table:
            table[name] = table[name].where(table[name].notna(), constant).infer_objects()
        else:
            table.insert(0 if name == "station" else table.shape[1], name, constant)
    table["date"] = table["date"].astype("datetime64[s]")
    files = pd.Series([part.name for part in parts], dtype="category")
    return table, files.take(origin).set_axis(table.index)


def _spread_places(table: pd.DataFrame) -> None:
    """Coordinates typed on some of a station's rows hold for the rest, if they never differ."""
    for name in filter(table.__contains__, (*COORDINATES, "altitude")):
        if table[name].isna().any() and table[name].notna().any():
            groups = table.groupby("station", observed=True)[name]
            lowest = groups.transform("min")
            table[name] = table[name].fillna(lowest.where(lowest == groups.transform("max")))


def _warn_if_unused(table: pd.DataFrame, settings: Settings) -> None:
    for name, option in zip(COORDINATES, ("--lat", "--lon"), strict=True):
        if name in settings.place and not np.isclose(table[name], settings.place[name]).any():
            warn(f"{option} is not used: the input has its own {name}, {table[name].iloc[0]:g}.")


def _only(table: pd.DataFrame, codes: list[str]) -> pd.DataFrame:
    present = table["station"].unique()
    if absent := [code for code in codes if code not in set(present)]:
        raise InputError(
            f"--only: no station {some(absent)} in the input, which has {some(present)}."
        )
    return table[table["station"].isin(codes)]
