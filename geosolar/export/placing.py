"""Finding room in a frame for the locator, scale bar, north arrow and neighbours' names.

The frame is cut into small squares, and a thing may stand only where none of its squares is the
region's or another thing's. Lengths are in points, from the frame's lower left corner.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from geosolar.arrays import Array
from geosolar.export.lettering import SMALLEST, Font
from geosolar.export.map_parts import FIRST_NEIGHBOUR, REGION, SEA, Basemap, Box

NAME_COLOUR = "#555555"
#: The squares along the longer side of a frame.
_SQUARES = 180
#: Kept clear around each thing.
_CLEARANCE = 2.5
#: If the furniture finds no room, the frame takes in more ground: up to this many times as wide.
_ZOOMS = (1, 1.04, 1.08, 1.13, 1.19, 1.26, 1.33, 1.4, 1.5)
#: Where the region then stands, as a share of the spare width and height.
_STANDS = ((0.5, 0.5), (0.5, 1), (1, 0.5), (0, 0.5), (1, 1), (0, 1), (0, 0), (1, 0))
#: At least this share of a name lies on its own land: the first, if any spelling can.
_LEAST_OWN = (0.9, 0.6)
#: At most this share lies on another's. The rest is at sea.
_MOST_FOREIGN = 0.01


@dataclass
class Name:
    text: str
    font: Font
    box: Box


@dataclass
class Furniture:
    """What a frame of one size shows, and where. A thing that found no room is None."""

    width: float
    height: float
    size: float
    #: The frame in the grid's CRS.
    limits: Box
    #: The scale bar's length and its label.
    scale: tuple[float, str] = (0, "")
    scale_bar: Box | None = None
    north_arrow: Box | None = None
    locator: Box | None = None
    names: list[Name] = field(default_factory=list)

    def in_crs(self, points: Array) -> Array:
        """From points × (x, y) on paper to the grid's CRS."""
        left, right, bottom, top = self.limits
        per_point = np.array([(right - left) / self.width, (top - bottom) / self.height])
        return np.array([left, bottom]) + np.asarray(points) * per_point


class _Room:
    """The squares of a frame, south first: what lies in each, and whether it is taken."""

    def __init__(self, basemap: Basemap, furniture: Furniture):
        longer = max(furniture.width, furniture.height)
        columns = max(round(_SQUARES * furniture.width / longer), 1)
        rows = max(round(_SQUARES * furniture.height / longer), 1)
        self.square = furniture.width / columns, furniture.height / rows

        left, right, bottom, top = furniture.limits
        x = left + (np.arange(columns) + 0.5) / columns * (right - left)
        y = bottom + (np.arange(rows) + 0.5) / rows * (top - bottom)
        self.ground = basemap.look_up(basemap.ground, x[None, :], y[:, None])
        self.taken = self.ground == REGION

    def at_the_edge(self, width: float, height: float, corner: tuple[int, int]) -> Box | None:
        """Take a place along the frame: best in a corner, at sea, off borders, near `corner`."""
        span = self._span(width, height)
        is_free = _shares(self.taken, span) == 0
        is_free[1:-1, 1:-1] = False
        if not is_free.any():
            return None

        y, x = np.ix_(*(np.linspace(0, 1, count) for count in is_free.shape))
        from_a_corner = np.minimum(x, 1 - x) + np.minimum(y, 1 - y)
        from_its_own = np.abs(x - corner[0]) + np.abs(y - corner[1])
        is_border = self.ground != np.roll(self.ground, 1, axis=1)
        is_border[:, 0] = False
        cost = from_a_corner + 0.1 * from_its_own + 0.15 * _shares(self.ground != SEA, span)
        cost += 0.12 * (_shares(is_border, span) > 0)
        return self._take(np.where(is_free, cost, np.inf), span, width, height)

    def on_land(self, width: float, height: float, land: int, least: float) -> Box | None:
        """Take a place with a share of `least` on a neighbour's `land`, towards its middle."""
        span = self._span(width, height)
        is_own = self.ground == land
        if (is_own & ~self.taken).sum() < least * span[0] * span[1]:
            return None
        own = _shares(is_own, span)
        foreign = _shares(~is_own & (self.ground != SEA), span)
        fits = (_shares(self.taken, span) == 0) & (own >= least) & (foreign <= _MOST_FOREIGN)
        if not fits.any():
            return None

        middle = np.argwhere(is_own).mean(axis=0) - np.array(span) / 2
        rows, columns = np.ix_(*map(np.arange, fits.shape))
        cost = np.hypot(rows - middle[0], columns - middle[1]) / _SQUARES + 2 * (1 - own)
        return self._take(np.where(fits, cost, np.inf), span, width, height)

    def _span(self, width: float, height: float) -> tuple[int, int]:
        """The rows and columns that a thing needs."""
        across, up = self.square
        return math.ceil((height + 2 * _CLEARANCE) / up), math.ceil(
            (width + 2 * _CLEARANCE) / across
        )

    def _take(self, cost: Array, span: tuple[int, int], width: float, height: float) -> Box:
        row, column = map(int, np.unravel_index(cost.argmin(), cost.shape))
        self.taken[row : row + span[0], column : column + span[1]] = True
        x, y = (column + span[1] / 2) * self.square[0], (row + span[0] / 2) * self.square[1]
        return x - width / 2, x + width / 2, y - height / 2, y + height / 2


