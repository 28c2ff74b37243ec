from pathlib import Path
from typing import Annotated

import typer

from geosolar.arguments import quoted
from geosolar.cli import console, next_steps
from geosolar.cli.options import Common

#: As in the example's README.txt.
NEXT_COMMANDS = (
    "geosolar check simulated_network.csv -o quality",
    "geosolar calibrate simulated_network.csv -o calibration.csv",
    "geosolar map calibration.csv --region SP -o atlas",
    "geosolar query --lat -22.7 --lon -47.6 --atlas atlas",
    "geosolar estimate farm.xlsx --lat -22.7 --lon -47.6 --alt 550 --atlas atlas -o farm_rs.xlsx",
)


def run(
    *,
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="The folder to write.")],
    common: Common,
) -> None:
    """Write a simulated network and a farm's spreadsheet, to try geosolar on.

    Example: geosolar example practice
    """
    from geosolar.api.example import example

    example(folder, overwrite=common.overwrite)
    console.written(folder, "a simulated network and a farm", common.json, common.quiet)
    next_steps.say(
        common,
        f"Next: read {folder / 'README.txt'}, or run",
        f"  cd {quoted(folder)}",
        *(f"  {line}" for line in NEXT_COMMANDS),
    )
