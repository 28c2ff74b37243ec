from pathlib import Path
from typing import Annotated, Any

import typer

from geosolar.cli import console
from geosolar.cli.options import AtlasFolder, Common, Latitude, Longitude, OutputFile, typed
from geosolar.cli.reading_options import Table
from geosolar.errors import InputError
from geosolar.feedback import warn_unused


def run(
    *,
    points: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="A table or vector file of points.")
    ] = None,
    lat: Latitude = None,
    lon: Longitude = None,
    output: OutputFile = None,
    atlas: AtlasFolder = None,
    table: Table,
    common: Common,
) -> None:
    """Coefficients, their errors and skill, at one place or many.

    Example: geosolar query --lat -15.8 --lon -47.9
    """
    given = [value is not None for value in (lat, lon)]
    if any(given) if points else not all(given):
        raise InputError("Give both --lat and --lon, or else a file of points.")
    common.check(output, [points])
    if points:
        console.deliver(_at_points(points, atlas, table), output, common.json, common.quiet)
        return
    from geosolar.api.query_point import query_point

    warn_unused("no file of points was given", **table.table_options())
    values = query_point(latitude=typed(lat, "--lat"), longitude=typed(lon, "--lon"), atlas=atlas)
    if output:
        import pandas as pd

        console.deliver(pd.DataFrame([values]), output, common.json, common.quiet)
    elif common.json:
        console.print_json(values)
    else:
        _show(values)


def _at_points(points: Path, folder: Any, table: Table) -> Any:
    from geosolar.atlas.points import points_with_values
    from geosolar.atlas.store import Atlas
    from geosolar.spatial.places import read_places

    atlas, options = Atlas.of(folder), table.table_options()
    places = read_places(points, crs=options.pop("input_crs", None), **options)
    return points_with_values(atlas, places)


def _show(values: dict[str, Any]) -> None:
    station = " ".join(
        dict.fromkeys(filter(None, [values["nearest_station"], values["nearest_name"]]))
    )
    print(f"Latitude {values['latitude']:g}, longitude {values['longitude']:g}")
    print(f"Nearest station: {station}, {values['nearest_km']:g} km away\n")
    print(f"{'layer':<24}{'value':>10}{'std. error':>12}")
    previous = None
    for name in (
        name for name in values if f"{name}_se" in values and not name.startswith("auto_")
    ):
        gap, previous = "\n" * (previous not in (None, name.split("_")[0])), name.split("_")[0]
        line = f"{name:<24}{values[name]:>10.4g}{values[f'{name}_se']:>12.2g}"
        print(f"{gap}{line}  {values.get(f'{name}_class', '')}".rstrip())
