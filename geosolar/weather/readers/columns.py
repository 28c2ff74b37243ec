"""A table's weather columns as numbers, each with one unit for the whole column."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pyarrow as pa

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import warn
from geosolar.files.numbers import numbers
from geosolar.files.sheet import Sheet
from geosolar.files.text import words
from geosolar.weather import names, units
from geosolar.weather.account import ASSUMED, BY_FORMAT, BY_HEADER, BY_OPTION, ColumnSource
from geosolar.weather.readers import dialects, unstated_units
from geosolar.weather.readers.settings import Settings
from geosolar.weather.subdaily import DAY, HOUR

_HIGH_MISSING_CODES = (999.9, 9999, 9999.9, 99999)
_WITH_UNIT = re.compile(r"\s*([-+]?[\d.,]*\d)\s*([°º][CF]|[^\W\d_]\S+)\s*")


def measurements(
    sheet: Sheet,
    found: Mapping[str, int],
    settings: Settings,
    hourly: bool = False,
    by_format: bool = False,
) -> dict[str, Array]:
    """The weather columns in standard units. A faulty one that can be spared is left out.

    `by_format` says that the file's format fixes the units that its header does not state.
    Where the column of stations holds seasons, also gives `season` and the true `station`.
    """
    account = settings.account(sheet.name)
    wanted = [name for name in (*names.MEASURED, *(["tair"] if hourly else [])) if name in found]
    sources = {
        name: _source(sheet, name, found[name], settings, hourly, by_format) for name in wanted
    }
    parsed, faults = {}, {}
    for name, source in sources.items():
        try:
            values = _values(sheet, name, found[name], source, hourly)
            if name == "rain" and not hourly and unstated_units.is_era5_rain(values, sources):
                source = replace(source, unit="m")
                values = units.convert(name, values, "m").round(3) + 0.0  # no -0.00003 mm
            elif source.unit_from == ASSUMED:
                unstated_units.check(sheet, found, name, values, sources)
        except InputError as error:
            if name not in settings.vocabulary.optional:
                raise
            faults[source.header] = error
        else:
            parsed[name] = values
            account.sources[name] = source
    if not parsed and (faults or settings.needs_weather):
        lacking = sheet.lacks("weather (tmax, tmin, rs, sunshine, rain, ...)")
        raise next(iter(faults.values()), lacking)
    for header, fault in faults.items():
        account.left_out[header] = "faulty"
        warn(f"{fault} The column is left out.")
    _warn_of_mixed_systems(sheet, {name: sources[name] for name in parsed})
    if by_format:
        return parsed
    account.note_look_alikes(sheet, settings.vocabulary, hourly)
    return parsed | _seasons(sheet, found, settings)


def _seasons(sheet: Sheet, found: Mapping[str, int], settings: Settings) -> dict[str, Array]:
    """One name of a season may be a town's, but several are not."""
    if "station" not in found or "station" in settings.vocabulary.chosen:
        return {}
    labels = set(map(words, sheet.sample(found["station"])))
    if len(labels) < 2 or not labels <= names.SEASONS:
        return {}
    code = settings.locate({}, sheet.name)["station"]
    account = settings.account(sheet.name)
    account.sources["station"] = ColumnSource(code)
    account.sources["season"] = ColumnSource(sheet.header[found["station"]])
    stations = np.full(len(sheet), code, dtype=object)
    if "name" in found:
        account.sources["station"] = ColumnSource(sheet.header[found["name"]])
        stations = sheet.texts(found["name"])
    return {"station": stations, "season": sheet.texts(found["station"])}


def _source(
    sheet: Sheet, name: str, column: int, settings: Settings, hourly: bool, by_format: bool
) -> ColumnSource:
    """The header's unit, else the user's, else the publisher's, else the usual one."""
    header = sheet.header[column]
    stated = units.stated(name, header)
    option = units.OPTIONS.get(units.QUANTITY[name], "")
    if by_format and name not in names.FLUXES:
        option = ""
    given = getattr(settings, option) if option else None
    if option:
        settings.used.add(option)
    if given and units.implied(name, header):  # the user may have converted the column
        stated = None
    if stated and given and stated != given:
        warn(f"{sheet.name}: the header states {stated}, so {argument(option)} is not used for it.")
    if stated:
        return ColumnSource(header, stated, BY_HEADER)
    if given:
        return ColumnSource(header, given, BY_OPTION)
    if (published := dialects.unit(sheet, column)) in units.UNITS[units.QUANTITY[name]]:
        return ColumnSource(header, str(published), BY_FORMAT)
    usual = "kJ" if hourly and name in names.FLUXES else units.standard(name)
    return ColumnSource(header, usual, BY_FORMAT if by_format else ASSUMED)


