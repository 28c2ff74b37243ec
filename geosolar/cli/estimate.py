from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Annotated, Any

import typer

from geosolar.cli import console
from geosolar.cli.options import AtlasFolder, Common, OutputFile, Reading, option, typed
from geosolar.errors import InputError
from geosolar.feedback import counted


def _day(unit: str, text: str) -> Any:
    return option(panel="One day", metavar=unit, help=text)


@dataclass
class Day:
    date: Annotated[str | None, _day("YYYY-MM-DD", "The day.")] = None
    tmax: Annotated[str | None, _day("C", "Maximum temperature.")] = None
    tmin: Annotated[str | None, _day("C", "Minimum temperature.")] = None
    rain: Annotated[str | None, _day("MM", "Rain from midnight to midnight.")] = None
    rh: Annotated[str | None, _day("%", "Mean relative humidity.")] = None
    sunshine: Annotated[str | None, _day("HOURS", "Bright sunshine.")] = None


@dataclass
class Own:
    """Coefficients from elsewhere than an atlas."""

    coefficients: Annotated[
        str | None,
        option(panel="Without an atlas", help="Your own: kt=0.17, or a=0.7,b=0.02,c=1.8."),
    ] = None
    defaults: Annotated[
        bool, option("--defaults", panel="Without an atlas", help="The model's published ones.")
    ] = False
    table: Annotated[
        Path | None, option(panel="Without an atlas", help="Those of a calibration table.")
    ] = None

    def file(self) -> Path | None:
        """The table, unless it is the name of a published one."""
        return self.table if self.table and self.table.exists() else None

    def chosen(self) -> Any:
        import re

        if sum(map(bool, (self.coefficients, self.defaults, self.table))) > 1:
            raise InputError("Give only one of --coefficients, --defaults and --table.")
        if not self.coefficients:
            return "default" if self.defaults else self.table
        if "=" not in self.coefficients:
            return [typed(part, "--coefficients") for part in self.coefficients.split(",")]
        pairs = (
            part.partition("=") for part in re.split(r"[,;]\s*(?=[A-Za-z])", self.coefficients)
        )
        return {name.strip(): typed(value, "--coefficients") for name, _, value in pairs}


@dataclass
class Cluster:
    memory: Annotated[str, option(panel="Grids", help="Memory to stay within.")] = "2GB"
    scheduler: Annotated[
        str | None,
        option(panel="Grids", metavar="ADDRESS", help="A Dask cluster, in place of local threads."),
    ] = None


