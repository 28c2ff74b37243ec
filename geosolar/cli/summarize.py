from pathlib import Path
from typing import Annotated

import typer

from geosolar.cli import console, next_steps
from geosolar.cli.options import AtlasFolder, Common, OutputFile
from geosolar.cli.options.reading import InputCrs


def run(
    *,
    polygons: Annotated[
        Path, typer.Argument(metavar="FILE", help="A vector file, or the word states.")
    ],
    output: OutputFile = None,
    atlas: AtlasFolder = None,
    input_crs: InputCrs = None,
    common: Common,
) -> None:
    """Area-weighted means of the atlas over polygons.

    Example: geosolar summarize states -o states.xlsx
    """
    from geosolar.api.summarize import summarize

    common.check(output, [polygons] if polygons.exists() else [])
    console.deliver(
        summarize(polygons, atlas=atlas, input_crs=input_crs), output, common.json, common.quiet
    )
    next_steps.after_file(output, common)
