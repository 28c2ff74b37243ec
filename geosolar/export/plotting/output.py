"""Where a drawing goes: on a figure of a given size and into its file, or on a user's Axes."""

import io
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from numbers import Real
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from geosolar.arguments import argument, command
from geosolar.atlas.store import Atlas
from geosolar.errors import InputError
from geosolar.export import maps
from geosolar.export.plotting.drawing import Drawing, PlotOptions, prepare
from geosolar.export.plotting.subjects import choose
from geosolar.export.style import FORMATS
from geosolar.feedback import step, warn_unused
from geosolar.files.output import check_target, new_file
from geosolar.files.sources import PathLike
from geosolar.files.tables import check_format

_CM_PER_INCH = 2.54
#: In cm: from a narrow column to a poster.
_NARROWEST, _WIDEST = 6, 120
_LEAST_DPI = 30
#: A wider picture would take gigabytes to draw.
_MOST_PIXELS_ACROSS = 8000
_NOTEBOOK_DPI = 110
#: In inches, for `Atlas.plot` without an Axes.
_WINDOW = 7.0, 6.0


@dataclass(frozen=True)
class Paper:
    """A figure's `width` in cm, and its dots per inch."""

    width: float
    dpi: int

    def __post_init__(self) -> None:
        if not isinstance(self.width, Real) or not _NARROWEST <= self.width <= _WIDEST:
            raise InputError(
                f"{argument('width', self.width)}: give centimetres, from {_NARROWEST} to "
                f"{_WIDEST}. A thesis's page takes 16, and a journal's column 8.",
                remedy={"width": 16},
            )
        most = int(_MOST_PIXELS_ACROSS * _CM_PER_INCH / self.width)
        if not isinstance(self.dpi, Real) or not _LEAST_DPI <= self.dpi <= most:
            raise InputError(
                f"{argument('dpi', self.dpi)}: at a width of {self.width:g} cm, give from "
                f"{_LEAST_DPI} to {most}.",
                remedy={"dpi": min(300, most)},
            )

    def figure_of(self, drawing: Drawing) -> Figure:
        basemap = drawing.basemap
        figure = maps.panels(
            drawing.layers, basemap, drawing.sources, basemap.look, self.width, drawing.title
        )
        figure.set_dpi(self.dpi)
        # A notebook shows a Figure by itself only once pyplot has started.
        figure._repr_png_ = partial(_as_png, figure)  # type: ignore[attr-defined]
        return figure

    @step("Writing")
    def save(self, figure: Figure, drawing: Drawing, output: PathLike) -> None:
        suffix = Path(output).suffix.lower()
        look = replace(drawing.basemap.look, formats=(suffix.removeprefix("."),))
        with new_file(output) as scratch:
            stem = scratch.with_name("figure")
            look.save(figure, stem, self.dpi, exact=maps.exact_colours(drawing.layers))
            stem.with_suffix(suffix).rename(scratch)  # whose suffix may be in capitals


def check_output(output: PathLike | None, overwrite: bool, inputs: Iterable[PathLike]) -> None:
    if output is None:
        warn_unused("nothing is written", overwrite=overwrite)
        return
    check_format(output, tuple(f".{name}" for name in FORMATS))
    check_target(output, overwrite, inputs)


def _as_png(figure: Figure) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=_NOTEBOOK_DPI)
    return picture.getvalue()


def on_axes(atlas: Atlas, layer: str, axes: Axes | None, options: PlotOptions) -> Axes:
    """Draw one layer on `axes`, or else in a new figure of pyplot."""
    if axes is not None and not isinstance(axes, Axes):
        raise InputError(
            f"{argument('ax')} takes one Axes of matplotlib, not a {type(axes).__name__}. "
            f"Leave it out, and give any region as {argument('region')}.",
            remedy={"ax": None},
        )
    subjects = choose(layer, atlas, option="layer")
    if len(subjects) > 1:
        raise InputError(
            f"{layer!r} is {len(subjects)} layers, and an Axes holds one. For panels, use "
            f"{command('plot')}."
        )
    drawing = prepare(subjects, options)

    if axes is None:
        from matplotlib import pyplot  # here, since it starts a back end

        axes = pyplot.figure(figsize=_WINDOW).add_axes((0.07, 0.14, 0.9, 0.74))
    maps.draw_layer(axes, drawing.layers[0], drawing.basemap, drawing.sources, drawing.title)
    return axes
