"""Bytes to text, and text to comparable words."""

import codecs
import re
import unicodedata
from functools import lru_cache

from geosolar.arguments import argument
from geosolar.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HEAD = 20_000
# What other code pages look like when read as Western: strange signs, or long runs of accents.
_FOREIGN = re.compile(
    r"[^\x00-\x7fÀ-ÿ\xa0\ufeff°ºª²³¹µ´·§«»–—‘’“”•€…‰½¼¾±©®¡¿£ŒœŠšŽž]|[^\x00-\x7f]{4}"
)


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("geosolar.cp1252", _as_cp1252)


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Text with `\\n` line ends, from UTF-8, UTF-16, UTF-32 or Western Windows bytes."""
    codec = codec_of(data, encoding)
    try:
        # Bytes that are not UTF-8 are Western Windows letters, even in a file that mixes both.
        text = data.decode(codec) if codec else data.decode("utf-8", "geosolar.cp1252")
    except (UnicodeError, LookupError) as error:
        raise InputError(
            f"{name}: cannot be decoded as {codec} ({error}). Save it as UTF-8, "
            f"or name its encoding with {argument('encoding')}.",
            remedy={"encoding": ...},
        ) from error
    head = text[:_HEAD]
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", head)) > 0.02 * len(head):
        raise InputError(f"{name}: not text, a workbook or Parquet. Save the table as CSV or xlsx.")
    odd = _FOREIGN.search(head) if not codec and not data.startswith(head.encode()) else None
    if odd:
        raise InputError(
            f"{name}, line {head.count(chr(10), 0, odd.start()) + 1}: {odd[0]!r} is neither "
            "UTF-8 nor Western Windows text. "
            f"Name the encoding with {argument('encoding')}, such as cp1251.",
            remedy={"encoding": ...},
        )
    text = text.removeprefix("\ufeff").rstrip("\x1a")
    for old, new in (("\r\n", "\n"), ("\r", "\n"), ("\0", "")):
        if old[0] in text:
            text = text.replace(old, new)
    return text


def codec_of(data: bytes, encoding: str | None) -> str | None:
    """By a file's first bytes, or as the user named it. None is UTF-8 or Western Windows."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    return marked or encoding or _unmarked_utf16(data)


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:400]
    for codec, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[0::2])):
        if high_bytes.count(0) > 0.4 * len(head):
            return codec
    return None


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """Lower-case ASCII words, without accents or punctuation.

    >>> words("Temp. Máxima (°C)")
    'temp maxima c'
    """
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[a-z0-9]+", plain.lower()))


def in_full(number: float) -> str:
    """With every digit, and a whole number as a code is written: without a point or an exponent.

    >>> in_full(355030801000001.0), in_full(7812345.6789)
    ('355030801000001', '7812345.6789')
    """
    number = float(number)
    return f"{number:.0f}" if number.is_integer() and abs(number) < 1e21 else repr(number)


def number_as_text(number: float) -> str:
    """To ten digits. A large number is none of our results but the user's own, and keeps them all.

    >>> number_as_text(0.1 + 0.2), number_as_text(355030801000001.0)
    ('0.3', '355030801000001')
    """
    return f"{number:.10g}" if abs(number) < 1e5 else in_full(number)


def tidy(text: str) -> str:
    """A cell's text in composed form, without the apostrophe that guards it from spreadsheets."""
    text = unicodedata.normalize("NFC", text).replace("\xa0", " ").strip()
    return text[1:].strip() if re.match(r"'(\s*[=+\-@]|[\t\n])", text) else text


# Where words were written as one: MaxTempF, tmaxf, precipmm, windmph.
_GLUE = (
    re.compile(r"(?<=[A-Za-z][a-zà-ÿ]{2})(?=[A-Z])"),
    re.compile(r"(?:(?<=max)|(?<=min)|(?<=temp)|(?<=avg))(?=[cf]\b)", re.I),
    re.compile(r"(?<=[a-z]{4})(?=(?:mm|inches|mph|kph|kmph|kmh)\b)|(?<=rain)(?=in\b)", re.I),
)


@lru_cache(maxsize=4096)
def unglued(header: str) -> str:
    """A header with spaces between the words that were written as one.

    >>> unglued("MaxTempF"), unglued("precipmm"), unglued("Rs (kWh)")
    ('Max Temp F', 'precip mm', 'Rs (kWh)')
    """
    for joint in _GLUE:
        header = joint.sub(" ", header)
    return header
