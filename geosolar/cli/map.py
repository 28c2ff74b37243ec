from pathlib import Path
from typing import Annotated, Any

import typer

from geosolar.cli import console, next_steps
from geosolar.cli.options import Common, OutputFolder, option
from geosolar.cli.options.mapping import Figures, Kriging, Mapping
from geosolar.cli.options.reading import Table
from geosolar.feedback import counted, some


def run(
    *,
    table: Annotated[
        Path | None,
        typer.Argument(
            metavar="TABLE",
            help="A calibration table, or ramos2017, martim2020, martim2020-seasonal, "
            "martim2020-ap or monteiro2017.",
            show_default="Brazil, from INMET",
        ),
    ] = None,
    output: OutputFolder,
    stations: Annotated[
        Path | None,
        option(metavar="FILE", panel="Reading", help="Coordinates, for a table that has none."),
    ] = None,
    mapping: Mapping,
    kriging: Kriging,
    drawing: Figures,
    reading: Table,
    common: Common,
) -> None:
    """Krige a calibration table into an atlas of GeoTIFFs and figures.

    Example: geosolar map --region MG -o minas
    """
    from geosolar.export.workers import drawing_in_workers

    with drawing_in_workers(drawing.figures):  # first, so that they start during the slow imports
        from geosolar.api.map import make_atlas

        settings = mapping.settings() | kriging.settings() | drawing.settings()
        settings |= reading.table_options() | {"overwrite": common.overwrite}
        atlas = make_atlas(table, output=output, stations=stations, **settings)
    report(atlas, common, drawing.lang)


def report(atlas: Any, common: Common, lang: str) -> None:
    """Say what the atlas is worth, what was written, and what to open."""
    worth = atlas.about["worth"]
    sentence = "sentence_pt" if lang == "pt" else "sentence"
    next_steps.say(common, *(verdict[sentence] for verdict in worth.values()))
    next_steps.say(common, *_patterns(atlas, lang))

    layers, stations = list(atlas.layers), len(atlas.stations["station"])
    what = f"{counted(len(layers), 'layer')} from {stations} stations"
    console.written(
        atlas.path, what, common.json, common.quiet, layers=layers, stations=stations, worth=worth
    )
    next_steps.after_atlas(atlas.path, common, lang)


def _patterns(atlas: Any, lang: str) -> list[str]:
    """Where the coefficients' patterns come from: a line for all that share a sentence."""
    key = "pattern_from_pt" if lang == "pt" else "pattern_from"
    names: dict[str, list[str]] = {}
    for name, layer in atlas.layers.items():
        if layer.get("model") in atlas.about["worth"] and "form" not in layer:
            names.setdefault(layer[key], []).append(name)
    return [
        f"{some(layers, most=4)}: {text[0].lower()}{text[1:]}" for text, layers in names.items()
    ]
