"""A doubt as data, and what the user is told of it."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from geosolar.arguments import aimed, aimed_keyword, argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import counted, some, warn
from geosolar.models import Days
from geosolar.models.days import WEATHER

#: The questions.
LEVEL, TIMING, VARIATION = "level", "timing", "variation"
#: What holds for a whole row. To leave out one of these is to leave out all its weather.
OF_THE_ROW = ("date", "latitude")
#: Doubts on this share of a column's values are about the column as a whole.
_WHOLE = 0.9


@dataclass(frozen=True)
class Doubt:
    """One column of one series, over a period in which it is not believed."""

    column: str
    series: str
    first: np.datetime64
    last: np.datetime64
    #: The positions of the doubted values among the days that were examined.
    rows: Array = field(repr=False, compare=False)
    question: str
    #: What was seen, as it follows the column's name in a sentence; and its likely cause.
    evidence: str
    cause: str
    #: What mends that cause, if the whole column has it: reading options, as an error has them.
    remedy: Mapping[str, object] = field(hash=False)
    flag: str
    #: No weather could give such values.
    impossible: bool = False
    left_out: bool = True


@dataclass
class Findings:
    """The doubts about one input."""

    doubts: list[Doubt] = field(default_factory=list)
    #: By column, the number of values that were examined.
    examined: Counter[str] = field(default_factory=Counter)

    def __add__(self, other: "Findings") -> "Findings":
        """For a report on both. The rows of each remain those of its own days."""
        return Findings(self.doubts + other.doubts, self.examined + other.examined)

    def only(self, doubts: Iterable[Doubt]) -> "Findings":
        return Findings(list(doubts), self.examined)

    def keeping(self, needed: Collection[str]) -> "Findings":
        """With the `needed` columns used in spite of their doubts."""
        return self.only(
            replace(d, left_out=False) if d.column in needed else d for d in self.doubts
        )

    def is_whole(self, column: str) -> bool:
        """Whether next to nothing of a column is beyond doubt."""
        doubted = sum(len(doubt.rows) for doubt in self.doubts if doubt.column == column)
        return doubted >= _WHOLE * self.examined[column]

    def flags(self, length: int) -> dict[str, Array]:
        """By flag, a mask over the `length` days that were examined."""
        masks: dict[str, Array] = {}
        for doubt in self.doubts:
            if doubt.flag not in masks:
                masks[doubt.flag] = np.zeros(length, dtype=bool)
            masks[doubt.flag][doubt.rows] = True
        return masks

    def blanked(self, days: Days) -> Days:
        """The examined `days` without the values that are left out."""
        columns: dict[str, Array] = {}
        for doubt in (doubt for doubt in self.doubts if doubt.left_out):
            for name in WEATHER if doubt.column in OF_THE_ROW else [doubt.column]:
                if name not in columns:
                    columns[name] = days.raw(name).copy()
                columns[name][doubt.rows] = np.nan
        return days.replace(**columns) if columns else days

    def table(self) -> pd.DataFrame:
        """A row for each doubt, as `check` gives it."""
        names = ["station", "column", "first", "last", "days", "question", "evidence", "cause"]
        whole = {column for column in self.examined if self.is_whole(column)}
        rows = [
            (
                *(
                    d.series,
                    d.column,
                    d.first,
                    d.last,
                    len(d.rows),
                    d.question,
                    d.evidence,
                    d.cause,
                ),
                _spelled(d.remedy, None) if d.remedy and d.column in whole else None,
                "left_out" if d.left_out else "kept",
            )
            for d in sorted(self.doubts, key=lambda d: (d.series, d.column, d.first))
        ]
        return pd.DataFrame(rows, columns=[*names, "remedy", "action"])

    def report(self, role: str | None = None) -> None:
        """Warn once for each column and question. `role` is None for a command's main input.

        Raises InputError if a column that is needed is impossible as a whole.
        """
        groups: dict[tuple[str, str], list[Doubt]] = {}
        for doubt in sorted(self.doubts, key=lambda d: (d.column, d.question, d.series, d.first)):
            groups.setdefault((doubt.column, doubt.question), []).append(doubt)

        for (column, _), doubts in groups.items():
            is_whole = self.is_whole(column)
            message = _describe(doubts, role)
            advice = _advise(_longest(doubts), role, is_whole)
            if is_whole and all(doubt.impossible and not doubt.left_out for doubt in doubts):
                remedy = _longest(doubts).remedy or {"trust": column}
                raise InputError(
                    f"{message} {advice}",
                    remedy={aimed_keyword(role, name): value for name, value in remedy.items()},
                )
            warn(f"Doubtful input: {message} {_outcome(doubts, role)} {advice}")


def _longest(doubts: list[Doubt]) -> Doubt:
    return max(doubts, key=lambda doubt: len(doubt.rows))


def _spelled(remedy: Mapping[str, object], role: str | None) -> str:
    return " and ".join(aimed(role, name, value) for name, value in remedy.items())


def _describe(doubts: list[Doubt], role: str | None) -> str:
    doubt = _longest(doubts)
    of_input = f" of {argument(role)}" if role else ""
    at_station = f" at {doubt.series}" if doubt.series else ""
    text = (
        f"{doubt.column}{of_input}{at_station} {doubt.evidence}, on "
        f"{counted(len(doubt.rows), 'day')} from {doubt.first} to {doubt.last}. {doubt.cause}."
    )
    others = [other for other in doubts if other is not doubt]
    if others:
        days = counted(sum(len(other.rows) for other in others), "more day")
        stations = some(dict.fromkeys(other.series for other in others if other.series), 5)
        text += (
            f" Its {doubt.question} is doubted on {days}{f', at {stations}' if stations else ''}."
        )
    return text


def _outcome(doubts: list[Doubt], role: str | None) -> str:
    flag = "" if role else f" (flag {_longest(doubts).flag})"
    if not doubts[0].left_out:
        return f"It cannot be done without, and is used as it stands{flag}."
    if doubts[0].column in OF_THE_ROW:
        return f"Those days are left out{flag}."
    return f"It is left out there{flag}."


def _advise(doubt: Doubt, role: str | None, is_whole: bool) -> str:
    """An option acts on every row, so it is no remedy for a part of a column."""
    mend = "correct the input"
    if doubt.remedy and is_whole:  # which is a guess, and would hide any other cause
        mend = f"give {_spelled(doubt.remedy, role)} if its source bears that out, or else {mend}"
    return (
        f"To mend it, {mend}. If the values are right, give {aimed(role, 'trust', doubt.column)}."
    )
