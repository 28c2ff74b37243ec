"""One number or coordinate, however it was typed."""

import math
import re
import unicodedata

import numpy as np

from geosolar.arrays import Array

MISSING_WORDS = re.compile(
    r"|n[./]?[ad]\.?|nan|null|none|nulo|s/?[di]|n/s|sem dados?|missing|falha|m|[-*/?.]+|<na>|#.+",
    re.I,
)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.I)
_ANGLE = re.compile(
    r"(?P<before>[NSEWLO])?\s*(?P<sign>[-+])?\s*(?P<degrees>\d+(?:\.\d+)?)\s*[°ºod:]?\s*"
    r"(?:(?<![\d.])(?P<minutes>\d+(?:\.\d+)?)\s*['’′´m:]?\s*"
    r"(?:(?<![\d.])(?P<seconds>\d+(?:\.\d+)?)\s*(?:[\"”″]|['’′´]{2})?)?)?\s*(?P<after>[NSEWLO])?"
)


def _plain(text: str) -> str:
    return re.sub("[−–—]", "-", unicodedata.normalize("NFKC", text)).strip().removeprefix("'")


def number(text: str) -> float:
    """A number with either decimal mark; NaN for a missing-value word.

    >>> number("1.234,5"), number(",8"), number("(3.5)")
    (1234.5, 0.8, -3.5)
    """
    text = _plain(text)
    if MISSING_WORDS.fullmatch(text):
        return math.nan
    if negative := re.fullmatch(r"\((.+)\)|(.+)-", text):
        text = "-" + (negative[1] or negative[2])
    text = re.sub(r"(?<=\d)[ '](?=\d{3}\b)|\s*(%|°C?)$", "", text)
    if grouped := re.fullmatch(r"[-+]?\d{1,3}([.,])\d{3}(?:\1\d{3})*((?!\1)[.,]\d+|\1\d{3})", text):
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
        raise ValueError(f"{text!r} is not a number")
    return float(text)


def is_south_or_west(header: str) -> bool:
    """Whether the header of a coordinate names the southern or the western hemisphere.

    >>> [is_south_or_west(text) for text in ("Lat (°S)", "long_oeste", "Long (º)", "Lat (N/S)")]
    [True, True, False, False]
    """
    # A small o is a degree sign.
    parts = re.findall("[a-z]+", re.sub(r"\bo(?=[SWO]?\b)", "", header).lower())
    if {"n", "e", "l", "north", "norte", "east", "leste", "este"} & set(parts):
        return False
    if parts[-2:] == ["m", "s"] or parts[-2:] == ["min", "s"]:  # minutes and seconds
        return False
    return bool({"s", "sul", "sur", "south", "w", "o", "oeste", "west"} & set(parts))


def coordinate(text: str, axis: str) -> float:
    """Decimal degrees of `latitude` or `longitude`, from decimal or sexagesimal text.

    >>> round(coordinate("12°40'39\\"S", "latitude"), 4)
    -12.6775
    """
    try:
        return number(text)
    except ValueError:
        # NFKC would turn º into a letter o, which is also Portuguese for west.
        plain = _plain(text.replace("º", "°").replace("´", "'")).replace(",", ".")
        plain = re.sub(r"(?<=[\d\s'\"°′])[nsewl]$", lambda m: m[0].upper(), plain)
    match = _ANGLE.fullmatch(plain)
    if not match:
        raise ValueError(f"{text!r} is not a {axis}")
    side = match["before"] or match["after"]
    minutes, seconds = float(match["minutes"] or 0), float(match["seconds"] or 0)
    if max(minutes, seconds) > 60 or (side and (side in "NS") != (axis == "latitude")):
        raise ValueError(f"{text!r} is not a {axis}")
    negative = match["sign"] == "-" or side in ("S", "W", "O")
    return (float(match["degrees"]) + minutes / 60 + seconds / 3600) * (-1 if negative else 1)


def as_meant(degrees: Array) -> Array:
    """Round coordinates that were once held in single precision, which can tip one over an edge.

    >>> as_meant(np.array([np.float32(-45.9), -45.9000021])).tolist()
    [-45.9, -45.9000021]
    """
    degrees = np.asarray(degrees, dtype=float)
    rounded = degrees.round(4)
    with np.errstate(invalid="ignore", over="ignore"):  # of what is no coordinate at all
        was_single = np.abs(degrees - rounded.astype(np.float32)) < 1e-8
    return np.where(was_single, rounded, degrees)
