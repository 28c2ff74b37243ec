"""The days of people's own tables, and the refusal of tables that hold months."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import held_warnings, warn
from geosolar.files import dates
from geosolar.files.headers import monthly
from geosolar.files.numbers import numbers
from geosolar.files.sheet import Sheet
from geosolar.files.text import words
from geosolar.weather import units
from geosolar.weather.account import ASSUMED, ColumnSource
from geosolar.weather.readers import common
from geosolar.weather.readers.common import Settings

_FEWEST_MONTHS = 3
_MOST_ON_A_USUAL_DAY = {"rain": 40, "sunshine": 24}  # mm, h


def row_dates(sheet: Sheet, found: dict[str, int], settings: Settings) -> Array:
    """Each row's date. A column of dates that has no name is added to `found`."""
    refuse_wide(sheet, found)
    if not found.keys() & {"date", "day", "doy"}:
        unnamed = _unnamed_dates(sheet)
        if unnamed is not None:
            found["date"] = unnamed
    refuse_without_days(sheet, found)

    if "date" not in found and "day" in found and len(sheet.row(0)[found["day"]]) <= 2:
        if "month" not in found and "doy" not in found:
            _refuse_unnamed_month(sheet, found, settings.vocabulary.chosen)
        if not {"year", "month"} <= found.keys() and not {"year", "doy"} <= found.keys():
            from_title = _completed_from_title(sheet, found, settings)
            if from_title is not None:
                return from_title
    return common.date_column(sheet, found, settings)


def refuse_without_days(sheet: Sheet, found: Mapping[str, int]) -> None:
    """Refuse a table whose rows are dated only by their month."""
    if "month" in found and not found.keys() & {"date", "day", "doy"}:
        raise monthly(sheet.name, "it has a month and no day")
    column = found.get("date", found.get("day"))
    if column is not None and len(sheet):
        texts = sheet.sample(column)
        if texts and all(map(dates.is_month, texts)):
            raise monthly(sheet.name, f"{texts[0]!r} is a month")


def refuse_monthly(sheet: Sheet, days: Array, found: Mapping[str, int], settings: Settings) -> None:
    """Refuse the rows of months, which are dated on the first, the last or the middle of each.

    One and the same other day of each month, such as the 15th, is a real day unless its values
    are a month's. It gets a warning, as does a DataFrame, whose days a program may have chosen.
    """
    distinct = np.unique(pd.unique(days[~np.isnat(days)].view(np.int64))).view(days.dtype)
    distinct = distinct.astype("datetime64[D]")
    months = distinct.astype("datetime64[M]")
    steps = np.diff(months).astype(int)
    if len(distinct) < _FEWEST_MONTHS or steps.min() == 0 or np.median(steps) > 1:
        return
    day = (distinct - months).astype(int) + 1
    is_last = ((distinct + 1).astype("datetime64[M]") != months).all()
    is_middle = np.ptp(day) > 0 and day.min() >= 14 and day.max() <= 16
    if settings.trusts_dates or not (np.ptp(day) == 0 or day.min() >= 28 or is_middle):
        return

    evidence = f"its dates are {distinct[0]}, {distinct[1]} and so on"
    if sheet.frame is None and (totals := _monthly_totals(sheet, found, settings)):
        raise monthly(sheet.name, f"{evidence}, and {totals!r} holds a month's totals")
    if sheet.frame is None and (day.max() == 1 or is_last or is_middle):
        way_out = f" If each row is a single day, give {argument('trust', 'date')}."
        raise monthly(sheet.name, evidence, way_out, trust="date")
    warn(f"{sheet.name}: looks monthly ({evidence}). Each row is taken as one day, not as a month.")


def _monthly_totals(sheet: Sheet, found: Mapping[str, int], settings: Settings) -> str | None:
    """The header of a column whose usual value is more than a day's."""
    for name, most in _MOST_ON_A_USUAL_DAY.items():
        if name not in found or (name == "rain" and settings.rain_unit):
            continue
        header = sheet.header[found[name]]
        with suppress(InputError), held_warnings():
            unit = units.stated(name, header) or units.standard(name)
            values = units.convert(name, numbers(sheet, found[name]), unit)
            if (values > most).sum() > (values <= most).sum():
                return header
    return None


