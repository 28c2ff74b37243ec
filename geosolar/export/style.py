"""The language and formats of figures, and how they are saved."""

import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgba_array
from matplotlib.dates import AutoDateLocator, DateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter
from PIL import Image

from geosolar.arguments import argument
from geosolar.errors import InputError
from geosolar.export.portuguese import PORTUGUESE
from geosolar.feedback import warn_unused

LANGUAGES = ("en", "pt")
FORMATS = ("png", "pdf", "svg")
DPI = 200
RS_UNIT = "MJ m⁻² d⁻¹"
INK, BLUE, ORANGE, GREY = "#222222", "#0072B2", "#D55E00", "#8c8c8c"
#: At 150 dpi and over, hinting cannot be seen, and takes a third of the time of text.
QUICK_TEXT: Any = {"text.hinting": "no_hinting"}
#: So that text in a PDF or an SVG can be searched and edited. Journals refuse Type 3 fonts.
_TEXT_AS_TEXT: Any = {"pdf.fonttype": 42, "svg.fonttype": "none"}
#: Pillow takes colours nearer than this, out of 255, for one another.
_TELL_APART = 9


@dataclass(frozen=True)
class Look:
    lang: str = "en"
    formats: tuple[str, ...] = ("png",)

    def __post_init__(self) -> None:
        if self.lang not in LANGUAGES:
            raise InputError(
                f"{argument('lang', self.lang)}: choose from {', '.join(LANGUAGES)}.",
                remedy={"lang": ...},
            )
        if not self.formats or not set(self.formats) <= set(FORMATS):
            raise InputError(
                f"{argument('formats', self.formats)}: choose from {', '.join(FORMATS)}.",
                remedy={"formats": ...},
            )

    @classmethod
    def of(cls, lang: str, formats: Iterable[str], figures: bool) -> "Look":
        """From the options of a public function, objecting to formats of no `figures`."""
        look = cls(lang, (formats,) if isinstance(formats, str) else tuple(formats))
        if not figures:
            warn_unused("no figures are drawn", formats=look.formats != cls.formats)
        return look

    def __call__(self, text: str) -> str:
        """A label in the chosen language."""
        return PORTUGUESE.get(text, text) if self.lang == "pt" else text

    def number(self, value: float, spec: str = "g") -> str:
        text = format(value + 0.0, spec).replace("-", "−")
        return text.replace(".", ",") if self.lang == "pt" else text

    def figure(self, width: float, height: float, layout: Any = "constrained") -> Figure:
        """A figure of its own, so that the user's pyplot and its back end are left alone."""
        figure = Figure((width, height), dpi=DPI, layout=layout)
        FigureCanvasAgg(figure)
        return figure

    def plain(self, axes: Any, dates: bool = False) -> None:
        """Light axes, with numbers and dates as the language writes them."""
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(labelsize=8)
        for axis in (axes.xaxis, axes.yaxis):
            axis.label.set_size(9)
            axis.set_major_formatter(FuncFormatter(lambda value, _: self.number(round(value, 10))))
        if dates:
            first, last = axes.get_xlim()
            daily, monthly = ("%d/%m/%Y", "%m/%Y") if self.lang == "pt" else ("%Y-%m-%d", "%Y-%m")
            if last - first > 1100:
                pattern = "%Y"
            elif last - first > 100:
                pattern = monthly
            else:
                pattern = daily
            axes.xaxis.set_major_locator(AutoDateLocator(minticks=3, maxticks=8))
            axes.xaxis.set_major_formatter(DateFormatter(pattern))

    @rc_context(QUICK_TEXT | _TEXT_AS_TEXT)
    def save(
        self,
        figure: Figure,
        stem: Path,
        dpi: int = DPI,
        exact: Sequence[str] = (),
        redraw: Callable[[], Image.Image] | None = None,
    ) -> None:
        """Write `stem`.png and so on. A PNG has 256 colours, among them the `exact` ones.

        `redraw` is a quicker way to the figure's pixels, if the caller has one.
        """
        stem.parent.mkdir(parents=True, exist_ok=True)
        for suffix in self.formats:
            path = stem.with_name(f"{stem.name}.{suffix}")
            if suffix == "png":
                picture = _with_palette(redraw() if redraw else _pixels(figure, dpi), exact)
                picture.save(path, dpi=(dpi, dpi), compress_level=4)
            else:
                undated = {"CreationDate" if suffix == "pdf" else "Date": None}
                figure.savefig(path, format=suffix, dpi=dpi, metadata=undated)


def axes_at(figure: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    """A new Axes at a place given in inches. A layout engine would draw the figure twice."""
    across, up = figure.get_size_inches()
    return figure.add_axes((left / across, bottom / up, width / across, height / up))


def fix_label_places(axes: Axes) -> None:
    """Left to itself, matplotlib lays out every tick again to place each axis's label."""
    axes.xaxis.set_label_coords(0.5, -0.1)
    axes.yaxis.set_label_coords(-0.1, 0.5)


def literal(text: object) -> str:
    """Text that matplotlib will not take for mathematics."""
    return str(text).replace("$", r"\$")


def _pixels(figure: Figure, dpi: int) -> Image.Image:
    pixels = io.BytesIO()
    figure.savefig(pixels, format="rgba", dpi=dpi)
    width = int(figure.get_figwidth() * dpi + 1e-6)
    size = (width, pixels.tell() // (4 * width))
    return Image.frombytes("RGB", size, pixels.getvalue(), "raw", "RGBX")


def _with_palette(picture: Image.Image, exact: Sequence[str]) -> Image.Image:
    """In 256 colours, which makes the file a third of the size and quicker to write."""
    if exact:
        return picture.quantize(palette=_palette_around(exact), dither=Image.Dither.NONE)
    picture = picture.quantize(256, Image.Quantize.FASTOCTREE)
    palette, paper = picture.getpalette() or [], 3 * picture.crop((0, 0, 1, 1)).tobytes()[0]
    palette[paper : paper + 3] = 255, 255, 255  # averaging leaves it slightly grey
    picture.putpalette(palette)
    return picture


def _palette_around(colours: Sequence[str]) -> Image.Image:
    """White and `colours`; greys, for text; and each colour shaded, for the edges of lines."""
    ink, *others = (255 * to_rgba_array([INK, "white", *colours])[:, :3]).round()
    plain = np.array(others)
    greys = np.linspace(0, 255, 30)[:, None].repeat(3, axis=1)
    darkened = [plain + share * (ink - plain) for share in np.linspace(0.12, 0.9, 7)]
    lightened = [plain + share * (255 - plain) for share in (0.25, 0.5, 0.75)]
    shades = np.vstack([greys, *darkened, *lightened])
    distinct = np.abs(shades[:, None] - plain).max(axis=2).min(axis=1) > _TELL_APART

    palette = Image.new("P", (1, 1))
    palette.putpalette(np.vstack([plain, shades[distinct]])[:256].astype(np.uint8).tobytes())
    return palette
