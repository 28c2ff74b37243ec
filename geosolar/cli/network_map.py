"""The options and the work of `estimate` for a map from a network alone."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from geosolar.cli import console, next_steps
from geosolar.cli.options import Common, option, typed
from geosolar.errors import InputError
from geosolar.feedback import counted

_PANEL = "From --network alone"


@dataclass
class Extent:
    until: Annotated[
        str | None, option(panel=_PANEL, metavar="YYYY-MM-DD", help="The last day, after --date.")
    ] = None
    region: Annotated[
        str | None,
        option(
            panel=_PANEL,
            metavar="AREA",
            help="Of a map: countries, Brazil's states (MG,Goiás), W,S,E,N or a vector file.",
            show_default="around the stations",
        ),
    ] = None
    resolution: Annotated[
        str | None,
        option(panel=_PANEL, metavar="DEGREES", help="A map's cell size.", show_default="0.25"),
    ] = None

    def area(self) -> dict[str, Any]:
        """Those of a map's options that were given."""
        area = {"region": self.region, "resolution": typed(self.resolution, "--resolution")}
        return {name: value for name, value in area.items() if value is not None}


def write_map(output: Path, settings: dict[str, Any], common: Common) -> None:
    """`settings` are the arguments of `estimate_map`, and the `model` and `coefficients`."""
    from geosolar.api.grid import estimate_map

    if settings.pop("model").lower() != "auto" or settings.pop("coefficients") is not None:
        raise InputError(
            "A map from --network rests on no formula. Leave out --model, --coefficients, "
            "--defaults and --table."
        )
    if settings["date"] is None:
        raise InputError("A map from --network needs --date, and --until for several days.")
    result = estimate_map(output=output, overwrite=common.overwrite, **settings)
    grid_written(result, output, common)


def grid_written(result: Any, output: Path, common: Common) -> None:
    shape = result["rs_est"].shape
    what = f"{counted(shape[0], 'day')} of {shape[1]} × {shape[2]} cells"
    console.written(output, what, common.json, common.quiet, shape=shape)
    next_steps.after_file(output, common)
