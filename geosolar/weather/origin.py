"""Whether each `rs` was measured, so that an estimate never comes back as a measurement."""

import re
import textwrap

import numpy as np
import pandas as pd

from geosolar import __version__
from geosolar.arguments import command
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import some, warn
from geosolar.files.numbers import numbers
from geosolar.files.sheet import Sheet
from geosolar.files.text import words
from geosolar.models import MODELS

#: The daily table's column. A table without it holds measurements only.
ORIGIN = "rs_origin"
#: The column that is `modelled` where the temperatures are a grid's, and not a station's.
WEATHER_ORIGIN = "weather_origin"
MEASURED, CORRECTED, ESTIMATED = "measured", "corrected", "estimated"
#: Another product's radiation, such as a satellite's. It may be used, but the user is told.
MODELLED = "modelled"
#: From a crop model's file that geosolar wrote without saying which days are estimates.
UNKNOWN = "unknown"

#: The words, besides the models' names, of which `fill` makes its `source` column.
_METHOD_WORDS = {
    *("day", "series", "rain", "humidity", "wind", "nearby", "neighbours", "sunshine", "own")
}
_NOT_ESTIMATES = (MEASURED, CORRECTED, MODELLED, UNKNOWN)
_ESTIMATED_ON = "! estimated on:"
_EVERY_DAY = "estimated on every day"
_ROUNDING = 0.006  # MJ m⁻² d⁻¹


def origins_in_table(sheet: Sheet, found: dict[str, int], rs: Array) -> dict[str, Array]:
    """The columns `rs_origin` and `rs_measured`, as far as a table shows them.

    A table that `fill` wrote shows them by either of two columns, so that one may be deleted.
    """
    columns = {}
    original = _original_readings(sheet, found, rs)
    if original is not None:
        columns["rs_measured"] = original

    headers = [words(header) for header in sheet.header]
    sources = pd.Series(sheet.texts(headers.index("source")) if "source" in headers else [])
    if ORIGIN in found:
        columns[ORIGIN] = sheet.texts(found[ORIGIN])
    elif _are_methods(sources, beside_readings=original is not None):
        # A blank is a row that was added later, from elsewhere.
        is_estimate = sources.notna() & ~sources.isin(_NOT_ESTIMATES)
        columns[ORIGIN] = np.asarray(sources.mask(is_estimate, ESTIMATED), dtype=object)
    elif original is not None:
        untouched = np.abs(rs - original) < _ROUNDING
        columns[ORIGIN] = np.where(untouched, MEASURED, ESTIMATED).astype(object)
    elif re.search(r"\b(est|estimad[ao]|estimated)\b", headers[found["rs"]]):
        columns[ORIGIN] = np.full(len(sheet), MODELLED, dtype=object)
    return columns


def _original_readings(sheet: Sheet, found: dict[str, int], rs: Array) -> Array | None:
    """The column `rs_measured` if it is that of `fill`, which writes `rs_low` with it.

    Without that one, it must agree with `rs` somewhere, as a reading in another unit would not.
    """
    if "rs_measured" not in found:
        return None
    readings = numbers(sheet, found["rs_measured"])
    agree = (np.abs(rs - readings) < _ROUNDING) & (rs > 1)
    return readings if "rs_low" in sheet.header or agree.any() else None


def _are_methods(sources: pd.Series, beside_readings: bool) -> bool:
    """Whether a column named `source` is that of `fill`, and not, say, the name of an agency."""
    texts = set(sources.dropna())
    parts = {part for text in texts for part in text.split("+")}
    if not parts <= {*_NOT_ESTIMATES, *_METHOD_WORDS, *MODELS}:
        return False
    # "own" or "day" alone could be anyone's word.
    return bool(texts) and (
        beside_readings or bool(texts - {"own", "day", "rain", "humidity", "wind"})
    )


def comments_on_estimates(column: str, dates: pd.DatetimeIndex, estimated: Array) -> list[str]:
    """Comment lines for a crop model's file, which say on which dates `column` is an estimate."""
    credit = f"! {column} from geosolar {__version__}"
    if estimated.all():
        return [f"{credit}, {_EVERY_DAY}"]
    days = dates.to_numpy().astype("datetime64[D]")[estimated]
    breaks = np.flatnonzero(np.diff(days).astype(int) > 1) + 1
    spans = [f"{run[0]}/{run[-1]}" for run in np.split(days, breaks) if len(run)]
    lines = textwrap.wrap(" ".join(spans) or "none", width=66, break_on_hyphens=False)
    return [credit, *(f"{_ESTIMATED_ON} {line}" for line in lines)]


def origins_in_comments(text: str, dates: Array) -> Array | None:
    """Each date's origin in a crop model's file that geosolar wrote; None for any other file."""
    credit = re.search(r"^! (SRAD|radn) from geosolar.*", text, re.M)
    if not credit:
        return None
    listed = re.findall(rf"^{_ESTIMATED_ON}(.*)", text, re.M)
    if not listed:
        return np.full(len(dates), ESTIMATED if _EVERY_DAY in credit[0] else UNKNOWN, dtype=object)

    estimated = np.zeros(len(dates), dtype=bool)
    written = np.datetime_as_string(dates, "D")
    for first, last in re.findall(r"([\d-]{10})/([\d-]{10})", " ".join(listed)):
        estimated |= (written >= first) & (written <= last)
    return np.where(estimated, ESTIMATED, MEASURED).astype(object)


def complete_origins(table: pd.DataFrame) -> None:
    """Give an origin to every row that has radiation, and to no other."""
    if ORIGIN in table and "rs" in table:
        origins = table[ORIGIN].astype(object)
        table[ORIGIN] = origins.where(origins.notna(), MEASURED).where(table["rs"].notna(), None)


def measurements_only(table: pd.DataFrame, purpose: str, needed: bool) -> pd.DataFrame:
    """The table with every estimate taken out of `rs`, and any original reading put back.

    If measurements are `needed`, a table that has only estimates is refused.
    """
    if ORIGIN not in table or "rs" not in table:
        return table
    origins, rs = table[ORIGIN], table["rs"]
    estimated = origins == ESTIMATED
    original = table.get("rs_measured", pd.Series(np.nan, table.index))
    replaced = estimated | ((origins == CORRECTED) & original.notna())
    measured = rs.where(~replaced, original)

    if estimated.any() and needed and measured.isna().all():
        raise InputError(
            f"{purpose} needs measured radiation, and every rs in the input was estimated by "
            f"geosolar. Give the files that {command('estimate')} or {command('fill')} was given."
        )
    if estimated.any():
        warn(
            f"{estimated.sum():,} of {rs.count():,} values of rs are geosolar's own estimates, so "
            "they are not taken as measurements."
        )
    for origin, doubt in (
        (MODELLED, "is modelled, not measured"),
        (UNKNOWN, "comes from a file that geosolar wrote, and may be estimated on any day"),
    ):
        stations = table["station"][origins == origin].unique()
        if len(stations):
            warn(
                f"The radiation at {some(stations)} {doubt}. It is used as given, and its errors "
                "pass into the result."
            )
    return table.assign(rs=measured).drop(columns=[ORIGIN, "rs_measured"], errors="ignore")
