"""The rows of many files, or of a DataFrame, gathered into one table that is yet unchecked."""

import textwrap
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from geosolar.arguments import argument
from geosolar.arrays import in_threads
from geosolar.errors import InputError
from geosolar.feedback import some, track, warn
from geosolar.files.sources import Paths, Source, sources
from geosolar.spatial.places import table_sheet
from geosolar.weather import names, subdaily
from geosolar.weather.advice import with_whole_remedy
from geosolar.weather.logger_files import joined_loggers
from geosolar.weather.per_station import MOVED_KM, km_apart
from geosolar.weather.readers import read_own, read_source, without_companions
from geosolar.weather.readers.common import Daily, Place, Settings

#: pandas warns of a table with a hundred columns that were not copied into one block.
_MOST_SEPARATE_COLUMNS = 80
#: A file's days, and the hours of its first and last day.
_HourlyFile = tuple[Daily, subdaily.Readings]


def gather(
    weather: Paths | pd.DataFrame, settings: Settings, skip_bad: bool
) -> tuple[pd.DataFrame, pd.Series]:
    """One table, and the name of each row's file."""
    if isinstance(weather, pd.DataFrame):
        return _concatenated([_read_frame(weather, settings)])
    files = without_companions(sources(weather), settings)
    if not files:
        raise InputError("No weather was given. Name a file or a folder.")
    settings.has_several_files = len(files) > 1
    if "latitude" in settings.place:  # files without a code are then one station
        settings.place.setdefault("station", files[0].stem)
    return _concatenated(_read_files(files, settings, skip_bad))


def _read_frame(frame: pd.DataFrame, settings: Settings) -> Daily:
    if _has_dates_in_index(frame):
        frame = frame.reset_index()
    settings.place.setdefault("station", "site")
    settings.dark_rs_is_mj = frame.attrs.get("rs_unit") == "MJ"
    sheet = table_sheet(frame, settings.vocabulary)
    try:
        part = read_own(sheet, settings)
    except InputError as error:
        raise with_whole_remedy(error, sheet.name, settings, partial(read_own, sheet)) from None
    if part.account.sources:
        settings.accounts = {part.name: part.account}
    return part


def _has_dates_in_index(frame: pd.DataFrame) -> bool:
    named = any(name is not None and name not in frame for name in frame.index.names)
    if isinstance(frame.index, pd.DatetimeIndex) and not named and "date" not in frame:
        raise InputError("The table's dates are in an unnamed index. Use .rename_axis('date').")
    return named


def _read_files(files: list[Source], settings: Settings, skip_bad: bool) -> list[Daily]:
    def one(source: Source) -> tuple[Daily, subdaily.Readings | None] | InputError:
        try:
            part = read_source(source, settings)
            if isinstance(part, Daily):
                return part, None
            return Daily(part.name, subdaily.to_days(part), part.place), part.first_and_last_day()
        except InputError as error:
            return error

    # Memory that another thread has freed is slow to come back, which matters for one large file.
    read = map(one, files) if len(files) == 1 else in_threads(one, files)
    results = list(track(read, "Reading", len(files)))
    bad = [result for result in results if isinstance(result, InputError)]
    if bad and (not skip_bad or len(bad) == len(files)):
        first = files[[result is bad[0] for result in results].index(True)]
        bad[0] = with_whole_remedy(bad[0], first.name, settings, partial(read_source, first))
        raise bad[0] if len(files) == 1 else _refusal_of_several(bad, len(files))
    for error in bad:
        warn(f"Skipped {error}")
    good = [result for result in results if not isinstance(result, InputError)]
    settings.accounts = {
        part.name: part.account if part.account.sources else settings.account(part.name)
        for part, _ in good
    }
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


def _refusal_of_several(bad: list[InputError], count: int) -> InputError:
    """Where no file can be read, they are mostly alike, and the first one's remedy serves all."""
    listed = "\n".join(textwrap.indent(str(error), "  ") for error in bad[:10])
    problem = f"{len(bad)} of {count} files cannot be read:\n{listed}"
    if len(bad) == count:
        return InputError(problem, remedy=bad[0].remedy)
    return InputError(
        f"{problem}\nAdd {argument('skip_bad', True)} to go on without them.",
        remedy={"skip_bad": True},
    )


