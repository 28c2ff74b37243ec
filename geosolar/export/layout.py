"""Where the frames of one or several maps stand on a page of a given width. All is in points."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from geosolar.export.artists import CAPTION_GAP, ColourBar
from geosolar.export.furniture import TICK, TICK_GAP
from geosolar.export.lettering import LEADING, Caption, size_for
from geosolar.export.map_parts import MapLayer

POINTS_PER_CM = 72 / 2.54
MARGIN = 3.0
_GAP = 7.0
#: Panels are set side by side for as long as each map stays this wide.
_GOOD_WIDTH = 110.0
#: A page grows longer than was wished, rather than have lower frames than this.
_LOWEST_FRAME = 60.0
#: A frame that has room to spare may be widened to this many times its height.
_WIDEST = 1.3
#: A large single map keeps this for its colour bar, so that an atlas's maps are all of one size.
_USUAL_BAR = 66.0


@dataclass
class Panel:
    """A place on the page. It has room for each of the `layers`, with their `captions`."""

    layers: Sequence[MapLayer]
    captions: Sequence[Caption]


@dataclass
class Layout:
    columns: int
    #: The size of the labels' font.
    size: float
    frame_width: float
    frame_height: float
    caption_width: float
    #: Of each frame: from the left of the page, and down from the top of the first caption.
    lefts: list[float]
    tops: list[float]
    #: For each frame that has a colour bar, the height on which the bar is centred.
    bars: dict[int, float]
    #: Down to the foot of the last tick labels.
    height: float


def edge_room(size: float) -> float:
    """What the ticks and their labels take, beside a frame."""
    return TICK + TICK_GAP + LEADING * size


def lay_out(panels: Sequence[Panel], shape: float, width: float, tallest: float) -> Layout:
    """Rows and columns for maps whose height is `shape` times their width."""
    counts = {math.ceil(len(panels) / rows) for rows in range(1, len(panels) + 1)}
    layouts = [_in_columns(panels, columns, shape, width, tallest) for columns in sorted(counts)]

    def merit(layout: Layout) -> tuple[bool, float, int]:
        map_width = min(layout.frame_width, layout.frame_height / shape)
        fits = layout.height <= tallest + 1 and layout.frame_width >= _LOWEST_FRAME / 1.2
        return fits, min(map_width, _GOOD_WIDTH), layout.columns

    return max(layouts, key=merit)


def _in_columns(
    panels: Sequence[Panel], columns: int, shape: float, width: float, tallest: float
) -> Layout:
    count, rows = len(panels), math.ceil(len(panels) / columns)
    size = size_for(width / columns - _USUAL_BAR)
    scales = [panel.layers[0] for panel in panels]
    has_one_bar = all(scale.has_scale_of(scales[0]) for scale in scales)
    bar = max(ColourBar.room_for(layer, size) for panel in panels for layer in panel.layers)
    if count == 1 and width > 5 * _USUAL_BAR:
        bar = max(bar, _USUAL_BAR)

    # Across: the tick labels, then each frame with its bar, unless one bar serves all.
    left = MARGIN + edge_room(size)
    between = _GAP if has_one_bar else _GAP + bar
    widest = max((width - left - MARGIN - bar - between * (columns - 1)) / columns, 20)
    caption_width = widest if has_one_bar and columns > 1 else widest + bar

    # Down: each row's captions and frames, then the tick labels.
    heights = [max(c.height(size, caption_width) for c in panel.captions) for panel in panels]
    captions = [max(heights[row * columns :][:columns]) + CAPTION_GAP for row in range(rows)]
    spare = tallest - sum(captions) - _GAP * (rows - 1) - edge_room(size)
    frame_height = min(widest * shape, max(spare / rows, _LOWEST_FRAME))
    frame_width = min(widest, frame_height * max(1 / shape, _WIDEST))
    row_tops = [sum(captions[: row + 1]) + row * (frame_height + _GAP) for row in range(rows)]
    foot = row_tops[-1] + frame_height

    if has_one_bar:
        bars = {columns - 1: foot - row_tops[0]}
    else:  # neighbours in a row that have the same classes share the last one's bar
        bars = {
            index: frame_height
            for index in range(count)
            if (index + 1) % columns == 0
            or index + 1 == count
            or not scales[index].has_scale_of(scales[index + 1])
        }
    return Layout(
        columns=columns,
        size=size,
        frame_width=frame_width,
        frame_height=frame_height,
        caption_width=caption_width,
        lefts=[left + index % columns * (widest + between) for index in range(count)],
        tops=[row_tops[index // columns] for index in range(count)],
        bars=bars,
        height=foot + edge_room(size),
    )
