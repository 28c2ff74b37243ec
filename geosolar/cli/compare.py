from pathlib import Path
from typing import Annotated

from geosolar.cli import console, next_steps
from geosolar.cli.options import Common, Inputs, listed, option
from geosolar.cli.options.mapping import Figures
from geosolar.cli.options.models import MinDays
from geosolar.cli.options.quality import Quality
from geosolar.cli.options.reading import Reading


def run(
    *,
    inputs: Inputs,
    output: Annotated[
        Path | None,
        option(
            "--output",
            "-o",
            metavar="FOLDER",
            panel="Output",
            help="Folder for tables and figures.",
        ),
    ] = None,
    model: Annotated[
        list[str] | None,
        option(
            metavar="NAMES",
            panel="Method",
            help="Models, or the families temperature, rain, sunshine, calendar.",
            show_default="all that the data allow",
        ),
    ] = None,
    group: Annotated[
        list[str] | None,
        option(
            metavar="NAMES",
            panel="Method",
            help="Any of pooled, station, season, month.",
            show_default="station",
        ),
    ] = None,
    split: Annotated[
        str,
        option(
            metavar="NAME",
            panel="Validation days",
            help="Hold days back: systematic, random or years.",
        ),
    ] = "systematic",
    share: Annotated[
        float,
        option(metavar="FRACTION", panel="Validation days", help="Share of the days held back."),
    ] = 0.3,
    seed: Annotated[
        int,
        option(
            min=0, metavar="NUMBER", panel="Validation days", help="The seed of the random split."
        ),
    ] = 0,
    years: Annotated[
        list[str] | None,
        option(
            metavar="LIST",
            panel="Validation days",
            help="Hold back these years, such as 2017-2019.",
        ),
    ] = None,
    min_days: MinDays = 60,
    reading: Reading,
    quality: Quality,
    drawing: Figures,
    common: Common,
) -> None:
    """Fit every model that the data allow, and rank them on the same validation days.

    Example: geosolar compare 2023.zip --model temperature -o comparison
    """
    from geosolar.api.compare import compare
    from geosolar.files.dates import parse_years

    common.check(output, [*inputs, reading.stations], formats=None)
    settings = drawing.settings(written=output is not None)
    result = compare(
        inputs,
        models=listed(model) or None,
        groups=listed(group) or ["station"],
        split=split,
        share=share,
        seed=seed,
        years=parse_years(",".join(years)) if years else (),
        min_days=min_days,
        **quality.settings(),
        **reading.settings(),
    )
    if output:
        result.write(output, overwrite=common.overwrite, **settings)
    if common.json:
        console.print_table(result.scores, as_json=True)
    elif not (output and common.quiet):
        shown = [
            "model",
            "coefficients",
            "vp",
            "days",
            "rmse",
            "mbe",
            "r",
            "d",
            "confidence",
            "confidence_class",
        ]
        overall = result.scores.loc[result.scores["station"] == "all", shown]
        console.print_table(
            overall.assign(vp=overall["vp"].astype("string").fillna("")), as_json=False
        )

    if output:
        next_steps.after_comparison(output, common, drawing.lang if drawing.figures else "en")
    else:
        next_steps.nothing_written(common, "FOLDER")
