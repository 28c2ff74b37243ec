"""Campbell Scientific's TOA5 tables, daily or finer.

Four rows name the logger, the fields, their units and their processing (Avg, Max, Min, Tot, Smp).
A record is stamped at the end of its interval. The logger's programmer chooses the fields' names:
those here are Short Cut's, and common variations.
"""

import re
from itertools import zip_longest

import numpy as np

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import some, warn
from geosolar.files.sheet import Sheet
from geosolar.files.text import words
from geosolar.weather import subdaily, units
from geosolar.weather.account import BY_HEADER
from geosolar.weather.readers import clock, common, fields, logger
from geosolar.weather.readers.fields import Field
from geosolar.weather.subdaily import DAY, HOUR

#: No reading, or one out of range.
_NO_VALUE = ("NAN", "INF", "-INF", "7999", "-7999")
_HEIGHT = r"(\d+m|\d)?"
#: Each sensor's names, without spaces or processing, and its column by processing.
_SENSORS = (
    (
        "airt(emp(erature)?)?(deg)?[cf]?|t(emp(eratur[ae])?)?(do)?(a|ar|air|aire)?[cf]?",
        {"max": "tmax", "min": "tmin", "avg": "tmean", "smp": "tair"},
    ),
    (
        "(air)?(rh|ur|hr|(rel(ative)?)?hum(idity)?|umid(ade)?(rel(ativa)?)?)(ar|air|pct)?",
        {"max": "rhmax", "min": "rhmin", "avg": "rh", "smp": "rh"},
    ),
    ("tdc?|dewp(oin)?t?c?", {"avg": "tdew", "smp": "tdew"}),
    ("(rain(fall)?|precip(itation)?|prec|ppt|chuva)(mm|in)?", {"tot": "rain"}),
    (
        "(ws|wspd|wspeed|windsp(ee)?d|vv|u2|vel(ocidade)?vento|vento)(ms|mph|kph|kmh)?s?",
        {"avg": "wind", "wvc": "wind", "smp": "wind"},
    ),
    (
        "(slr|sol(ar)?(rad(iation)?)?|rs|rg|qg|swin|ghi|rad(iacao)?(sol(ar)?|glob(al)?)?)"
        "(fd|tf)?(k?w|[mk]j)?(m2)?",
        {"tot": "rs", "avg": "rs", "smp": "rs"},
    ),
)
#: A thermometer whose name does not say what it is in; and what a soil probe gives beside it.
_ANY_THERMOMETER = re.compile(r"t(emp(eratur[ae])?)?[cf]?\d?")
_OF_SOIL_PROBE = re.compile(r"(vwc?|swc|ec|bulkec|perm(ittivity)?|vr)\d*")
_PROCESSING = re.compile(r"(?<=.)(avg|max|min|tot|smp|wvt)+(?=\d?$)")


def matches(text: str) -> bool:
    return text[:20].lstrip('\n" ').startswith("TOA5")


def read(text: str, name: str, settings: common.Settings) -> common.Daily:
    text = text.lstrip("\n")
    rows = fields.split(text, text.partition("\n")[0])
    if len(rows) < 5 or rows[1][0].upper() not in ("TIMESTAMP", "TMSTAMP"):
        raise InputError(f"{name}: has no records with a TIMESTAMP. Collect them again with one.")
    environment, names, stated, processing = rows[:4]
    header = [f"{n} ({u})" if u else n for n, u in zip_longest(names, stated, fillvalue="")]
    # A file that was appended to may repeat its four rows.
    body = [[] if row in rows[1:4] or row[0] == "TOA5" else row for row in rows[4:]]
    body = [["" if cell in _NO_VALUE else cell for cell in row] for row in body]
    sheet = fields.table(name, header, body, 5)

    times = clock.Clock(0, None)
    dates, seconds = clock.stamps(sheet, times, settings)
    stamps = dates.astype(np.int64) * DAY + seconds
    gaps = np.diff(np.unique(stamps))
    is_daily = np.median(gaps) > 23 * HOUR if len(gaps) else seconds[0] == 0

    declared = _declared(sheet, processing, bool(is_daily), settings)
    columns, account = fields.take(clock.without(sheet, times, settings), declared, settings)
    if "rs" in account.sources and _is_kilowatts(account.sources["rs"].header):
        columns["rs"] = columns["rs"] * 1000

    # A logger that was given no name goes by its model's.
    station, model = [*environment, "", ""][1:3]
    place = settings.locate({} if station.startswith(model) else {"station": station}, name)
    if is_daily:
        return common.Daily(name, {"date": _days(name, stamps)} | columns, place, account)
    readings = subdaily.Readings(name, stamps, columns, place, stamps_end=True)
    return logger.as_days(readings, account, {}, settings)


