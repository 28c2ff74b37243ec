"""The options for figures."""

from dataclasses import dataclass
from typing import Annotated, Any

from geosolar.cli.options import listed, option
from geosolar.feedback import warn_unused


@dataclass
class Figures:
    figures: Annotated[bool, option(panel="Figures", help="Draw the figures.")] = True
    lang: Annotated[str, option(panel="Figures", metavar="CODE", help="Language: en or pt.")] = "en"
    format: Annotated[
        list[str] | None,
        option(
            panel="Figures",
            metavar="NAMES",
            help="png, pdf or svg; several with commas.",
            show_default="png",
        ),
    ] = None

    def settings(self, written: bool = True) -> dict[str, Any]:
        """For a command's function. Unless something is `written`, the options can do nothing."""
        from geosolar.export.style import Look

        look = Look(self.lang, tuple(listed(self.format)) or ("png",))
        if not written:
            reason = "figures are drawn only with -o"
            warn_unused(
                reason, no_figures=not self.figures, lang=self.lang != "en", format=self.format
            )
        return {"figures": self.figures, "lang": look.lang, "formats": look.formats}