def run(
    *,
    inputs: Annotated[
        list[str] | None, typer.Argument(help="Weather files; or NetCDF, Zarr or two GeoTIFFs.")
    ] = None,
    output: OutputFile = None,
    model: Annotated[str, option(help="auto, hs, bc, or another from `geosolar models`.")] = "auto",
    atlas: AtlasFolder = None,
    network: Annotated[
        list[str] | None,
        option(metavar="INPUT", help="Stations nearby that measured Rs on those days."),
    ] = None,
    plot: Annotated[
        Path | None, option(panel="Figures", help="Draw the series to a .png, .pdf or .svg.")
    ] = None,
    lang: Annotated[str, option(panel="Figures", help="Language: en or pt.")] = "en",
    day: Day,
    own: Own,
    cluster: Cluster,
    reading: Reading,
    common: Common,
) -> None:
    """Rs for one day, for series of days, or for grids.

    Example: geosolar estimate --lat -15.8 --lon -47.9 --date 2024-09-15 --tmax 31 --tmin 17

    Example: geosolar estimate farm.xlsx --lat -22.7 --lon -47.6 -o rs.xlsx

    Example: geosolar estimate tmax.nc tmin.nc -o rs.nc
    """
    from geosolar.api.estimate import estimate
    from geosolar.estimation.cubes.formats import grid_files
    from geosolar.export.crop_models import CROP_FORMATS
    from geosolar.export.style import FORMATS, Look
    from geosolar.files.output import check_target
    from geosolar.files.tables import check_format

    settings = {"model": model, "atlas": atlas, "coefficients": own.chosen()}
    if inputs and grid_files(inputs):
        if output is None or network or plot:
            raise InputError(
                "A grid needs -o with a .nc, .zarr or .tif, and takes no --network or --plot."
            )
        _grid(inputs, output, day, reading, settings | asdict(cluster), common)
        return
    if cluster.scheduler:
        raise InputError("--scheduler is for grids; tables run on this machine. Leave it out.")
    given = [f"--{field.name}" for field in fields(day) if getattr(day, field.name) is not None]
    if inputs and given:
        raise InputError(
            f"{given[0]} is for one day, without input files. Leave out one or the other."
        )
    common.check(
        output, [*(inputs or ()), *(network or ()), reading.stations, own.file()], CROP_FORMATS
    )
    if plot:
        Look(lang)
        check_format(plot, tuple(f".{suffix}" for suffix in FORMATS))
        check_target(plot, common.overwrite)
        if not inputs:
            raise InputError("--plot draws a series. Give weather files, not one day.")
    if network:
        around = Reading(
            stations=reading.stations,
            rs_unit=reading.rs_unit,
            date_order=reading.date_order,
            skip_bad=reading.skip_bad,
        )
        settings["network"] = around.read(network)
    if not inputs:
        _one_day(day, reading, settings, output, common)
        return
    result = estimate(reading.read(inputs, as_given=True), **settings)
    if result["rs_est"].isna().all():
        raise InputError(
            f"No row of {inputs[0]} could be estimated; most are flagged "
            f"{result['flag'].mode()[0]}."
        )
    console.deliver_weather(result, output, common)
    if plot:
        from geosolar.export.series import write_series_plot

        write_series_plot(result, plot, lang)


def _grid(
    inputs: list[str],
    output: Path,
    day: Day,
    reading: Reading,
    settings: dict[str, Any],
    common: Common,
) -> None:
    from geosolar.api.grid import estimate_grid
    from geosolar.files.dates import date

    when = date(day.date, reading.date_order) if day.date else None
    variables = reading.table_options()["columns"]
    result = estimate_grid(
        inputs,
        date=when,
        variables=variables,
        output=output,
        overwrite=common.overwrite,
        **settings,
    )
    days, rows, columns = shape = result["rs_est"].shape
    console.written(
        output,
        f"{counted(days, 'day')} of {rows} × {columns} cells",
        common.json,
        common.quiet,
        shape=shape,
    )


def _one_day(
    day: Day, reading: Reading, settings: dict[str, Any], output: Path | None, common: Common
) -> None:
    import pandas as pd

    from geosolar.api.estimate import estimate_day
    from geosolar.files.dates import date

    if day.date is None or reading.lat is None:
        raise InputError(
            "Give weather files, or --lat, --lon, --date, --tmax and --tmin for one day."
        )
    result = estimate_day(
        latitude=typed(reading.lat, "--lat"),
        longitude=typed(reading.lon, "--lon"),
        altitude=typed(reading.altitude, "--altitude"),
        station=reading.station,
        date=str(date(day.date, reading.date_order)),
        **{f.name: typed(getattr(day, f.name), f"--{f.name}") for f in fields(day)[1:]},
        **settings,
    )
    if output:
        console.deliver(pd.DataFrame([result]), output, common.json, common.quiet)
    elif common.json:
        console.print_json(result)
    else:
        print(f"Rs = {result['rs_est']:.2f} MJ/m2/day")
        if result["rs_low"] is not None:
            print(f"90% interval: {result['rs_low']:.2f} to {result['rs_high']:.2f}")
        print(
            f"Ra = {result['ra']:.2f}; model: {result['model']}"
            + (f"; flag: {result['flag']}" if result["flag"] else "")
        )
