from geosolar.cli import console, next_steps
from geosolar.cli.options import Common, Inputs, OutputFile
from geosolar.cli.options.reading import Reading


def run(*, inputs: Inputs, output: OutputFile = None, reading: Reading, common: Common) -> None:
    """Any supported weather files as one daily table.

    Example: geosolar read 2023.zip -o daily.csv
    """
    from geosolar.api.read import read

    common.check(output, [*inputs, reading.stations])
    console.deliver(read(inputs, **reading.settings()), output, common.json, common.quiet)
    next_steps.after_file(output, common)
