"""Measuring and wrapping text before it is drawn, and a map's caption. Lengths are in points."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from geosolar.export.style import INK, literal

SMALLEST, _LARGEST = 6.5, 8.0
#: From one line to the next, in font sizes. It leaves room for accents on capitals.
LEADING = 1.28
#: Text comes out a little wider in some formats than its outlines measure.
_SPARE = 1.03
WARNING = "#a63603"


def size_for(map_width: float) -> float:
    """The size of a map's labels: never under 6.5 pt, and 8 pt on a map that fills a page."""
    return round(min(max(SMALLEST + (map_width - 180) / 100, SMALLEST), _LARGEST), 1)


@dataclass(frozen=True)
class Font:
    size: float
    weight: Any = "normal"
    style: Any = "normal"
    color: str = INK

    def width(self, text: str) -> float:
        """Of the longest line of `text`."""
        ems = max(_width_in_ems(line, self.weight, self.style) for line in text.split("\n"))
        return _SPARE * self.size * ems

    def height(self, text: str) -> float:
        return LEADING * self.size * len(text.splitlines())

    def wrap(self, text: str, width: float) -> str:
        """`text` in lines no wider than `width`. A word that is wider by itself is cut."""
        lines = []
        for paragraph in text.splitlines():
            while self.width(paragraph) > width and len(paragraph) > 1:
                end = self._end_of_line(paragraph, width)
                lines.append(paragraph[:end].rstrip())
                paragraph = paragraph[end:].lstrip()
            lines.append(paragraph)
        return "\n".join(lines)

    def _end_of_line(self, text: str, width: float) -> int:
        end = max(int(len(text) * width / self.width(text)) + 2, 1)
        while True:
            space = text.rfind(" ", 1, end + 1)
            end = space if space > 0 else end
            if end == 1 or self.width(text[:end]) <= width:
                # Better after a full stop, if that leaves the line more than half full.
                return text.rfind(". ", end // 2, end + 1) + 1 or end
            end -= 1

    def on(self, text: str) -> dict[str, Any]:
        """The properties of a matplotlib Text that says `text` in this font."""
        return vars(self) | {"text": literal(text)}


@lru_cache(2048)
def _width_in_ems(line: str, weight: Any, style: Any) -> float:
    if not line:
        return 0.0
    font = FontProperties(size=1, weight=weight, style=style)
    return float(text_to_path.get_text_width_height_descent(line, font, ismath=False)[0])


@dataclass(frozen=True)
class Caption:
    """The three parts of the title over a map. Any may be empty."""

    heading: str
    detail: str = ""
    notice: str = ""

    def lines(self, size: float, width: float) -> list[tuple[str, Font]]:
        """Each part, wrapped, with its font. `size` is that of the map's labels."""
        larger = (size - SMALLEST) + 1
        fonts = (
            Font(size + larger, weight="bold"),
            Font(size + larger / 2 - 0.5),
            Font(size, style="italic", color=WARNING),
        )
        parts = self.heading, self.detail, self.notice
        return [(font.wrap(part, width), font) for part, font in zip(parts, fonts, strict=True)]

    def height(self, size: float, width: float) -> float:
        return sum(font.height(text) for text, font in self.lines(size, width))
