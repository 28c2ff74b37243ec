from typing import Annotated

from geosolar.cli import console, next_steps
from geosolar.cli.options import Common, Inputs, OutputFile, listed, option
from geosolar.cli.options.mapping import Kriging
from geosolar.cli.options.models import MinDays, Models
from geosolar.cli.options.quality import Quality
from geosolar.cli.options.reading import Reading


def run(
    *,
    inputs: Inputs,
    output: OutputFile = None,
    model: Models = None,
    block_km: Annotated[
        float | None,
        option(
            metavar="KM",
            panel="Method",
            help="Withhold whole blocks of this size, not single stations.",
        ),
    ] = None,
    folds: Annotated[
        int,
        option(
            min=2,
            metavar="NUMBER",
            panel="Method",
            help="Times that variograms and auto are fitted anew.",
        ),
    ] = 5,
    min_days: MinDays = 60,
    kriging: Kriging,
    reading: Reading,
    quality: Quality,
    common: Common,
) -> None:
    """The error of daily Rs at withheld stations, beside the baselines.

    Example: geosolar validate 2023.zip --block-km 200
    """
    from geosolar.api.validate import validate
    from geosolar.calibration.choice import DEFAULT_MODELS
    from geosolar.files.tables import write_table

    common.check(output, [*inputs, reading.stations])
    scores = validate(
        inputs,
        models=listed(model) or DEFAULT_MODELS,
        folds=folds,
        block_km=block_km,
        min_days=min_days,
        **kriging.settings(),
        **quality.settings(),
        **reading.settings(),
    )
    if output:
        write_table(scores, output)
    if not common.json:
        by_region = scores[scores["region"] != "all"].pivot(
            index="method", columns="region", values="rmse"
        )
        scores = scores[scores["region"] == "all"][
            ["method", "stations", "days", "rmse", "mbe", "confidence"]
        ]
        scores = scores.join(by_region.add_prefix("rmse_"), on="method")
    console.print_table(scores, common.json)

    if output:
        next_steps.say(common, f"Wrote the scores, by method and region, to {output}")
    next_steps.after_file(output, common)
