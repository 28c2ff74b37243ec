"""From the names and codes that people type to the regions that they mean."""

import csv
import difflib
import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from geosolar import bundled
from geosolar.arguments import argument
from geosolar.errors import InputError

#: The kinds of region. States and macroregions are Brazil's.
STATE, MACROREGION, COUNTRY, ISLAND = "state", "macroregion", "country", "island"
#: Countries whose Portuguese name is the English one, so that their second name is another's.
_SAME_IN_PORTUGUESE = (
    "BEN BGD BHS BLZ BRN COD CUW DMA FJI GGY GUM HTI KWT LIE LKA MDG MSR MYT NIU PER PLW SLV SMR "
    "SUR SXM TKL TLS TWN"
)


@dataclass(frozen=True)
class NamedRegion:
    kind: str
    code: str
    #: A name that means only this region, for messages.
    name: str


def look_up(text: str) -> NamedRegion:
    """The region that one name or code means. A state's code wins over any other meaning.

    >>> look_up("sao paulo").code, look_up("Holanda").code, look_up("ES").name
    ('SP', 'NLD', 'Espírito Santo')
    """
    found = meanings(text)
    if not found:
        raise _unknown(text)
    if len(found) > 1 and found[0].kind != STATE:
        names = " or ".join(region.name for region in found)
        raise InputError(
            f"{argument('region', text)}: may be {names}. Write the name in full.",
            remedy={"region": ...},
        )
    return found[0]


def meanings(text: str) -> list[NamedRegion]:
    """Every region that goes by this name or code, with a state first."""
    found = _vocabulary().get(_plain(text), {})
    return sorted(found, key=lambda region: region.kind != STATE)


def names_of(kind: str, code: str) -> dict[str, str]:
    """A region's name in each language of the figures. Empty if it has none.

    >>> names_of(COUNTRY, "URY"), names_of(COUNTRY, "PER")["pt"]
    ({'en': 'Uruguay', 'pt': 'Uruguai'}, 'Peru')
    """
    spellings = _spellings().get((kind, code))
    if not spellings:
        return {}
    first, second = spellings[:2]
    if kind == MACROREGION:
        return {"en": f"{second} Brazil", "pt": f"Região {first}"}
    is_translated = kind == COUNTRY and not second.isupper() and code not in _SAME_IN_PORTUGUESE
    return {"en": first, "pt": second if is_translated else first}


@cache
def _spellings() -> dict[tuple[str, str], list[str]]:
    """By kind and code: the name for messages, its translations, other names, and codes."""
    spellings: dict[tuple[str, str], list[str]] = {}
    with (bundled.DATA / "region_names.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            spellings.setdefault((row["kind"], row["code"]), []).append(row["name"])
    return spellings


@cache
def _vocabulary() -> dict[str, dict[NamedRegion, str]]:
    """For each plain name, the regions that have it, each with its proper spelling."""
    vocabulary: dict[str, dict[NamedRegion, str]] = {}
    for (kind, code), names in _spellings().items():
        region = NamedRegion(kind, code, names[0])
        for name in names:
            vocabulary.setdefault(_plain(name), {}).setdefault(region, name)
    return vocabulary


def _plain(text: str) -> str:
    """Without case, accents, spaces, punctuation, and the words that people leave out.

    >>> _plain("St. Kitts & Nevis") == _plain("Saint Kitts and Nevis")
    True
    """
    letters = unicodedata.normalize("NFKD", text.casefold())
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    words = re.findall(r"\w+", unaccented.replace("_", " "))
    kept = [word for word in words if word not in ("the", "and", "regiao", "region")]
    return "".join(kept or words).replace("saint", "st")


def _unknown(text: str) -> InputError:
    vocabulary = _vocabulary()
    names = [name for name in vocabulary if len(name) > 3]  # any code is near to some other
    typed = _plain(text)
    begun = [name for name in names if len(typed) > 3 and name.startswith(typed)]
    close = difflib.get_close_matches(typed, begun or names, n=1, cutoff=0 if begun else 0.75)
    meant = next(iter(vocabulary[close[0]].values())) if close else None
    hint = f" Did you mean {meant}?" if meant else ""
    return InputError(
        f"{argument('region', text)}: not a known region.{hint} Give countries by name or ISO "
        "code, Brazil's regions, its state codes or names, W,S,E,N in degrees, or a vector file.",
        remedy={"region": meant or ...},
    )
