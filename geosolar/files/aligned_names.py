"""The names over a table that is aligned with spaces, each given to the column under it."""

import re
from dataclasses import dataclass
from itertools import pairwise

from geosolar.files import layout
from geosolar.files.headers import with_row_below
from geosolar.files.vocabulary import Vocabulary

#: A stretch of a line: its first character, and the one after its last.
Span = tuple[int, int]

# A unit stays with its name.
_NAME = re.compile(r'"[^"]*"|[(\[][^()\[\]]*[)\]]|(?:\([^()]*\)|\S)+(?: \([^()]*\))?')
_NEAR = 2  # characters by which a name may miss its column


def names_in(line: str) -> list[str]:
    return [name.strip('"') for name in _NAME.findall(line)]


def overlap(first: Span, second: Span) -> int:
    """The characters that two spans share. If none, minus the gap between them."""
    return min(first[1], second[1]) - max(first[0], second[0])


def has_gaps(line: str) -> bool:
    """Whether a line was padded with spaces, so that the places of its words mean something."""
    return "  " in line.rstrip()


@dataclass
class Heading:
    """The lines of names. `main` is the best known, and is empty if the table has no names."""

    above: list[str]
    main: str
    below: list[str]
    vocabulary: Vocabulary

    @classmethod
    def around(
        cls, lines: list[str], header: layout.Header, vocabulary: Vocabulary
    ) -> tuple["Heading", int, int]:
        """The heading, its first line, and the first line of the values."""
        if header.row is None:
            return cls([], "", [], vocabulary), header.start, header.start
        top = header.row
        while top > max(header.row - layout.MOST_NAME_ROWS, 0) and _is_upper_row(lines[top - 1]):
            top -= 1
        start, below = header.start, []
        for line in lines[start : start + 2 * layout.MOST_NAME_ROWS]:
            if any(map(layout.is_value, names_in(line))) or ":" in line or "#" in line:
                break
            if line.strip() and not layout.is_rule(line):
                below.append(line)
            start += 1
        return cls(lines[top : header.row], lines[header.row], below, vocabulary), top, start

    def spans(self) -> list[Span]:
        return [name.span() for line in (self.main, *self.below) for name in _NAME.finditer(line)]

    def over(self, spans: list[Span], of_values: list[Span]) -> dict[Span, str] | None:
        """Each column's name, with a column added for a name over nothing; None if in doubt.

        `of_values` are those of the `spans` that hold numbers or dates.
        """
        main = self._main_row(spans, of_values)
        if main is None:
            return None
        spans = sorted({*spans, *main})
        header = [main.get(span, "") for span in spans]
        for line in self.below:
            placed = self._by_place(line, spans)
            if placed is not None and placed.keys() <= set(spans):
                labels = [placed.get(span, "") for span in spans]
            else:
                labels = _ending_with(names_in(line), len(spans))
            header = with_row_below(header, labels, self.vocabulary)

        for line in reversed(self.above):
            placed = self._by_place(line, spans, is_upper=True) or {}
            longer = [
                f"{placed.get(s, '')} {h}".strip() for s, h in zip(spans, header, strict=True)
            ]
            is_known = self.vocabulary.score(longer) >= self.vocabulary.score(header)
            if not placed or not (is_known or has_gaps(line.strip())):  # a title
                break
            header = longer
        return dict(zip(spans, header, strict=True))

    def in_order(self) -> list[str]:
        """The names, one a column, whatever their places."""
        header = names_in(self.main)
        for line in self.below:
            labels = _ending_with(names_in(line), len(header))
            header = with_row_below(header, labels, self.vocabulary)
        return header

    def _main_row(self, spans: list[Span], of_values: list[Span]) -> dict[Span, str] | None:
        names = names_in(self.main)
        if not names:
            return {}
        placed = self._by_place(self.main, spans)
        if placed is not None:
            names_every_value = placed.keys() >= set(of_values)
            is_over_values = placed.keys() <= set(spans)
            if names_every_value or (is_over_values and (self.below or len(names) != len(spans))):
                return placed
        return dict(zip(spans, names, strict=True)) if len(names) == len(spans) else None

    def _by_place(
        self, line: str, spans: list[Span], is_upper: bool = False
    ) -> dict[Span, str] | None:
        """The text over each span; None if the line is not laid out like the columns."""
        if not has_gaps(line):
            return None
        names = list(_NAME.finditer(line))
        homes = self._homes(names, spans, is_upper)
        placed: dict[Span, str] = {}
        for number, (name, home) in enumerate(zip(names, homes, strict=True)):
            if home in placed and not self._are_one_name(names[number - 1], name):
                return None
            placed[home] = f"{placed.get(home, '')} {name[0].strip(chr(34))}".strip()

        # A long name may stand over two columns, as `Temperature` does over `Max` and `Min`.
        for name, home in zip(names, homes, strict=True):
            for span in spans:
                if (is_upper or self.below) and overlap(name.span(), span) > 1:
                    placed.setdefault(span, placed[home])
        return placed

    def _homes(self, names: list[re.Match[str]], spans: list[Span], is_upper: bool) -> list[Span]:
        """Each word's column: the one under it, that of the word beside it, or a new one."""
        homes: dict[int, Span] = {}
        nearest = [max(spans, key=lambda span: overlap(name.span(), span)) for name in names]
        gaps = [-overlap(name.span(), span) for name, span in zip(names, nearest, strict=True)]
        for reach in (-1,) if is_upper else (-1, _NEAR):
            taken = set(homes.values())
            for number, span in enumerate(nearest):
                if number not in homes and gaps[number] <= reach and span not in taken:
                    homes[number] = span

        # Names that end with their columns grow to the left, and others to the right.
        flush_right = sum(names[n].end() == span[1] for n, span in homes.items())
        flush_left = sum(names[n].start() == span[0] for n, span in homes.items())
        pairs = list(pairwise(range(len(names))))
        leftwards = [(right, left) for left, right in reversed(pairs)]
        for known, other in leftwards + pairs if flush_right >= flush_left else pairs + leftwards:
            first, second = sorted((known, other))
            if known in homes and self._are_one_name(names[first], names[second]):
                homes.setdefault(other, homes[known])
        for number, span in enumerate(nearest):
            if is_upper and gaps[number] <= _NEAR:
                homes.setdefault(number, span)
        return [homes.get(number, name.span()) for number, name in enumerate(names)]

    def _are_one_name(self, first: re.Match[str], second: re.Match[str]) -> bool:
        recognise = self.vocabulary.recognise
        are_two = recognise(first[0]) and recognise(second[0])
        is_one = recognise(f"{first[0]} {second[0]}") or not are_two
        return second.start() - first.end() == 1 and bool(is_one)


def _is_upper_row(line: str) -> bool:
    is_fact = re.search(r"[:=#]|\d{3}", line)
    return has_gaps(line) and not is_fact and not layout.is_rule(line)


def _ending_with(labels: list[str], width: int) -> list[str]:
    """A short row of units lacks those of the first columns, which hold the date."""
    return ([""] * width + labels)[-width:]
