"""What a map is drawn from: plain arrays and text, so that a worker needs only matplotlib."""

from dataclasses import dataclass, field

import numpy as np
from matplotlib.colors import to_rgba_array

from geosolar.arrays import Array
from geosolar.export.style import Look

#: Left, right, bottom and top.
Box = tuple[float, float, float, float]
#: In `Basemap.ground`. Neighbour number n is `FIRST_NEIGHBOUR` + n.
SEA, REGION, FIRST_NEIGHBOUR = 0, 1, 2


@dataclass
class Neighbour:
    #: Ways to write its name, the best first. Land without a name has none.
    spellings: list[str]
    is_state: bool


@dataclass
class Locator:
    """The small map that says where the region is. Its rings lie in a square of side 1."""

    land: list[Array]
    region: list[Array]


@dataclass
class Basemap:
    """What the maps of one region share. Lines and rings are points × 2, in the grid's CRS."""

    look: Look
    #: The region's name, which may be empty, and the datum and projection in words.
    name: str
    datum: str
    #: Of the cells; of the tightest frame around the region; and of all that a frame may show.
    extent: Box
    limits: Box
    reach: Box
    #: The length on paper of a unit of y, over that of a unit of x.
    aspect: float
    #: The distance on the ground of a unit of x, at the middle of the map.
    km_per_unit: float
    #: The region's rings, whose holes wind the other way. Empty if the whole grid is shown.
    outline: list[Array]
    #: The rings of the countries and of Brazil's states, and the borders within the region.
    countries: list[Array]
    states: list[Array]
    inner_borders: list[Array]
    #: Each line by its label, from west to east and from south to north.
    meridians: list[tuple[str, Array]]
    parallels: list[tuple[str, Array]]
    #: Rows × columns over `reach`, south first: what lies there, and the angle in radians from the
    #: top of the page clockwise to true north.
    ground: Array
    north: Array
    neighbours: list[Neighbour]
    locator: Locator
    #: The user's own lines, and sets of points, which are drawn on top.
    own_outlines: list[Array] = field(default_factory=list)
    own_points: list[Array] = field(default_factory=list)

    @property
    def height_over_width(self) -> float:
        """Of the tightest frame, on paper."""
        left, right, bottom, top = self.limits
        return self.aspect * (top - bottom) / (right - left)

    @property
    def rim(self) -> list[Array]:
        """The rings around what is mapped: the region, or else the whole grid."""
        left, right, bottom, top = self.extent
        corners = [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
        return self.outline or [np.array(corners)]

    def look_up(self, raster: Array, x: Array, y: Array) -> Array:
        """The cells of `ground` or `north` at some places. Beyond `reach`, the nearest ones."""
        left, right, bottom, top = self.reach
        height, width = raster.shape
        rows = np.clip((y - bottom) / (top - bottom) * height, 0, height - 1)
        columns = np.clip((x - left) / (right - left) * width, 0, width - 1)
        return raster[rows.astype(int), columns.astype(int)]


@dataclass
class MapLayer:
    """One layer, ready to draw."""

    #: Rows × columns over the whole grid, north first, with NaN where there is no value.
    values: Array
    #: The classes' colours, and the edges between them.
    colours: list[str]
    edges: list[float]
    #: The colour bar's title, and a label for each edge or else for each class.
    bar_title: str
    bar_labels: list[str]
    heading: str
    detail: str
    #: Stations × (x, y), and each one's own value if they have any.
    stations: Array
    station_values: Array | None
    #: A warning to print under the title, such as that the layer is flat.
    notice: str = ""
    #: A sentence to print under a single map, on where its pattern comes from.
    note: str = ""

    def colours_of(self, values: Array) -> Array:
        """The RGBA bytes of each value's class, the lower one on an edge. NaN is transparent."""
        palette = (255 * to_rgba_array([*self.colours, "none"])).round().astype(np.uint8)
        classes = np.zeros(values.shape, np.uint8)
        # As `Legend.class_of`, but quicker. A plain float would be rounded to float32.
        for edge in np.array(self.edges, np.float64):
            classes += values > edge
        classes[np.isnan(values)] = len(self.colours)
        return palette.take(classes, axis=0)

    def has_scale_of(self, other: "MapLayer") -> bool:
        """Whether one colour bar can serve both."""
        mine = self.edges, self.colours, self.bar_title
        return mine == (other.edges, other.colours, other.bar_title)
