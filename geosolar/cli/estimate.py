import re
import warnings
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from geosolar.cli import console
from geosolar.cli.crop_options import Crop
from geosolar.cli.network_map import Extent, grid_written, write_map
from geosolar.cli.options import (
    AtlasFolder,
    Common,
    OutputFile,
    Reading,
    Thermometer,
    option,
    typed,
)
from geosolar.errors import InputError
from geosolar.feedback import warn_unused
from geosolar.weather.limits import Limits

_DAY_OR_MONTH_FIRST = r"\s*\d\d?\D\d"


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

    def given(self) -> dict[str, str]:
        return {name: text for name, text in asdict(self).items() if text is not None}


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
        list[str] | None,
        typer.Argument(
            help="Weather files; daily or hourly NetCDF or Zarr; zips of these; or two GeoTIFFs."
        ),
    ] = None,
    output: OutputFile = None,
    model: Annotated[str, option(help="auto, hs, bc, or another from `geosolar models`.")] = "auto",
    atlas: AtlasFolder = None,
    network: Annotated[
        list[str] | None,
        option(metavar="INPUT", help="Stations nearby, with their weather or Rs on those days."),
    ] = None,
    satellite: Annotated[
        Path | None,
        option(metavar="FILE", help="A satellite's Rs at the site, such as NASA POWER's."),
    ] = None,
    plot: Annotated[
        Path | None, option(panel="Figures", help="Draw the series to a .png, .pdf or .svg.")
    ] = None,
    lang: Annotated[str, option(panel="Figures", help="Language: en or pt.")] = "en",
    day: Day,
    extent: Extent,
    own: Own,
    crop: Crop,
    cluster: Cluster,
    thermometer: Thermometer,
    reading: Reading,
    common: Common,
) -> None:
    """Rs for one day, for series of days, or for grids.

    Example: geosolar estimate --lat -15.8 --lon -47.9 --date 2024-09-15 --tmax 31 --tmin 17

    Example: geosolar estimate farm.xlsx --lat -22.7 --lon -47.6 -o rs.xlsx

    Example: geosolar estimate tmax.nc tmin.nc -o rs.nc

    With --network and no weather: Rs at --lat and --lon, or a map with -o rs.tif, .nc or .zarr.
    """
    from geosolar.estimation.cubes.formats import GRID_OUTPUTS, grid_files
    from geosolar.export.crop_models import CROP_FORMATS

    settings = {"model": model, "atlas": atlas, "coefficients": own.chosen()}
    of_site = crop.settings(output)
    if not plot:
        warn_unused("nothing is drawn without --plot", lang=lang != "en")

    is_alone = bool(network) and not inputs and day.given().keys() <= {"date"}
    is_map = is_alone and output is not None and output.suffix.lower() in GRID_OUTPUTS
    if extent.until and not (is_alone and day.date):
        raise InputError("--until needs --date and --network, and no weather of the site's own.")
    if extent.area() and not is_map:
        raise InputError(
            f"--{next(iter(extent.area()))} is for a map: give --network, --date and -o with a "
            ".tif, .nc or .zarr, and no other weather."
        )

    if is_map and output:
        if satellite or plot or cluster.scheduler:
            raise InputError("A map from --network takes no --satellite, --plot or --scheduler.")
        settings |= _dates_and_reading(day, extent, reading) | extent.area()
        settings |= {"network": network, "limits": thermometer.limits(), "memory": cluster.memory}
        write_map(output, settings, common)
        return

    if inputs and grid_files(inputs):
        if output is None or network or satellite or plot:
            raise InputError(
                "A grid needs -o with a .nc, .zarr or .tif, and takes no --network, --satellite "
                "or --plot."
            )
        settings |= asdict(cluster) | {"limits": thermometer.limits()}
        _grid(inputs, output, day, reading, settings, common)
        return

    if cluster.scheduler:
        raise InputError("--scheduler is for grids; tables run on this machine. Leave it out.")
    warn_unused("it bounds only the work on grids", memory=cluster.memory != Cluster.memory)
    read_files = [*(inputs or ()), *(network or ()), satellite, reading.stations, own.file()]
    if output or not plot:
        common.check(output, read_files, CROP_FORMATS)
    settings |= {"network": network or None, "satellite": satellite}

    if plot:
        from geosolar.export.series import check_plot

        if not inputs and (not is_alone or (day.date and not extent.until)):
            raise InputError("--plot draws a series. Give weather files, not one day.")
        check_plot(plot, lang, common.overwrite)

    if is_alone:
        settings |= {"limits": thermometer.limits()}
        result = _from_network(_dates_and_reading(day, extent, reading), settings, output)
        if day.date and not extent.until:
            _deliver_day(_only_row(result, reading), reading, None, output, common)
        else:
            _deliver_series(result, [], output, plot, lang, of_site, common)
        return

    if not inputs:
        warn_unused("one day cannot be screened", **thermometer.limits().changed(Limits.OF_WEATHER))
        _one_day(day, reading, settings, output, common)
        return

    if day.given():
        raise InputError(
            f"--{next(iter(day.given()))} is for one day, without input files. Leave out one or "
            "the other."
        )
    settings |= reading.settings() | {"limits": thermometer.limits()}
    result = _series(inputs, settings)
    _deliver_series(result, settings.get("by", []), output, plot, lang, of_site, common)


