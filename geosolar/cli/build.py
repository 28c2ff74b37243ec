from geosolar.cli.map import report
from geosolar.cli.options import Common, Inputs, OutputFolder
from geosolar.cli.options.mapping import Figures, Kriging, Mapping
from geosolar.cli.options.models import Fitting
from geosolar.cli.options.quality import Quality
from geosolar.cli.options.reading import Reading


def run(
    *,
    inputs: Inputs,
    output: OutputFolder,
    fitting: Fitting,
    mapping: Mapping,
    kriging: Kriging,
    drawing: Figures,
    reading: Reading,
    quality: Quality,
    common: Common,
) -> None:
    """From weather files to an atlas: read, check, calibrate and map.

    Example: geosolar build 2023.zip --region MG -o minas
    """
    from geosolar.export.workers import drawing_in_workers

    common.check(output, [*inputs, reading.stations], formats=None)
    with drawing_in_workers(drawing.figures):  # first, so that they start during the slow imports
        from geosolar.api.map import build

        settings = mapping.settings() | fitting.settings() | quality.settings() | drawing.settings()
        settings |= reading.settings() | kriging.settings() | {"overwrite": common.overwrite}
        atlas = build(inputs, output=output, **settings)
    fitting.object_to_no_withhold(len(atlas.stations["station"]))
    report(atlas, common, drawing.lang)
