"""Everything at once about a file that was refused: how it was split, and what to try.

The remedy of each refusal is followed on trial, until the file is read or only the user can know.
"""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from geosolar.arguments import argument, either, keyword, quoted
from geosolar.errors import InputError
from geosolar.feedback import held_warnings, some
from geosolar.files.sheet import Sheet
from geosolar.weather.guesses import guessed_columns
from geosolar.weather.options import NAMES, settings_of
from geosolar.weather.readers.settings import Settings

_MOST_TRIALS = 7
_MOST_COLUMNS, _ROWS_SHOWN, _WIDEST_CELL = 40, 3, 24
_BY_HAND = {"latitude": "DEGREES", "longitude": "DEGREES", "stations": "FILE", "station": "CODE"}


def with_whole_remedy(
    error: InputError, file: str, settings: Settings, read: Callable[[Settings], object]
) -> InputError:
    """The refusal of `file`, with all the options that `read` needs together."""
    remedy: dict[str, Any] = {}
    problems = [str(error)]
    guessed: list[str] = []
    sheet = settings.refused.get(file)
    shown, step = None, _reading_options(error)
    for _ in range(_MOST_TRIALS):
        if "columns" in step and sheet is not None:
            shown = (sheet, settings)
            if step["columns"] is ...:
                step["columns"], guessed = guessed_columns(sheet, settings.vocabulary)
        is_new = any(name not in remedy or remedy[name] != step[name] for name in step)
        remedy |= step
        if not is_new or _needs_the_user(step):
            break
        with held_warnings():
            try:
                settings = _with_options(settings, remedy)
                read(settings)
                break
            except InputError as further:
                problems.append(str(further).removeprefix(file).lstrip(":, "))
                sheet, step = settings.refused.get(file), _reading_options(further)

    if shown is None and len(problems) == 1:
        return error
    lines = [problems[0], *(f"After that: {problem}" for problem in problems[1:])]
    if shown:
        lines += _as_split(*shown)
    lines += _what_to_try(file, dict(settings.options) | remedy, remedy, guessed)
    if isinstance(remedy.get("columns"), dict) and "NAME" in remedy["columns"]:
        remedy["columns"] = ...
    return InputError("\n".join(lines), remedy=remedy)


def _reading_options(error: InputError) -> dict[str, Any]:
    """An error's remedy by the plain names, also where it is aimed at one input."""
    return {name: error.remedy[keyword(name)] for name in NAMES if keyword(name) in error.remedy}


def _needs_the_user(step: dict[str, Any]) -> bool:
    # Whether rows a month apart are days is for the user to say, so that is not tried either.
    is_partial = isinstance(step.get("columns"), dict) and "NAME" in step["columns"]
    return is_partial or "trust" in step or any(value is ... for value in step.values())


def _with_options(settings: Settings, remedy: dict[str, Any]) -> Settings:
    options: Any = dict(settings.options) | remedy
    changed = settings_of(options | {"stations": None}, settings.needs_rs)
    return replace(
        changed,
        options=options,
        stations=settings.stations,
        place=settings.place | changed.place,
        needs_weather=settings.needs_weather,
        has_several_files=settings.has_several_files,
        listed_places=settings.listed_places,
    )


def _as_split(sheet: Sheet, settings: Settings) -> list[str]:
    """A line for each column: its position, its header, what it was taken for, its first cells."""
    rows = [sheet.row(index) for index in range(min(len(sheet), _ROWS_SHOWN))]
    table = [["", "Header", "Taken for", *(f"Line {line}" for line in sheet.lines[: len(rows)])]]
    for position, header in enumerate(sheet.header[:_MOST_COLUMNS]):
        name = settings.vocabulary.recognise(header) or "-"
        cells = [row[position][:_WIDEST_CELL] for row in rows]
        table.append(
            [str(position + 1), " ".join(header.split())[: 2 * _WIDEST_CELL], name, *cells]
        )
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in table]

    above = [" ".join(" ".join(cells).split()) for cells in sheet.preamble]
    if not any(sheet.header) and any(above):
        lines.append(f"  Above them: {[text[:100] for text in above if text][-2:]}")
    if len(sheet.header) > _MOST_COLUMNS:
        lines.append(f"  And {len(sheet.header) - _MOST_COLUMNS} more.")
    return ["The table was split into these columns:", *lines]


def _what_to_try(
    file: str, options: dict[str, Any], remedy: dict[str, Any], guessed: list[str]
) -> list[str]:
    """A whole command; or only the options, where the file is one of a zip or of several inputs."""
    options = {
        name: value for name, value in options.items() if value is not None and value is not False
    }
    is_whole = Path(file).is_file() and keyword("columns") == "columns"
    spelled = [
        _spelled(name, value) for name, value in options.items() if is_whole or name in remedy
    ]
    if is_whole:
        call = f"geosolar.read({', '.join([repr(file), *spelled])})"
        line = either(call, " ".join(["geosolar read", quoted(file), *spelled]))
    else:
        line = either(", ", " ").join(spelled)
    lines = ["Try:" if is_whole else "Try with:", f"  {line}"]
    if guessed:
        lines.append(f"Which column is {some(guessed)} is a guess from the values: check it.")
    if "NAME" in line:
        lines.append("NAME is tmax, tmin, rain, rs, sunshine, rh, wind, date or another of ours.")
    return lines


def _spelled(name: str, value: Any) -> str:
    if value is ...:
        placeholder = _BY_HAND.get(name, name.split("_")[-1].upper())
        value = {"NAME": "HEADER"} if name == "columns" else placeholder
    elif not isinstance(value, str | int | float | dict | list | tuple):
        value = str(value) if isinstance(value, Path) else "..."
    return argument(name, value)