def _declared(
    sheet: Sheet, processing: list[str], is_daily: bool, settings: common.Settings
) -> dict[str, Field]:
    """For each column, the field that is best processed for it, if only one is."""
    candidates: dict[str, list[tuple[int, str, Field]]] = {}
    for header, process in zip(sheet.header, map(str.lower, processing), strict=False):
        sensor = _sensor(header)
        for pattern, columns in _SENSORS:
            if process not in columns or not re.fullmatch(f"({pattern}){_HEIGHT}", sensor):
                continue
            field = _field(header, columns[process], process)
            if field and not (is_daily and process == "smp"):
                rank = list(columns).index(process)
                candidates.setdefault(field.name, []).append((rank, header, field))
    _keep_to_the_air(sheet, candidates, is_daily, settings)

    declared: dict[str, Field] = {}
    for name, options in candidates.items():
        best = {header: field for rank, header, field in options if rank == min(options)[0]}
        if name in settings.vocabulary.chosen:
            declared |= {header: field for _, header, field in options}
        elif len(best) == 1:
            declared |= best
        else:
            warn(
                f"{sheet.name}: left out {name}, which {some(map(repr, best))} could each be. "
                f"Choose with {argument('columns', {name: 'HEADER'})}."
            )
    return declared


def _sensor(header: str) -> str:
    return _PROCESSING.sub("", words(header.split(" (")[0]).replace(" ", ""))


def _keep_to_the_air(
    sheet: Sheet,
    candidates: dict[str, list[tuple[int, str, Field]]],
    is_daily: bool,
    settings: common.Settings,
) -> None:
    """Take a plain `T` from the `candidates` if another field says "air", or it is the soil's."""
    names = [name for name in ("tmax", "tmin", "tmean", "tair") if name in candidates]
    headers = [header for name in names for _, header, _ in candidates[name]]
    plain = [header for header in headers if _ANY_THERMOMETER.fullmatch(_sensor(header))]
    has_air = len(plain) < len(headers)
    others = [header for header in plain if has_air or _is_of_soil_probe(sheet, header)]

    lost = {}
    for name in names:
        first = candidates[name][0][1]
        candidates[name] = [option for option in candidates[name] if option[1] not in others]
        if not candidates[name]:
            del candidates[name]
            lost[name] = first
    is_chosen = not settings.vocabulary.chosen.keys().isdisjoint(names)
    is_missed = not has_air or (is_daily and lost.keys() & {"tmax", "tmin"})
    if lost and is_missed and not is_chosen:
        columns = {name: header.split(" (")[0] for name, header in lost.items()}
        warn(
            f"{sheet.name}: left out {some(map(repr, lost.values()))}, which may be the soil's "
            f"temperature. If it is the air's, give {argument('columns', columns)}."
        )


def _is_of_soil_probe(sheet: Sheet, header: str) -> bool:
    """Whether a field, or the run of plain thermometers that it is in, follows such a probe's."""
    before = map(_sensor, reversed(sheet.header[: sheet.header.index(header)]))
    other = next((sensor for sensor in before if not _ANY_THERMOMETER.fullmatch(sensor)), "")
    return bool(_OF_SOIL_PROBE.fullmatch(other))


def _field(header: str, name: str, process: str) -> Field | None:
    unit = "W/m2" if _is_kilowatts(header) else units.stated(name, header)
    if name != "rs":
        return Field(name, unit or "", BY_HEADER)
    # A total of rates, or a mean of amounts, depends on how often the logger scans.
    if unit is None or (unit == "W/m2") == (process == "tot"):
        return None
    return Field(name, unit, BY_HEADER)


def _is_kilowatts(header: str) -> bool:
    return bool(re.search(r"\(kW\s*/?\s*m", header, re.I))


def _days(file: str, stamps: Array) -> Array:
    """The date that holds most of the 24 hours before each stamp."""
    hour = np.median(stamps % DAY) / HOUR
    if 1 < hour < 23:
        warn(
            f"{file}: its days end at {int(hour):02}:{round(hour % 1 * 60):02}, not at midnight. "
            "Each is given the date that holds most of it."
        )
    return ((stamps - DAY // 2) // DAY).astype("datetime64[D]")