def _joined_across_files(results: list[tuple[Daily, subdaily.Readings | None]]) -> list[Daily]:
    """Redo the days that straddle two hourly files, and give each station its latest place."""
    parts = joined_loggers([part for part, ends in results if ends is None])
    hourly_files = [(part, ends) for part, ends in results if ends is not None]

    redone = []
    for files in _by_station_and_place(hourly_files):
        if len(files) == 1:
            redone.append(files[0][0])
            continue
        all_ends = [ends for _, ends in files]
        latest = {key: value for ends in all_ends for key, value in ends.place.items()}
        redone.append(Daily(all_ends[-1].name, subdaily.to_days(subdaily.joined(all_ends)), latest))
        for part, ends in files:
            inner = ~np.isin(part.columns["date"].astype(np.int64), ends.day)
            columns = {name: values[inner] for name, values in part.columns.items()}
            redone.append(Daily(part.name, columns, latest))

    # Where files overlap, the first that was named counts.
    position = {part.name: number for number, (part, _) in enumerate(results)}
    return sorted(parts + redone, key=lambda part: position[part.name])


def _by_station_and_place(files: list[_HourlyFile]) -> list[list[_HourlyFile]]:
    """The files of each station in order of time, and apart where it moved, so that is seen."""
    runs: list[list[_HourlyFile]] = []
    for part, ends in sorted(files, key=lambda f: (f[1].place["station"], f[1].stamps.max())):
        if runs and _is_same_place(runs[-1][-1][0].place, part.place):
            runs[-1].append((part, ends))
        else:
            runs.append([(part, ends)])
    return runs


def _is_same_place(first: Place, second: Place) -> bool:
    if first["station"] != second["station"]:
        return False
    return bool(km_apart(pd.DataFrame([first]), pd.DataFrame([second]))[0] <= MOVED_KM)


def _warn_of_swapped_extremes(parts: list[Daily]) -> None:
    swapped = []
    for part in parts:
        if "tmax" in part.columns and "tmin" in part.columns:
            ranges = np.asarray(part.columns["tmax"]) - np.asarray(part.columns["tmin"])
            if (ranges < 0).sum() > max((ranges >= 0).sum(), 2):
                swapped.append(part.name)
    if swapped:
        warn(f"{some(swapped)}: Tmin is above Tmax on most days. Check the order of the columns.")


def _concatenated(parts: list[Daily]) -> tuple[pd.DataFrame, pd.Series]:
    """One table, and the name of each row's file. The `parts` are emptied as it grows."""
    pa.default_memory_pool().release_unused()
    _warn_of_swapped_extremes(parts)
    sizes = [len(part.columns["date"]) for part in parts]
    given = dict.fromkeys(name for part in parts for name in part.columns)
    held = [dict(part.columns) for part in parts]
    for part in parts:
        part.columns = {}

    columns = {}
    for name in given:
        columns[name] = _joined(name, [own.pop(name, None) for own in held], sizes)
        pa.default_memory_pool().release_unused()  # Arrow would keep what the pieces took
    table = pd.DataFrame(columns, copy=len(columns) > _MOST_SEPARATE_COLUMNS)
    for name, values in pd.DataFrame([part.place for part in parts]).items():
        constant = pd.Series(values.array.repeat(sizes), dtype=values.dtype, copy=False)
        if name in table:
            table[name] = table[name].where(table[name].notna(), constant).infer_objects()
        else:
            table.insert(0 if name == "station" else table.shape[1], name, constant)
    if table["date"].dtype != "datetime64[s]":
        table["date"] = table["date"].astype("datetime64[s]")
    files = pd.Categorical([part.name for part in parts])
    return table, pd.Series(files.repeat(sizes))


def _joined(name: str, pieces: list[Any], sizes: list[int]) -> Any:
    """One column from each file's piece of it, which is None if the file has none."""
    pieces = [
        np.full(size, np.nan) if piece is None else piece
        for piece, size in zip(pieces, sizes, strict=True)
    ]
    if all(isinstance(piece, np.ndarray) for piece in pieces):
        return np.concatenate(pieces)
    pieces = [pd.Series(piece, copy=False) for piece in pieces]
    if len({piece.dtype for piece in pieces}) > 1 and name not in ("date", *names.MEASURED):
        pieces = [piece.astype(object) for piece in pieces]
    return pd.concat(pieces, ignore_index=True)
