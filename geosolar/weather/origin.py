"""Whether each `rs` was measured, so that an estimate never comes back as a measurement."""

import re
import textwrap

import numpy as np
import pandas as pd

from geosolar.arguments import command
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import some, warn
from geosolar.files.sheet import Sheet
from geosolar.files.text import words
from geosolar.models import MODELS

#: The daily table's column. A table without it holds measurements only.
ORIGIN = "rs_origin"
MEASURED, CORRECTED, ESTIMATED = "measured", "corrected", "estimated"
#: Another product's radiation, such as a satellite's. It may be used, but the user is told.
MODELLED = "modelled"
ORIGINS = (MEASURED, CORRECTED, MODELLED, ESTIMATED)

#: The words, besides the models' names, of which `fill` makes its `source` column.
_METHOD_WORDS = {"day", "series", "rain", "humidity", "neighbours", "own"}
_ESTIMATED_ON = "! estimated on:"
_ROUNDING = 0.006  # MJ m⁻² d⁻¹


def origins_in_table(sheet: Sheet, found: dict[str, int], parsed: dict[str, Array]) -> Array | None:
    """Each row's origin, where a table says it; None for plain measurements."""
    if ORIGIN in found:
        return _stated_origins(sheet, found[ORIGIN])

    headers = [words(header) for header in sheet.header]
    if "source" in headers:
        sources = pd.Series(sheet.texts(headers.index("source")))
        written_by_fill = "rs_measured" in parsed or _are_methods(sources)
        if written_by_fill:
            return np.asarray(sources.where(sources.isin(ORIGINS), ESTIMATED), dtype=object)

    if "rs_measured" in parsed:
        untouched = np.abs(parsed["rs"] - parsed["rs_measured"]) < _ROUNDING
        return np.where(untouched, MEASURED, ESTIMATED).astype(object)

    if re.search(r"\b(est|estimad[ao]|estimated)\b", headers[found["rs"]]):
        return np.full(len(sheet), MODELLED, dtype=object)
    return None


def _stated_origins(sheet: Sheet, column: int) -> Array:
    origins = pd.Series(sheet.texts(column)).str.lower().fillna(MEASURED)
    unknown = ~origins.isin(ORIGINS)
    if unknown.any():
        raise sheet.error(int(unknown.argmax()), column, f"is not one of {some(ORIGINS)}.")
    return np.asarray(origins, dtype=object)


def _are_methods(sources: pd.Series) -> bool:
    """Whether a column named `source` is geosolar's, and not, say, the name of an agency."""
    parts = {part for text in sources.dropna().unique() for part in re.findall(r"\w+", text)}
    return bool(parts) and parts <= {*ORIGINS, *_METHOD_WORDS, *MODELS}


def comments_on_estimates(dates: pd.DatetimeIndex, estimated: Array) -> list[str]:
    """Comment lines for a crop model's file, which list the dates whose Rs is an estimate.

    A file that is estimated throughout needs none: see `origins_in_comments`.
    """
    if estimated.all():
        return []
    days = dates.to_numpy().astype("datetime64[D]")[estimated]
    breaks = np.flatnonzero(np.diff(days).astype(int) > 1) + 1
    spans = [f"{run[0]}/{run[-1]}" for run in np.split(days, breaks) if len(run)]
    lines = textwrap.wrap(" ".join(spans) or "none", width=66, break_on_hyphens=False)
    return [f"{_ESTIMATED_ON} {line}" for line in lines]


def origins_in_comments(text: str, dates: Array) -> Array | None:
    """Each date's origin in a crop model's file that geosolar wrote; None for any other file."""
    if not re.search(r"^! (SRAD|radn) from geosolar", text, re.M):
        return None
    listed = re.findall(rf"^{_ESTIMATED_ON}(.*)", text, re.M)
    estimated = np.full(len(dates), not listed)
    written = np.datetime_as_string(dates, "D")
    for first, last in re.findall(r"([\d-]{10})/([\d-]{10})", " ".join(listed)):
        estimated |= (written >= first) & (written <= last)
    return np.where(estimated, ESTIMATED, MEASURED).astype(object)


def settle_origins(table: pd.DataFrame) -> None:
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
    modelled = origins == MODELLED
    if modelled.any():
        warn(
            f"The radiation at {some(table['station'][modelled].unique())} is modelled, not "
            "measured. It is used as given, and its errors pass into the result."
        )
    return table.assign(rs=measured).drop(columns=[ORIGIN, "rs_measured"], errors="ignore")
