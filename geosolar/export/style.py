"""The language and formats of figures, and how they are saved."""

import io
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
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


@dataclass(frozen=True)
class Look:
    lang: str = "en"
    formats: tuple[str, ...] = ("png",)

    def __post_init__(self) -> None:
        if self.lang not in LANGUAGES:
            raise InputError(f"{argument('lang', self.lang)}: choose from {', '.join(LANGUAGES)}.")
        if not self.formats or not set(self.formats) <= set(FORMATS):
            raise InputError(
                f"{argument('formats', self.formats)}: choose from {', '.join(FORMATS)}."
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

    def save(self, figure: Figure, stem: Path, dpi: int = DPI) -> None:
        """Write `stem`.png and so on."""
        self.save_vectors(figure, stem, dpi)
        if "png" in self.formats:
            save_png(_picture(figure, dpi), stem, dpi)

    def save_vectors(self, figure: Figure, stem: Path, dpi: int = DPI) -> None:
        """Write the formats other than PNG."""
        for suffix in self.formats:
            if suffix != "png":
                undated = {"CreationDate" if suffix == "pdf" else "Date": None}
                figure.savefig(_path(stem, suffix), format=suffix, dpi=dpi, metadata=undated)


def save_png(picture: Image.Image, stem: Path, dpi: int = DPI) -> None:
    picture.save(_path(stem, "png"), dpi=(dpi, dpi), compress_level=4)


def _path(stem: Path, suffix: str) -> Path:
    stem.parent.mkdir(parents=True, exist_ok=True)
    return stem.with_name(f"{stem.name}.{suffix}")


def literal(text: object) -> str:
    """Text that matplotlib will not take for mathematics."""
    return str(text).replace("$", r"\$")


def _picture(figure: Figure, dpi: int) -> Image.Image:
    """With a palette, which makes the file a third of the size."""
    pixels = io.BytesIO()
    figure.savefig(pixels, format="rgba", dpi=dpi)
    width = int(figure.get_figwidth() * dpi + 1e-6)
    size = (width, pixels.getbuffer().nbytes // (4 * width))
    image = Image.frombytes("RGB", size, pixels.getvalue(), "raw", "RGBX")
    pixels.close()
    image = image.quantize(256, Image.Quantize.FASTOCTREE)
    palette, paper = image.getpalette() or [], 3 * image.crop((0, 0, 1, 1)).tobytes()[0]
    palette[paper : paper + 3] = 255, 255, 255  # averaging leaves it slightly grey
    image.putpalette(palette)
    return image