def _values(sheet: Sheet, name: str, column: int, source: ColumnSource, hourly: bool) -> Array:
    unknown = units.not_understood(name, source.header)
    if unknown and source.unit_from != BY_OPTION:
        known = ", ".join(units.UNITS[units.QUANTITY[name]])
        raise InputError(
            f"{sheet.name}, column {source.header!r}: {unknown!r} is not a unit that geosolar "
            f"knows for {name}. Convert the column to one of {known}, and say so in its header."
        )
    period = units.period(source.header, source.unit) if name in ("rain", "rs") else None
    if period not in (None, DAY, HOUR if hourly else DAY):
        raise InputError(
            f"{sheet.name}, column {source.header!r}: is a rate, not an amount. Convert it to "
            f"each row's total in {units.standard(name)}, and say so in its header."
        )
    factor = units.factor(name, source.unit)
    is_flux = name in names.FLUXES
    is_large = is_flux or factor < 0.01
    try:
        values = numbers(sheet, column, thousands=is_large)
    except InputError:
        values = _with_words_for_zero(_without_units(sheet, name, column, source), name, column)

    if is_flux and hourly and source.unit == "W/m2":
        return (values * (factor / 24)).round(6)
    if factor >= 0.01 and (values >= 999).any():
        codes = _HIGH_MISSING_CODES if is_flux else (999, *_HIGH_MISSING_CODES)
        values = np.where(np.isin(values, codes), np.nan, values)
    return units.convert(name, values, source.unit)


def _without_units(sheet: Sheet, name: str, column: int, source: ColumnSource) -> Sheet:
    """Cells such as `4mm` as bare numbers, where that is the column's unit."""
    texts, index = sheet.distinct(column)
    option = units.OPTIONS.get(units.QUANTITY[name])
    for position, text in enumerate(texts):
        match = _WITH_UNIT.fullmatch(text)
        unit = units.stated(name, match[2]) if match else None
        if not match or not unit or (name != "wind" and units.period(match[2], unit)):
            continue
        if unit == source.unit:
            texts[position] = match[1]
        elif option and source.unit_from == ASSUMED:
            problem = f"is not in {source.unit}. Give {argument(option, unit.lstrip('°'))}."
            row = int(np.argmax(index == position))
            raise sheet.error(row, column, problem, {option: unit.lstrip("°")})
    columns = list(sheet.columns)
    columns[column] = pa.array(texts).take(index)
    return replace(sheet, columns=columns)


def _with_words_for_zero(sheet: Sheet, name: str, column: int) -> Array:
    """A column in which a trace of rain, or a calm, is written as a word."""
    texts, index = sheet.distinct(column)
    zeros = [text for text in texts if words(text) in names.WORDS_FOR_ZERO.get(name, ())]
    columns = list(sheet.columns)
    columns[column] = pa.array(["0" if text in zeros else text for text in texts]).take(index)
    values = numbers(replace(sheet, columns=columns), column, thousands=name in names.FLUXES)
    if zeros:
        warn(f"{sheet.name}, column {sheet.header[column]!r}: {zeros[0]!r} is taken as 0.")
    return values


def _warn_of_mixed_systems(sheet: Sheet, sources: Mapping[str, ColumnSource]) -> None:
    """Beside °F or tenths of a degree, rain and wind of no unit are unlikely to be mm and m/s."""
    odd = {source.unit for source in sources.values()} & {"°F", "0.1 °C"}
    for name in ("rain", "wind"):
        if odd and name in sources and sources[name].unit_from == ASSUMED:
            warn(
                f"{sheet.name}, column {sources[name].header!r}: states no unit, and is taken as "
                f"{sources[name].unit} though the temperatures are in {min(odd)}. "
                f"Give {argument(f'{name}_unit')}."
            )
