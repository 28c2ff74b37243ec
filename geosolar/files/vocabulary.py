"""Recognising columns by their headers."""

import re
from collections.abc import Mapping
from functools import cache

from geosolar.arguments import argument, either
from geosolar.errors import InputError
from geosolar.files.text import words

_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
# Units that people append without brackets: tmax_c, rs_mj_m2, alt_m.
_UNIT = (
    r"(?: (?:em|in|o?c|deg ?c|graus|deg|degrees|decimal|decimais|dd|gms|k|f|mm|m|h|s|km|pct|[mk]?j"
)
_UNIT += r"|k?w ?h?r?|cal|ly|c?m ?2|d|dia|day|1|kpa|hpa|horas|hours|metros))*"


class Vocabulary:
    """Canonical column names, each with a regular expression over a header's plain words.

    `chosen` maps a canonical name to the header that the user says holds it.
    """

    def __init__(self, patterns: Mapping[str, str], chosen: Mapping[str, str] | None = None):
        self.chosen = {name.lower(): header for name, header in (chosen or {}).items()}
        for name in self.chosen:
            if name not in patterns:
                form = either("{'NAME': 'HEADER'}", "NAME=HEADER")
                raise InputError(
                    f"{argument('columns')}: {name!r} is not a column that geosolar reads here. "
                    f"Write {form}, with NAME one of: {', '.join(patterns)}."
                )
        self._names = [name for name in patterns if name not in self.chosen]
        named = [f"(?P<n{i}>{words(n)}|{patterns[n]})" for i, n in enumerate(self._names)]
        self._pattern = re.compile(f"(?:{'|'.join(named)}){_UNIT}")
        self._exact = {words(name): name for name in self._names}
        self.recognise = cache(self._recognise)

    def _recognise(self, header: str) -> str | None:
        """The canonical name of a header, if it has one."""
        bare = words(_BRACKETS.sub(" ", _BRACKETS.sub(" ", header)))
        for name, chosen in self.chosen.items():
            if header.casefold() == chosen.casefold() or (bare and words(chosen) == bare):
                return name
        if bare in self._exact:
            return self._exact[bare]
        match = self._pattern.fullmatch(bare)
        return self._names[int(match.lastgroup[1:])] if match and match.lastgroup else None

    def score(self, cells: list[str]) -> int:
        """How many different columns a row names."""
        return len({self.recognise(cell.strip()) for cell in cells if len(cell) < 200} - {None})
