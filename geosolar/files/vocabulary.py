"""Recognising columns by their headers."""

import re
from collections.abc import Collection, Mapping
from functools import cache

from geosolar.arguments import argument, either
from geosolar.errors import InputError
from geosolar.files.name_parts import UNIT, lexicon
from geosolar.files.text import unglued, words

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


class _WeakHeaders:
    def __contains__(self, plain: str) -> bool:
        return lexicon().is_weak(plain)


#: Headers, as plain words, that give way to another of the same column.
WEAK_HEADERS = _WeakHeaders()


class Vocabulary:
    """Canonical column names, known by the parts of a header (see `name_parts`) or by a pattern.

    `patterns` gives each name a regular expression over a header's plain words, which may be empty.
    `chosen` maps a canonical name to the header that the user says holds it. `qualifiers` matches
    what changes a name's meaning even from within brackets; with it, so do the lexicon's extremes
    and other things. `optional` names the columns that are left out if they are in doubt.
    """

    def __init__(
        self,
        patterns: Mapping[str, str],
        chosen: Mapping[str, str] | None = None,
        qualifiers: str | None = None,
        optional: Collection[str] = (),
    ):
        self.chosen = {name.lower(): header for name, header in (chosen or {}).items()}
        for name in self.chosen:
            if name not in patterns:
                form = either("{'NAME': 'HEADER'}", "NAME=HEADER")
                raise InputError(
                    f"{argument('columns')}: {name!r} is not a column that geosolar reads here. "
                    f"Write {form}, with NAME one of: {', '.join(patterns)}.",
                    remedy={"columns": ...},
                )
        self.optional = set(optional) - set(self.chosen)
        self._lexicon = lexicon()
        self._mean = re.compile(rf"\b(?:{self._lexicon.means})\b")
        self._qualifiers = re.compile(
            rf"\b(?:{qualifiers}|{self._lexicon.qualifiers})\b" if qualifiers else "(?!)"
        )
        self._names = [name for name in patterns if name not in self.chosen]
        named = [
            f"(?P<n{number}>{words(name)}|{patterns[name] or '(?!)'})"
            for number, name in enumerate(self._names)
        ]
        self._pattern = re.compile(f"(?:{'|'.join(named)}){UNIT}")
        self._exact = {words(name): name for name in self._names}
        self.recognise = cache(self._recognise)

    def _recognise(self, header: str) -> str | None:
        """The canonical name of a header, if it has one."""
        outside = _BRACKETS.sub(" ", _BRACKETS.sub(" ", header))
        bare = words(outside)
        for name, chosen in self.chosen.items():
            if header.casefold() == chosen.casefold() or (
                bare and words(chosen) in (bare, words(header))
            ):
                return name
        if code := self._lexicon.code(header):
            return code.column if code.column in self._names else None
        if bare == words(header):
            return self._match(bare) or self._match(words(unglued(header)))

        # All of the header; else without those words in brackets that are only remarks or units.
        inside = words(" ".join(re.findall(r"[(\[].*[)\]]", header)))
        distinct = dict.fromkeys(self._qualifiers.findall(inside))  # "9h to 9h" is one hour
        qualifiers = [word for word in distinct if word not in bare]
        hours = [word for word in qualifiers if word[0].isdigit()]
        if len(hours) > 1:  # a span or a mean of several readings stands for the day
            qualifiers = [word for word in qualifiers if word not in hours]
        for name in dict.fromkeys((bare, words(unglued(outside)))):
            for extra in ([*qualifiers, *self._mean.findall(inside)[:1]], qualifiers):
                if known := self._match(" ".join([name, *extra]).strip()):
                    return known
        return self._match(words(header)) if bare else None

    def _match(self, plain: str) -> str | None:
        if plain in self._exact:
            return self._exact[plain]
        match = self._pattern.fullmatch(plain)
        if match and match.lastgroup:
            return self._names[int(match.lastgroup[1:])]
        name = self._lexicon.column_of(plain)
        return name if name in self._names else None

    def is_remark(self, header: str, label: str) -> bool:
        """Whether `label` adds nothing to a known header, and so names no column under it."""
        known = self.recognise(header)
        unchanged = known is not None and self.recognise(f"{header} ({label})") == known
        return unchanged and not self._mean.search(words(label))

    def is_qualified_by(self, header: str, group: str) -> bool:
        """Whether the merged cell above a known header gives it a unit or another meaning."""
        if self.recognise(header) in (*self.chosen, "date", "year", "month", "day", "station"):
            return False
        changed = self.recognise(f"{header} ({group})") != self.recognise(header)
        same_kind = self.recognise(header) in (
            self.recognise(f"{group} {statistic}") for statistic in ("", "max", "min", "mean")
        )
        return bool(group) and (changed or (same_kind and bool(re.search(r"[(\[°º]", group))))

    def score(self, cells: list[str]) -> int:
        """How many different columns a row names."""
        return len({self.recognise(cell.strip()) for cell in cells if len(cell) < 200} - {None})
