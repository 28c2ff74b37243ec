"""Drawing a layer on any Axes, and one or several layers as a figure of a given width.

All is drawn from plain arrays and text. So a worker process needs to import only matplotlib.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox
from PIL import Image

from geosolar.export.artists import CaptionArtists, ColourBar, LayerArtists
from geosolar.export.furniture import COLOURS, draw_furniture, draw_ground
from geosolar.export.layout import MARGIN, POINTS_PER_CM, Panel, edge_room, lay_out
from geosolar.export.lettering import SMALLEST, WARNING, Caption, Font, size_for
from geosolar.export.map_parts import Basemap as Basemap
from geosolar.export.map_parts import MapLayer as MapLayer
from geosolar.export.placing import NAME_COLOUR, Furniture, furnish
from geosolar.export.style import Look, axes_at

#: The text of a thesis on A4, with margins of 3 and 2 cm, less a line or two for its caption.
PAGE_WIDTH_CM, _PAGE_HEIGHT_CM = 16.0, 23.5
#: A single map is no taller than this many times the figure's width.
_TALLEST_SINGLE = 1.15
_CREDIT = Font(SMALLEST, color=NAME_COLOUR)


class MapArtists:
    """One frame's layer, caption and colour bar, which can `show` another layer."""

    def __init__(self, layer: LayerArtists, caption: CaptionArtists, bar: ColourBar | None):
        self.layer, self.caption, self.bar = layer, caption, bar

    def show(self, layer: MapLayer, caption: Caption) -> None:
        self.layer.show(layer)
        self.caption.show(caption)
        if self.bar:
            self.bar.show(layer)

    def changing(self) -> list[Artist]:
        """What `show` changes, and all that is drawn over that, in the order of drawing."""
        return [*self.layer.all, *self.caption.texts, *([self.bar.ax] if self.bar else [])]


def draw_layer(
    axes: Axes, layer: MapLayer, basemap: Basemap, sources: str = "", title: str | None = None
) -> MapArtists:
    """Draw a layer's whole map on `axes`, whose data coordinates become those of the grid's CRS.

    The colour bar takes its room from the Axes. Under it stand the datum and the `sources`.
    A `title` takes the place of the layer's heading and the region's name.
    """
    furniture = _fit_into(axes, layer, basemap)
    draw_ground(axes, basemap, furniture)
    draw_furniture(axes, basemap, furniture)
    artists = MapArtists(
        LayerArtists(axes, basemap, furniture),
        CaptionArtists(axes, furniture.size, furniture.width + 30, "center"),
        ColourBar(axes, furniture, furniture.height),
    )
    artists.show(layer, _caption(layer, basemap, title))

    credit = _CREDIT.wrap(_credit([layer], basemap, sources), furniture.width + 30)
    below = 0, -edge_room(furniture.size) - 2
    note = axes.annotate("", (0, 0), below, "axes fraction", "offset points", va="top")
    note.set(**_CREDIT.on(credit))
    return artists


def _fit_into(axes: Axes, layer: MapLayer, basemap: Basemap) -> Furniture:
    """The furniture of the largest frame that leaves room in `axes` for the colour bar."""
    place = axes.get_position(original=True)
    page = np.array(axes.figure.bbox.size) * 72 / axes.figure.dpi
    width, height = place.size * page
    size = size_for(min(width - 50, height / basemap.height_over_width))
    narrower = max(width - ColourBar.room_for(layer, size), width / 2)

    was_in_layout = axes.get_in_layout()
    axes.set_position(Bbox.from_bounds(place.x0, place.y0, narrower / page[0], place.height))
    axes.set_in_layout(was_in_layout)
    width = min(narrower, height / basemap.height_over_width)
    return furnish(basemap, width, width * basemap.height_over_width, size)


def panels(
    layers: Sequence[MapLayer],
    basemap: Basemap,
    sources: str,
    look: Look,
    width_cm: float,
    title: str | None = None,
) -> Figure:
    """One layer or several as a figure exactly `width_cm` wide, and as tall as it needs.

    Layers with the same classes share a colour bar. The first map has the furniture for all.
    """
    if len(layers) == 1:
        page = _single_page(layers, basemap, sources, look, width_cm, title)
        page.show(layers, [_caption(layers[0], basemap, title)])
        return page.figure

    shared_heading = layers[0].heading if len({layer.heading for layer in layers}) == 1 else ""
    if title is None:
        title = " – ".join(filter(None, [shared_heading, basemap.name]))
    captions = [
        _panel_caption(index, layer, bool(shared_heading)) for index, layer in enumerate(layers)
    ]
    places = [Panel([layer], [caption]) for layer, caption in zip(layers, captions, strict=True)]
    tallest_cm = _PAGE_HEIGHT_CM * max(width_cm / PAGE_WIDTH_CM, 1)
    page = _Page(places, basemap, sources, look, (width_cm, tallest_cm), title)
    page.show(layers, captions)
    return page.figure


def exact_colours(layers: Sequence[MapLayer]) -> list[str]:
    """The colours that a PNG of these layers must keep as they are, for `Look.save`."""
    colours = [colour for layer in layers for colour in layer.colours]
    return list(dict.fromkeys([*COLOURS, WARNING, *colours]))


def write_maps(
    folder: Path, layers: Mapping[str, MapLayer], basemap: Basemap, sources: str, look: Look
) -> None:
    """A figure of each of `layers`, under its name. One figure is redrawn, which is quicker."""
    page = _single_page(list(layers.values()), basemap, sources, look, PAGE_WIDTH_CM, None)
    for name, layer in layers.items():
        page.show([layer], [_caption(layer, basemap, None)])
        look.save(page.figure, folder / name, exact=exact_colours([layer]), redraw=page.redraw)


