from geosolar.cli import console, next_steps
from geosolar.cli.options import AtlasFolder, Common, Inputs, OutputFile, listed
from geosolar.cli.options.crop import Crop
from geosolar.cli.options.quality import Quality
from geosolar.cli.options.reading import Reading


def run(
    *,
    inputs: Inputs,
    output: OutputFile = None,
    atlas: AtlasFolder = None,
    crop: Crop,
    reading: Reading,
    quality: Quality,
    common: Common,
) -> None:
    """Keep each good measurement of Rs, and estimate the gaps and faults.

    Example: geosolar fill 2023.zip -o filled.csv
    """
    from geosolar.api.fill import fill
    from geosolar.export.crop_models import CROP_FORMATS

    common.check(output, [*inputs, reading.stations], CROP_FORMATS)
    of_site = crop.settings(output)
    result = fill(inputs, atlas=atlas, **quality.settings(), **reading.settings())
    console.deliver_weather(result, output, common, listed(reading.by), of_site)
    next_steps.after_file(output, common)
