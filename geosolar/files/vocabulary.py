"""Recognising columns by their headers."""

import re
from collections.abc import Collection, Mapping
from functools import cache

from geosolar.arguments import argument, either
from geosolar.errors import InputError
from geosolar.files.text import unglued, words

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
# Units that people append without brackets: tmax_c, rs_mj_m2, alt_m.
_UNIT = (
    r"(?: (?:e[mn]|in|o?[cf]|deg ?[cf]|graus?|grados|deg|degrees|decimal|decimais|dd|gms|k|mm|cm|m"
    r"|h|s|km|pct|[mk]?j|k?w ?h?r?|cal|ly|(?:[mk]?j|w|k?wh)?c?m ?2|d|dia|day|1|kpa|hpa|horas|hours"
    r"|metros|celsius|fahrenheit|kelvin|inch(?:es)?|mph|km?ph|kmh|ms|mps|kn|kts?|knots|hrs?|sec"
    r"|seconds|minut[eo]s|percent|langleys?|0 1|tenths|per))*"
)
#: Headers that often mean something else, and so give way to another of the same column.
WEAK_HEADERS = ("dt", "time", "mm", "mo", "dd", "dy", "pp", "rain sum")
_MEAN = re.compile(r"\b(?:med(?:i[ao])?|mean|avg|average|prom(?:edio)?)\b")


class Vocabulary:
    """Canonical column names, each with a regular expression over a header's plain words.

    `chosen` maps a canonical name to the header that the user says holds it. `qualifiers` matches
    the words that change a name's meaning even from within brackets. `optional` names the columns
    that are left out if they are in doubt.
    """

    def __init__(
        self,
        patterns: Mapping[str, str],
        chosen: Mapping[str, str] | None = None,
        qualifiers: str = "(?!)",
        optional: Collection[str] = (),
    ):
        self.chosen = {name.lower(): header for name, header in (chosen or {}).items()}
        for name in self.chosen:
            if name not in patterns:
                form = either("{'NAME': 'HEADER'}", "NAME=HEADER")
                raise InputError(
                    f"{argument('columns')}: {name!r} is not a column that geosolar reads here. "
                    f"Write {form}, with NAME one of: {', '.join(patterns)}."
                )
        self.optional = set(optional) - set(self.chosen)
        self._qualifiers = re.compile(rf"\b(?:{qualifiers})\b")
        self._names = [name for name in patterns if name not in self.chosen]
        named = [f"(?P<n{i}>{words(n)}|{patterns[n]})" for i, n in enumerate(self._names)]
        self._pattern = re.compile(f"(?:{'|'.join(named)}){_UNIT}")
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
            for extra in ([*qualifiers, *_MEAN.findall(inside)[:1]], qualifiers):
                if known := self._match(" ".join([name, *extra]).strip()):
                    return known
        return self._match(words(header)) if bare else None

    def _match(self, plain: str) -> str | None:
        if plain in self._exact:
            return self._exact[plain]
        match = self._pattern.fullmatch(plain)
        return self._names[int(match.lastgroup[1:])] if match and match.lastgroup else None

    def is_remark(self, header: str, label: str) -> bool:
        """Whether `label` adds nothing to a known header, and so names no column under it."""
        known = self.recognise(header)
        unchanged = known is not None and self.recognise(f"{header} ({label})") == known
        return unchanged and not _MEAN.search(words(label))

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
