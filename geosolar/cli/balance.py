from typing import Annotated

from geosolar.cli import console
from geosolar.cli.options import AtlasFolder, Common, Inputs, OutputFile, option, typed
from geosolar.cli.options.models import Own
from geosolar.cli.options.quality import Quality
from geosolar.cli.options.reading import Reading
from geosolar.feedback import counted


def run(
    *,
    inputs: Inputs,
    output: OutputFile = None,
    model: Annotated[
        str | None,
        option(
            metavar="NAME",
            panel="Method",
            help="The model that estimates Rs.",
            show_default="the best that the data allow",
        ),
    ] = None,
    albedo: Annotated[
        str | None,
        option(
            metavar="NUMBER",
            show_default="fitted, else 0.23",
            panel="Method",
            help="The share of Rs that the surface reflects.",
        ),
    ] = None,
    longwave: Annotated[
        str | None,
        option(
            metavar="A,B,C,D",
            show_default="fitted, else FAO-56's",
            panel="Method",
            help="Coefficients of net long-wave radiation.",
        ),
    ] = None,
    atlas: AtlasFolder = None,
    own: Own,
    reading: Reading,
    quality: Quality,
    common: Common,
) -> None:
    """Net short-wave, long-wave and total radiation, fitted where they were measured.

    Example: geosolar balance tower.csv --lat -9.47 --lon -35.83 -o balance.csv
    """
    from geosolar.api.balance import balance
    from geosolar.files.tables import records, write_table

    common.check(output, [*inputs, reading.stations, own.file()])
    result = balance(
        inputs,
        model=model,
        atlas=atlas,
        coefficients=own.chosen(),
        albedo=typed(albedo, "--albedo"),
        longwave=[typed(part, "--longwave") for part in longwave.split(",")] if longwave else None,
        **quality.settings(),
        **reading.settings(),
    )
    if output:
        write_table(result.days, output)
    if common.json:
        tables = {"coefficients": result.coefficients, "scores": result.scores} | (
            {} if output else {"days": result.days}
        )
        console.print_json({name: records(table) for name, table in tables.items()})
    elif not (output and common.quiet):
        for table in filter(len, (result.coefficients, result.scores)):
            console.print_table(table, as_json=False)
            print()
        print(
            f"Wrote {counted(len(result.days), 'row')} to {output}"
            if output
            else "Add -o FILE to save the days."
        )