def _dates_and_reading(day: Day, extent: Extent, reading: Reading) -> dict[str, Any]:
    """--date-order settles the typed dates, and is the network's too."""
    from geosolar.files.dates import date

    options = reading.settings()
    for name, text in (("date", day.date), ("until", extent.until)):
        options[name] = None if text is None else date(text, reading.date_order)
        if text and re.match(_DAY_OR_MONTH_FIRST, text):  # so it has served, whatever the files
            warnings.filterwarnings("ignore", "--date-order is not used")
    return options


def _from_network(options: dict[str, Any], settings: dict[str, Any], output: Path | None) -> Any:
    from geosolar.estimation.alone import series_at_place
    from geosolar.estimation.sources import coefficient_source
    from geosolar.export.crop_models import CROP_FORMATS

    if "latitude" not in options or "longitude" not in options:
        raise InputError(
            "With only --network, give --lat and --lon for a place, or --date and -o with a .tif, "
            ".nc or .zarr for a map."
        )
    if output and output.suffix.lower() in CROP_FORMATS:
        raise InputError(
            f"{output}: a crop model needs the site's temperatures and rain, and --network gives "
            "only Rs. Give weather files, or write a table."
        )
    of_source = (settings[name] for name in ("model", "atlas", "coefficients", "limits"))
    source = coefficient_source(*of_source)
    first, last = options.pop("date"), options.pop("until")
    reading: Any = options
    return series_at_place(settings["network"], first, last, source, settings["satellite"], reading)


def _only_row(result: Any, reading: Reading) -> dict[str, Any]:
    from geosolar.files.tables import records

    return records(result if reading.station else result.drop(columns="station"))[0]


def _series(inputs: list[str], settings: dict[str, Any]) -> Any:
    from geosolar.api.estimate import estimate

    result = estimate(inputs, **settings)
    if result["rs_est"].isna().all():
        raise InputError(
            f"No row of {inputs[0]} could be estimated; most are flagged "
            f"{result['flag'].mode()[0]}."
        )
    return result


def _deliver_series(
    result: Any,
    by: list[str],
    output: Path | None,
    plot: Path | None,
    lang: str,
    of_site: dict[str, float],
    common: Common,
) -> None:
    console.deliver_weather(result, output, common, by, of_site)

    if plot:
        from geosolar.export.series import write_series_plot
        from geosolar.weather.reading import read_daily

        result = result if "rs" in result else result.assign(rs=float("nan"))
        write_series_plot(read_daily(result, {"by": by}, as_given=True).by_series(), plot, lang)


