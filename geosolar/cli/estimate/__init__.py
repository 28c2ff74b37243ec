"""`geosolar estimate`. What was given decides the mode, and each mode has its file.

| Given                    | Mode                       | File           |
|--------------------------|----------------------------|----------------|
| Tables, NetCDF series    | A series of days           | `table`        |
| --date and its weather   | One day                    | `one_day`      |
| Cubes, or two GeoTIFFs   | A grid                     | `grid`         |
| Only --network           | A place's series, or a map | `network_only` |
"""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from geosolar.cli.command import AS_TYPED
from geosolar.cli.estimate.grid import Cluster, write_grid
from geosolar.cli.estimate.network_only import (
    Extent,
    dates_and_reading,
    from_network,
    only_row,
    write_map,
)
from geosolar.cli.estimate.one_day import Day, deliver_day, one_day
from geosolar.cli.estimate.table import deliver_series, estimate_series
from geosolar.cli.options import AtlasFolder, Common, OutputFile, option
from geosolar.cli.options.crop import Crop
from geosolar.cli.options.models import Own
from geosolar.cli.options.quality import Thermometer
from geosolar.cli.options.reading import AimedReading
from geosolar.errors import InputError
from geosolar.feedback import warn, warn_unused
from geosolar.weather.limits import Limits


def run(
    *,
    context: typer.Context,
    inputs: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="FILE",
            help="Weather files; daily or hourly NetCDF or Zarr; zips of these; or two GeoTIFFs.",
        ),
    ] = None,
    output: OutputFile = None,
    model: Annotated[
        str,
        option(
            metavar="NAME", panel="Method", help="auto, hs, bc, or another from `geosolar models`."
        ),
    ] = "auto",
    atlas: AtlasFolder = None,
    network: Annotated[
        list[str] | None,
        option(
            metavar="FILE",
            panel="Method",
            help="Stations nearby, with their weather or Rs on those days. For several files, "
            "repeat it or quote a pattern.",
        ),
    ] = None,
    satellite: Annotated[
        list[str] | None,
        option(
            metavar="FILE",
            panel="Method",
            help="A satellite's Rs at the site, such as NASA POWER's; may be repeated.",
        ),
    ] = None,
    plot: Annotated[
        Path | None,
        option(panel="Figures", metavar="FILE", help="Draw the series to a .png, .pdf or .svg."),
    ] = None,
    lang: Annotated[
        str, option(panel="Figures", metavar="CODE", help="Language: en or pt.")
    ] = "en",
    day: Day,
    extent: Extent,
    own: Own,
    crop: Crop,
    cluster: Cluster,
    thermometer: Thermometer,
    reading: AimedReading,
    common: Common,
) -> None:
    """Rs for one day, for series of days, or for grids.

    Example: geosolar estimate --lat -15.8 --lon -47.9 --date 2024-09-15 --tmax 31 --tmin 17

    Example: geosolar estimate farm.xlsx --lat -22.7 --lon -47.6 -o rs.xlsx

    Example: geosolar estimate tmax.nc tmin.nc -o rs.nc

    With --network and no weather: Rs at --lat and --lon, or a map with -o rs.tif, .nc or .zarr.

    A reading option is the site's. A prefix aims any of them at one input: --network-temp-unit F,
    --satellite-rs-unit kWh, --site-sheet Farm.
    """
    from geosolar.cubes.formats import GRID_OUTPUTS, grid_files
    from geosolar.export.crop_models import CROP_FORMATS

    settings = {"model": model, "atlas": atlas, "coefficients": own.chosen()}
    of_site = crop.settings(output)
    if not plot:
        warn_unused("nothing is drawn without --plot", lang=lang != "en")

    _warn_of_stray_file(context.meta[AS_TYPED], inputs or [])

    is_network_only = bool(network) and not inputs and day.given().keys() <= {"date"}
    is_map = is_network_only and output is not None and output.suffix.lower() in GRID_OUTPUTS
    if extent.until and not (is_network_only and day.date):
        raise InputError(
            "--until needs --date and --network, and no weather of the site's own.",
            remedy={"until": None},
        )
    if extent.area() and not is_map:
        raise InputError(
            f"--{next(iter(extent.area()))} is for a map: give --network, --date and -o with a "
            ".tif, .nc or .zarr, and no other weather.",
            remedy=dict.fromkeys(extent.area()),
        )

    if is_map and output:
        if satellite or plot or cluster.scheduler:
            raise InputError(
                "A map from --network takes no --satellite, --plot or --scheduler.",
                remedy=dict.fromkeys(("satellite", "plot", "scheduler")),
            )
        settings |= dates_and_reading(day, extent, reading) | extent.area()
        settings |= {"network": network, "limits": thermometer.limits(), "memory": cluster.memory}
        write_map(output, settings, common)
        return

    if inputs and grid_files(inputs):
        if output is None or network or satellite or plot:
            raise InputError(
                "A grid needs -o with a .nc, .zarr or .tif, and takes no --network, --satellite "
                "or --plot.",
                remedy={"output": ...}
                if output is None
                else dict.fromkeys(("network", "satellite", "plot")),
            )
        settings |= asdict(cluster) | {"limits": thermometer.limits()}
        write_grid(inputs, output, day, reading, settings, common)
        return

    if cluster.scheduler:
        raise InputError(
            "--scheduler is for grids; tables run on this machine. Leave it out.",
            remedy={"scheduler": None},
        )
    warn_unused("it bounds only the work on grids", memory=cluster.memory != Cluster.memory)
    read_files = [*(inputs or ()), *(network or ()), *(satellite or ())]
    others = [*reading.station_files(), own.file()]
    if output or not plot:
        common.check(output, [*read_files, *others], CROP_FORMATS)
    settings |= {"network": network or None, "satellite": satellite or None}

    if plot:
        from geosolar.export.series import check_plot

        if not inputs and (not is_network_only or (day.date and not extent.until)):
            raise InputError(
                "--plot draws a series. Give weather files, not one day.", remedy={"plot": None}
            )
        check_plot(plot, lang, common.overwrite)

    if is_network_only:
        settings |= {"limits": thermometer.limits()}
        result = from_network(dates_and_reading(day, extent, reading), settings, output)
        if day.date and not extent.until:
            deliver_day(only_row(result, reading), reading, None, output, common)
        else:
            deliver_series(result, [], output, plot, lang, of_site, common)
        return

    if not inputs:
        warn_unused("one day cannot be screened", **thermometer.limits().changed(Limits.OF_WEATHER))
        one_day(day, reading, settings, output, common)
        return

    if day.given():
        raise InputError(
            f"--{next(iter(day.given()))} is for one day, without input files. Leave out one or "
            "the other.",
            remedy=dict.fromkeys(day.given()),
        )
    settings |= reading.settings() | {"limits": thermometer.limits()}
    result = estimate_series(inputs, settings)
    by = settings.get("by") or settings.get("site_by", [])
    deliver_series(result, by, output, plot, lang, of_site, common)


def _warn_of_stray_file(typed: list[str], inputs: list[str]) -> None:
    """`--network a.csv b.csv` takes one file, as does a pattern that the shell has expanded."""
    for flag, value, following in zip(typed, typed[1:], typed[2:], strict=False):
        if flag not in ("--network", "--satellite") or following not in inputs:
            continue
        if following != inputs[0] or Path(following).suffix == Path(value).suffix:
            warn(
                f"{following} is taken as weather to estimate, not as part of the {flag[2:]}. If "
                f"it is part of it, put {flag} before it too; if not, name it before {flag}."
            )
