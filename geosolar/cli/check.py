from pathlib import Path
from typing import Annotated

from geosolar.cli import console, next_steps
from geosolar.cli.options import Common, Inputs, option
from geosolar.cli.options.mapping import Figures
from geosolar.cli.options.quality import Quality
from geosolar.cli.options.reading import Reading
from geosolar.feedback import counted

_MOST_DOUBTS = 20


def run(
    *,
    inputs: Inputs,
    output: Annotated[
        Path | None,
        option("--output", "-o", metavar="FOLDER", panel="Output", help="Folder for the report."),
    ] = None,
    reading: Reading,
    quality: Quality,
    drawing: Figures,
    common: Common,
) -> None:
    """Flag bad days, faulty pyranometers and doubtful columns, with a plot for each station.

    Example: geosolar check 2023.zip -o quality
    """
    from geosolar.api.check import check

    common.check(output, [*inputs, reading.stations], formats=None)
    settings = drawing.settings(written=output is not None)
    report = check(inputs, **quality.settings(), **reading.settings())
    if output:
        report.write(output, overwrite=common.overwrite, **settings)
    if common.json:
        console.print_table(report.stations, as_json=True)
    elif not (output and common.quiet):
        if len(report.periods):
            console.print_table(report.periods, as_json=False)
        for doubt in report.doubts.fillna({"remedy": ""}).head(_MOST_DOUBTS).itertuples():
            remedy = f" If so, give {doubt.remedy}." if doubt.remedy else ""
            print(
                f"{doubt.station}, {doubt.first:%Y-%m-%d} to {doubt.last:%Y-%m-%d}: {doubt.column} "
                f"{doubt.evidence}. {doubt.cause}.{remedy}"
            )
        if len(report.doubts):
            print(
                f"{counted(len(report.doubts), 'doubt')} in all; the report lists them. "
                "--trust COLUMN overrules them."
            )
        kept, days = report.stations[["kept", "days"]].sum()
        where = f" The report is in {output}" if output else ""
        print(
            f"Kept {kept:,} of {days:,} days at {counted(len(report.stations), 'station')}.{where}"
        )

    if output:
        next_steps.after_check(output, common, drawing.lang, has_page=drawing.figures)
    else:
        next_steps.nothing_written(common, "FOLDER")