def _grid(
    inputs: list[str],
    output: Path,
    day: Day,
    reading: Reading,
    settings: dict[str, Any],
    common: Common,
) -> None:
    from geosolar.api.grid import estimate_grid

    others: dict[str, Any] = reading.settings() | day.given()
    variables = others.pop("columns", None)
    when = None
    if day.date:
        when = _typed_date(others.pop("date"), others.pop("date_order", None))
    of_day = {name: others.pop(name, None) for name in day.given()}
    warn_unused("the input is a grid, not a table", **dict.fromkeys(others, True))
    warn_unused("the input is a grid, not one day", **of_day)

    result = estimate_grid(
        inputs,
        date=when,
        variables=variables,
        output=output,
        overwrite=common.overwrite,
        **settings,
    )
    grid_written(result, output, common)


def _one_day(
    day: Day, reading: Reading, settings: dict[str, Any], output: Path | None, common: Common
) -> None:
    import pandas as pd

    from geosolar.api.estimate import estimate_day
    from geosolar.export.crop_models import CROP_FORMATS
    from geosolar.files.dates import date
    from geosolar.weather.reading_hour import is_early

    if day.date is None or reading.lat is None:
        raise InputError(
            "Give weather files, or --lat, --lon, --date, --tmax and --tmin for one day."
        )
    if output and output.suffix.lower() in CROP_FORMATS:
        raise InputError(f"{output}: a crop model needs a series. Give weather files, not one day.")

    options, given = reading.settings(), day.given()
    of_files = {name: options.pop(name, None) for name in ("columns", "by", "only", "pair_within")}
    if settings["network"]:
        when = str(date(given.pop("date"), options.get("date_order")))
    else:
        when = str(_typed_date(given.pop("date"), options.pop("date_order", None)))
        of_files["skip_bad"] = options.pop("skip_bad", None)
    warn_unused("one day was typed, not read from a file", **of_files)

    weather = {name: typed(text, f"--{name}") for name, text in given.items()}
    result = estimate_day(date=when, **weather, **options, **settings)
    if not is_early(pd.DataFrame([result]), "tmax")[0] and "rain" not in weather:
        warn_unused("by that hour the day has had its extremes", read_at=reading.read_at)
    _deliver_day(result, reading, settings["coefficients"], output, common)


def _deliver_day(
    result: dict[str, Any], reading: Reading, coefficients: Any, output: Path | None, common: Common
) -> None:
    import pandas as pd

    if output:
        console.deliver(pd.DataFrame([result]), output, common.json, common.quiet)
    elif common.json:
        console.print_json(result)
    else:
        _object_to_place(result["model"], reading, coefficients)
        _show(result)


def _typed_date(text: str, order: str | None) -> Any:
    """The day of --date, where --date-order has nothing else to settle."""
    from geosolar.files.dates import date

    when = date(text, order)
    if not re.match(_DAY_OR_MONTH_FIRST, text):
        warn_unused("the date leaves no doubt", date_order=order)
    return when


def _object_to_place(method: str, reading: Reading, coefficients: Any) -> None:
    """A file or JSON repeats the place. In plain text, what the method does not need is lost."""
    from geosolar.models import MODELS

    needs_altitude = method in MODELS and "altitude" in MODELS[method].inputs
    if not needs_altitude:
        warn_unused(f"the method {method} goes without", altitude=reading.altitude)

    same_everywhere = coefficients is not None and not isinstance(coefficients, Path)
    looks_up_altitude = needs_altitude and reading.altitude is None
    if same_everywhere and not looks_up_altitude:
        warn_unused("these coefficients are the same everywhere", longitude=reading.lon)


def _show(result: dict[str, Any]) -> None:
    print(f"Rs = {result['rs_est']:.2f} MJ/m2/day")
    if result["rs_low"] is not None:
        print(f"90% interval: {result['rs_low']:.2f} to {result['rs_high']:.2f}")
    facts = [f"{name}: {result[name]}" for name in ("model", "flag", "station") if result.get(name)]
    print("; ".join([f"Ra = {result['ra']:.2f}", *facts]))