def _shares(mask: Array, span: tuple[int, int]) -> Array:
    """The share of true squares in each window of `span` rows and columns, by its first square."""
    rows, columns = span
    sums = np.zeros((mask.shape[0] + 1, mask.shape[1] + 1), np.int32)
    sums[1:, 1:] = mask.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)
    strips = sums[rows:] - sums[:-rows]
    return (strips[:, columns:] - strips[:, :-columns]) / (rows * columns)


def furnish(basemap: Basemap, width: float, height: float, size: float) -> Furniture:
    """The furniture of a frame, with as little ground around the region as leaves room for it.

    `size` is the font's. A frame too small for everything keeps as much as it can.
    """
    best = None
    for limits in _frames(basemap, height / width):
        furniture = Furniture(width, height, size, limits)
        room = _Room(basemap, furniture)
        missing = _place_instruments(basemap, furniture, room)
        if best is None or missing < best[0]:
            best = missing, furniture, room
        if not missing:
            break

    assert best is not None
    _, furniture, room = best
    furniture.names = list(_names(basemap, room, max(size - 1, SMALLEST)))
    return furniture


def _frames(basemap: Basemap, height_over_width: float) -> Iterator[Box]:
    """Frames of a shape that hold the region, from the tightest outwards."""
    left, right, bottom, top = basemap.limits
    y_per_x = height_over_width / basemap.aspect
    tightest = max(right - left, (top - bottom) / y_per_x)
    west, east, south, north = basemap.reach
    for zoom in _ZOOMS:
        wide, tall = zoom * tightest, zoom * tightest * y_per_x
        for across, up in _STANDS[: 1 if zoom == 1 else None]:
            x = (left + right - wide) / 2 - (across - 0.5) * (wide - tightest)
            y = (bottom + top - tall) / 2 - (up - 0.5) * (tall - tightest * y_per_x)
            if zoom == 1 or (west <= x and x + wide <= east and south <= y and y + tall <= north):
                yield x, x + wide, y, y + tall


def _place_instruments(basemap: Basemap, furniture: Furniture, room: _Room) -> int:
    """Place the locator, the scale bar and the north arrow, and count those left out."""
    size = furniture.size
    side = min(max(0.2 * math.sqrt(furniture.width * furniture.height), 24), 80)
    furniture.locator = room.at_the_edge(side, side, corner=(1, 0))

    furniture.scale = length, label = _scale(basemap, furniture)
    wide = max(length, Font(size).width(label))
    furniture.scale_bar = room.at_the_edge(wide, 1.2 * size + 5, corner=(0, 0))
    furniture.north_arrow = room.at_the_edge(1.9 * size, 3.1 * size, corner=(1, 1))
    return [furniture.locator, furniture.scale_bar, furniture.north_arrow].count(None)


def _scale(basemap: Basemap, furniture: Furniture) -> tuple[float, str]:
    """The length on paper of a round distance, true at the middle of the map, and its label."""
    left, right, _, _ = furniture.limits
    frame_km = (right - left) * basemap.km_per_unit
    longest_km = 0.27 * frame_km
    power_of_ten = 10.0 ** math.floor(math.log10(longest_km))
    km = max(n * power_of_ten for n in (1, 2, 5) if n * power_of_ten <= longest_km)
    return furniture.width * km / frame_km, f"{basemap.look.number(km)} km"


def _names(basemap: Basemap, room: _Room, size: float) -> Iterator[Name]:
    """The name of each neighbour that has room for some spelling of it."""
    for land in np.unique(room.ground[room.ground >= FIRST_NEIGHBOUR]):
        neighbour = basemap.neighbours[land - FIRST_NEIGHBOUR]
        font = Font(size, style="italic" if neighbour.is_state else "normal", color=NAME_COLOUR)
        for least, text in product(_LEAST_OWN, neighbour.spellings):
            if box := room.on_land(font.width(text), font.height(text) - 2, land, least):
                yield Name(text, font, box)
                break
