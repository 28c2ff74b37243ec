"""The options for an atlas's grid, its kriging and its figures."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

from geosolar.cli.options import listed, one_region, option, typed
from geosolar.feedback import warn_unused


def _mapping(*names: str, **settings: Any) -> Any:
    return option(*names, panel="Map", **settings)


@dataclass
class Mapping:
    region: Annotated[
        list[str] | None,
        _mapping(
            metavar="AREA",
            help="Countries, Brazil's states or regions (MG,Goiás), W,S,E,N or a vector file.",
            show_default="around the stations",
        ),
    ] = None
    resolution: Annotated[
        float, _mapping(metavar="DEGREES", help="Cell size in degrees; from 10 up, metres.")
    ] = 0.1
    crs: Annotated[str, _mapping(metavar="CODE", help="CRS of the GeoTIFFs.")] = "EPSG:4326"
    dem: Annotated[
        Path | None,
        _mapping(metavar="FILE", help="Elevation raster in metres.", show_default="bundled"),
    ] = None
    classic: Annotated[
        bool, _mapping("--classic", help="Krige each coefficient alone, as the papers did.")
    ] = False

    def settings(self) -> dict[str, Any]:
        return asdict(self) | {"region": one_region(self.region)}


def _kriging(*names: str, **settings: Any) -> Any:
    return option(*names, panel="Kriging", **settings)


@dataclass
class Kriging:
    variogram: Annotated[
        str, _kriging(metavar="NAME", help="exponential, spherical, gaussian, matern or auto.")
    ] = "exponential"
    range_km: Annotated[
        str | None,
        _kriging("--range", metavar="KM", help="Practical range.", show_default="fitted"),
    ] = None
    sill: Annotated[
        str | None,
        _kriging(
            metavar="NUMBER", help="Variance of the first coefficient.", show_default="fitted"
        ),
    ] = None
    nugget: Annotated[
        str | None,
        _kriging(metavar="NUMBER", help="Part of --sill; alone, a share.", show_default="fitted"),
    ] = None
    covariate: Annotated[
        list[Path] | None,
        _kriging(metavar="FILE", help="A raster to try as drift; may be repeated."),
    ] = None

    def settings(self) -> dict[str, Any]:
        return {
            "variogram": self.variogram,
            "range_km": typed(self.range_km, "--range"),
            "sill": typed(self.sill, "--sill"),
            "nugget": typed(self.nugget, "--nugget"),
            "covariates": self.covariate or (),
        }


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
