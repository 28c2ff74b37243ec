from pathlib import Path
from typing import Annotated

import typer

from geosolar.cli import console
from geosolar.cli.options import Common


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