def write_sheet(
    stem: Path, layers: Sequence[MapLayer], basemap: Basemap, sources: str, look: Look
) -> None:
    """Several layers on one page."""
    look.save(panels(layers, basemap, sources, look, PAGE_WIDTH_CM), stem)


class _Page:
    """A figure with a frame for each of `places`, a `title` over them and the credits beneath.

    `size_cm` is its width, and the height that it should not exceed.
    """

    def __init__(
        self,
        places: Sequence[Panel],
        basemap: Basemap,
        sources: str,
        look: Look,
        size_cm: tuple[float, float],
        title: str = "",
    ):
        self._basemap, self._sources = basemap, sources
        width, tallest = (POINTS_PER_CM * length for length in size_cm)
        self._text_width = width - 2 * MARGIN
        title_font = Font(size_for(width) + 2, weight="bold")
        title = title_font.wrap(title, self._text_width)
        head = MARGIN + (title_font.height(title) + 4 if title else 0)
        in_turn = zip(*(place.layers for place in places), strict=True)
        foot = MARGIN + 3 + max(_CREDIT.height(self._footer(layers)) for layers in in_turn)

        layout = lay_out(places, basemap.height_over_width, width, tallest - head - foot)
        height = head + layout.height + foot
        self.figure = figure = look.figure(width / 72, height / 72, layout="none")
        figure.text(0.5, 1 - MARGIN / height, "", ha="center", va="top").set(**title_font.on(title))
        self._credit = figure.text(MARGIN / width, (foot - 3) / height, "", va="top")

        frame = layout.frame_width, layout.frame_height
        furniture = furnish(basemap, *frame, layout.size)
        self._maps = []
        self._background = None
        for index, (left, top) in enumerate(zip(layout.lefts, layout.tops, strict=True)):
            bottom = height - head - top - layout.frame_height
            axes = axes_at(figure, *(length / 72 for length in (left, bottom, *frame)))
            is_lowest, is_first = index + layout.columns >= len(places), index % layout.columns == 0
            draw_ground(axes, basemap, furniture, labelled=(is_lowest, is_first))
            if index == 0:
                draw_furniture(axes, basemap, furniture)
            bar = ColourBar(axes, furniture, layout.bars[index]) if index in layout.bars else None
            caption = CaptionArtists(axes, layout.size, layout.caption_width, "left")
            self._maps.append(MapArtists(LayerArtists(axes, basemap, furniture), caption, bar))

    def show(self, layers: Sequence[MapLayer], captions: Sequence[Caption]) -> None:
        for artists, layer, caption in zip(self._maps, layers, captions, strict=True):
            artists.show(layer, caption)
        self._credit.set(**_CREDIT.on(self._footer(layers)))

    def redraw(self) -> Image.Image:
        """The figure's pixels. What all layers share is drawn only the first time.

        With this blitting, a map of Brazil takes 0.27 CPU-seconds and not 0.37.
        """
        canvas: Any = self.figure.canvas
        changing = [artist for artists in self._maps for artist in artists.changing()]
        changing.append(self._credit)
        if self._background is None:
            for artist in changing:
                artist.set_visible(False)
            canvas.draw()
            self._background = canvas.copy_from_bbox(self.figure.bbox)
            for artist in changing:
                artist.set_visible(True)

        canvas.restore_region(self._background)
        for artist in changing:
            self.figure.draw_artist(artist)
        return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

    def _footer(self, layers: Sequence[MapLayer]) -> str:
        return _CREDIT.wrap(_credit(layers, self._basemap, self._sources), self._text_width)


def _single_page(
    layers: Sequence[MapLayer],
    basemap: Basemap,
    sources: str,
    look: Look,
    width_cm: float,
    title: str | None,
) -> _Page:
    """A page of one frame, with room for any one of the `layers`."""
    place = Panel(layers, [_caption(layer, basemap, title) for layer in layers])
    tallest_cm = _TALLEST_SINGLE * width_cm + 2
    return _Page([place], basemap, sources, look, (width_cm, tallest_cm))


def _caption(layer: MapLayer, basemap: Basemap, title: str | None) -> Caption:
    """Of a map that stands alone."""
    caption = Caption(layer.heading, layer.detail, layer.notice)
    if title is not None:
        return replace(caption, heading=title)
    return replace(caption, detail=" – ".join(filter(None, [basemap.name, layer.detail])))


def _panel_caption(index: int, layer: MapLayer, has_shared_heading: bool) -> Caption:
    """Lettered, so that a text can refer to it. A heading that all share stands over the page."""
    letter = f"({ascii_lowercase[index] if index < len(ascii_lowercase) else index + 1})"
    if has_shared_heading:
        return Caption(f"{letter} {layer.detail}".strip(), "", layer.notice)
    return Caption(f"{letter} {layer.heading}", layer.detail, layer.notice)


def _credit(layers: Sequence[MapLayer], basemap: Basemap, sources: str) -> str:
    """Where a single map's pattern comes from; then the dots, the sources and the datum."""
    look, dots = basemap.look, ""
    if any(layer.station_values is not None for layer in layers):
        dots = look("Dots: each station's own value")
    elif any(len(layer.stations) for layer in layers):
        dots = look("Dots: stations")
    borders = f"{look('Borders')}: Natural Earth"
    credit = ". ".join(filter(None, [dots, sources, borders, basemap.datum, "geosolar"]))
    note = layers[0].note if len(layers) == 1 else ""
    return "\n".join(filter(None, [note, credit]))