def refuse_wide(sheet: Sheet, found: Mapping[str, int]) -> None:
    """Refuse a table that has a column for each month, or for each day of the month."""
    by_month = dates.has_months_across(sheet.header)
    if by_month and not found.keys() & {"date", "day", "doy"}:
        raise monthly(sheet.name, "it has a column for each month")
    numbered = {re.sub(r"^[a-z ]*0?", "", words(header)) for header in sheet.header}
    by_day = numbered >= {str(day) for day in range(1, 32)}
    has_weather = found.keys() & {"tmax", "tmin", "rs", "sunshine", "rain"}
    if (by_month or by_day) and not has_weather:
        raise InputError(
            f"{sheet.name}: has a column for each {'month' if by_month else 'day of the month'}. "
            "Give one row a day, with a column for the date and one for each kind of weather."
        )


def _unnamed_dates(sheet: Sheet) -> int | None:
    """The one column without a name that holds only dates, as a saved index does."""
    candidates = []
    for position, header in enumerate(sheet.header):
        if re.fullmatch(r"(unnamed \d+|index|index level 0|x)?", words(header)):
            texts = sheet.sample(position)
            # A number such as 44267 could be anything.
            are_dates = (
                (dates.is_date(text) or dates.is_month(text))
                and not re.fullmatch(r"[\d.,]{1,7}", text)
                for text in texts
            )
            if texts and all(are_dates):
                candidates.append(position)
    return candidates[0] if len(candidates) == 1 else None


def _refuse_unnamed_month(sheet: Sheet, found: Mapping[str, int], chosen: dict[str, str]) -> None:
    """Days up to 31 beside a column that could be the month are not days of the year."""
    days = {text.strip() for text in sheet.distinct(found["day"])[0]}
    if "year" not in found or any(day.isdigit() and int(day) > 31 for day in days):
        return
    for position in sorted(set(range(len(sheet.header))) - set(found.values())):
        texts = [text.strip() for text in sheet.distinct(position)[0]]
        if all(re.fullmatch(r"0?[1-9]|1[012]", text) or dates.month_named(text) for text in texts):
            header, day = sheet.reference(position), sheet.header[found["day"]]
            raise InputError(
                f"{sheet.name}: {day!r} never passes 31, and {header!r} could be the month. Give "
                f"{argument('columns', {'month': header})}, or {argument('columns', {'doy': day})} "
                "for days of the year.",
                remedy={"columns": chosen | {"month": header}},
            )


def _completed_from_title(
    sheet: Sheet, found: Mapping[str, int], settings: Settings
) -> Array | None:
    """Dates from the rows' days, and the month or year that stands only above the table."""
    title = " ; ".join(" ".join(cells) for cells in sheet.preamble)
    year, month = dates.period_in_title(title)
    if "month" not in found and month is None:
        return None
    if "year" not in found and year is None:
        return None

    positions = dict(found)
    for name, value in (("year", year), ("month", month)):
        if name not in found:
            positions[name] = len(sheet.columns)
            constant = pa.array([str(value)] * len(sheet))
            sheet = replace(sheet, header=[*sheet.header, name], columns=[*sheet.columns, constant])
    days = dates.dates_from_parts(sheet, positions["year"], positions["month"], positions["day"])

    goes_back = np.diff(days) < np.timedelta64(0)
    if goes_back.any() and not goes_back.all() and not found.keys() & {"station", "name"}:
        problem = "goes back, so the title's period cannot hold for every row. Add full dates."
        raise sheet.error(int(np.argmax(goes_back)) + 1, found["day"], problem)
    period = str(year) if "month" in found else f"{days[0].astype('datetime64[M]')}"
    source = f"{sheet.header[found['day']]}, with {period} from the title"
    settings.account(sheet.name).sources["date"] = ColumnSource(source, unit_from=ASSUMED)
    return days
