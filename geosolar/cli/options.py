"""Options that several commands share. A dataclass among a command's parameters becomes flags."""

import dataclasses
import inspect
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from geosolar.cli import console
from geosolar.errors import InputError
from geosolar.feedback import warn_unused
from geosolar.weather.limits import Limits


def option(*names: str, panel: str | None = None, **settings: Any) -> Any:
    return typer.Option(*names, rich_help_panel=panel, **settings)


def _reading(*names: str, **settings: Any) -> Any:
    return option(*names, panel="Reading", show_default=False, **settings)


def _quality(*names: str, **settings: Any) -> Any:
    return option(*names, panel="Quality control", **settings)


def _mapping(*names: str, **settings: Any) -> Any:
    return option(*names, panel="Map", **settings)


Inputs = Annotated[list[str], typer.Argument(help="Files, folders, globs or zips.")]
OutputFile = Annotated[
    Path | None, option("--output", "-o", help="File to write; its extension sets the format.")
]
OutputFolder = Annotated[Path, option("--output", "-o", help="Folder to write.")]
AtlasFolder = Annotated[
    Path | None, option("--atlas", help="An atlas folder.", show_default="Brazil")
]
Models = Annotated[
    list[str] | None,
    option(
        "--model",
        help="Models, separated by commas; see `geosolar models`.",
        show_default="hs,bc,auto",
    ),
]
MinDays = Annotated[int, option(min=1, help="Good days that a station needs.")]
Latitude = Annotated[
    str | None, option("--lat", metavar="DEGREES", help="Latitude; south is negative.")
]
Longitude = Annotated[
    str | None, option("--lon", metavar="DEGREES", help="Longitude; west is negative.")
]
InputCrs = Annotated[
    str | None, _reading(help="CRS of a vector file that has none, such as EPSG:4674.")
]


def listed(values: Iterable[str] | None) -> list[str]:
    """Options given several times, or once with commas."""
    return [part.strip() for value in values or () for part in value.split(",") if part.strip()]


def typed(text: str | None, flag: str) -> Any:
    """A number from the command line, with either decimal mark; degrees may be sexagesimal."""
    from geosolar.files.spelling import coordinate, number

    axis = {"--lat": "latitude", "--lon": "longitude"}.get(flag)
    try:
        value = None if text is None else coordinate(text, axis) if axis else number(text)
    except ValueError as error:
        raise InputError(f"{flag}: {error}. Write it like -15.8.") from error
    if value != value:
        raise InputError(f"{flag}: {text!r} is not a number. Write it like -15.8.")
    return value


@dataclass
class Common:
    json: Annotated[bool, option("--json", help="Print the result as JSON.")] = False
    quiet: Annotated[bool, option("--quiet", "-q", help="No progress. Warnings still show.")] = (
        False
    )
    overwrite: Annotated[bool, option("--overwrite", help="Replace an existing output.")] = False

    def check(
        self, output: Path | None, inputs: Iterable[Any] = (), formats: tuple[str, ...] | None = ()
    ) -> None:
        """Refuse a bad output before the work. `formats` adds to the tables'; None is a folder."""
        if output is None:
            warn_unused("nothing is written without -o", overwrite=self.overwrite)
            return
        from geosolar.files.output import check_target
        from geosolar.files.sources import expand
        from geosolar.files.tables import TABLE_FORMATS, check_format

        if formats is not None:
            check_format(output, TABLE_FORMATS + formats)
        check_target(output, self.overwrite, expand(filter(None, inputs)), folder=formats is None)


@dataclass
class Table:
    """How to read one table."""

    columns: Annotated[
        list[str] | None, _reading(metavar="NAME=HEADER", help="Name odd columns: tmax=TX,tmin=TN.")
    ] = None
    encoding: Annotated[str | None, _reading(help="For text that is not Unicode or Western.")] = (
        None
    )
    sheet: Annotated[str | None, _reading(help="The sheet of a workbook.")] = None
    input_crs: InputCrs = None

    def table_options(self) -> dict[str, Any]:
        # A header may itself hold commas, so only one that starts a new NAME= separates.
        pairs = [p for text in self.columns or () for p in re.split(r",\s*(?=\w+\s*=)", text)]
        if bad := [pair for pair in pairs if "=" not in pair]:
            raise InputError(f"--columns {bad[0]}: write NAME=HEADER, such as tmax=TX.")
        columns = {
            name.strip(): header.strip() for name, _, header in (p.partition("=") for p in pairs)
        }
        return {
            "columns": columns,
            "encoding": self.encoding,
            "sheet": self.sheet,
            "input_crs": self.input_crs,
        }


@dataclass
class Reading(Table):
    stations: Annotated[Path | None, _reading(help="Coordinates, for inputs that have none.")] = (
        None
    )
    lat: Latitude = None
    lon: Longitude = None
    altitude: Annotated[
        str | None, _reading("--altitude", "--alt", metavar="M", help="Altitude in metres.")
    ] = None
    station: Annotated[
        str | None, _reading(help="Code of the station, for inputs that have none.")
    ] = None
    rs_unit: Annotated[str | None, _reading(help="MJ, kJ, kWh, Wh, W/m2, J/cm2 or cal/cm2.")] = None
    temp_unit: Annotated[str | None, _reading(help="C, F, K, or 0.1C for tenths.")] = None
    rain_unit: Annotated[str | None, _reading(help="mm, cm, in, or 0.1mm for tenths.")] = None
    wind_unit: Annotated[str | None, _reading(help="m/s, km/h, km/day, mph or knots.")] = None
    date_order: Annotated[str | None, _reading(help="dmy or mdy, where 01/02 could be either.")] = (
        None
    )
    rain_utc: Annotated[
        float | None, _reading(min=0, max=24, help="UTC hour at which the past day's rain is read.")
    ] = None
    read_at: Annotated[
        float | None,
        _reading(min=0, max=24, metavar="HOUR", help="Local hour of a once-a-day reading."),
    ] = None
    by: Annotated[
        list[str] | None,
        _reading(metavar="COLUMN", help="Each scenario or plot is a series of its own."),
    ] = None
    only: Annotated[
        list[str] | None, _reading(metavar="CODES", help="Keep only these stations.")
    ] = None
    pair_within: Annotated[
        float | None, _reading(min=0, metavar="KM", help="Lend radiation to stations this near.")
    ] = None
    skip_bad: Annotated[bool, _reading("--skip-bad", help="Pass over unreadable files.")] = False

    def settings(self) -> dict[str, Any]:
        """The options that were given, as `geosolar.read` takes them."""
        settings = self.table_options() | {
            "stations": self.stations,
            "station": self.station,
            "latitude": typed(self.lat, "--lat"),
            "longitude": typed(self.lon, "--lon"),
            "altitude": typed(self.altitude, "--altitude"),
            "rs_unit": self.rs_unit,
            "temp_unit": self.temp_unit,
            "rain_unit": self.rain_unit,
            "wind_unit": self.wind_unit,
            "date_order": self.date_order,
            "rain_utc": self.rain_utc,
            "read_at": self.read_at,
            "by": listed(self.by) or None,
            "only": listed(self.only) or None,
            "pair_within": self.pair_within,
            "skip_bad": self.skip_bad or None,
        }
        return {name: value for name, value in settings.items() if value not in (None, {})}


@dataclass
class Thermometer:
    """The limits on temperatures."""

    stuck_days: Annotated[int, _quality(help="Days running with one value.")] = Limits.stuck_days
    spike: Annotated[float, _quality(help="Degrees from both adjacent days.")] = Limits.spike

    def limits(self) -> Limits:
        return Limits(stuck_days=self.stuck_days, spike=self.spike)


@dataclass
class Quality(Thermometer):
    correct: Annotated[
        bool, _quality("--correct", help="Rescale periods of steady wrong gain.")
    ] = False
    min_clearness: Annotated[float, _quality(help="Least Rs/Ra of a day.")] = Limits.min_clearness
    max_clearness: Annotated[float, _quality(help="Greatest Rs/Ra of a day.")] = (
        Limits.max_clearness
    )
    low_gain: Annotated[float, _quality(help="Clear days below this share are low.")] = (
        Limits.low_gain
    )
    high_gain: Annotated[float, _quality(help="Clear days above Rso by this are high.")] = (
        Limits.high_gain
    )
    neighbour_km: Annotated[float, _quality(help="Compare with stations this near.")] = (
        Limits.neighbour_km
    )

    def settings(self) -> dict[str, Any]:
        limits = dataclasses.asdict(self)
        return {"correct": limits.pop("correct"), "limits": Limits(**limits)}


@dataclass
class Fitting:
    model: Models = None
    group: Annotated[str, option(help="Fit by station, season or month, or pooled.")] = "station"
    min_days: MinDays = 60
    withhold: Annotated[bool, option(help="Score withheld stations and train auto.")] = True

    def settings(self) -> dict[str, Any]:
        models = {"models": listed(self.model)} if self.model else {}
        return models | {"group": self.group, "min_days": self.min_days, "withhold": self.withhold}

    def object_to_no_withhold(self, stations: int) -> None:
        """Where none of the `stations` would have been withheld in any case."""
        from geosolar.validation.folds import FEWEST_TO_VALIDATE

        if self.group != "station":
            reason = f"no station is withheld with --group {self.group}"
            warn_unused(reason, no_withhold=not self.withhold)
        elif stations < FEWEST_TO_VALIDATE:
            reason = f"withholding needs {FEWEST_TO_VALIDATE} stations"
            warn_unused(reason, no_withhold=not self.withhold)


@dataclass
class Figures:
    figures: Annotated[bool, option(panel="Figures", help="Draw the figures.")] = True
    lang: Annotated[str, option(panel="Figures", help="Language: en or pt.")] = "en"
    format: Annotated[
        list[str] | None,
        option(panel="Figures", help="png, pdf or svg; several with commas.", show_default="png"),
    ] = None

    def settings(self, written: bool = True) -> dict[str, Any]:
        """For a command's function. Unless something is `written`, the options can do nothing."""
        from geosolar.export.style import Look

        look = Look(self.lang, tuple(listed(self.format)) or ("png",))
        if not written:
            reason = "figures are drawn only with -o"
            warn_unused(
                reason, no_figures=not self.figures, lang=self.lang != "en", format=self.format
            )
        return {"figures": self.figures, "lang": look.lang, "formats": look.formats}


@dataclass
class Mapping:
    region: Annotated[
        str | None,
        _mapping(
            help="Countries, Brazil's states or regions (MG,Goiás), W,S,E,N or a vector file.",
            show_default="around the stations",
        ),
    ] = None
    resolution: Annotated[float, _mapping(help="Cell size in degrees; from 10 up, metres.")] = 0.1
    crs: Annotated[str, _mapping(help="CRS of the GeoTIFFs.")] = "EPSG:4326"
    dem: Annotated[
        Path | None, _mapping(help="Elevation raster in metres.", show_default="bundled")
    ] = None
    classic: Annotated[
        bool, _mapping("--classic", help="Krige each coefficient alone, as the papers did.")
    ] = False


def _kriging(*names: str, **settings: Any) -> Any:
    return option(*names, panel="Kriging", **settings)


@dataclass
class Kriging:
    variogram: Annotated[
        str, _kriging(metavar="NAME", help="exponential, spherical, gaussian, matern or auto.")
    ] = "exponential"
    range_km: Annotated[
        str | None,
        _kriging("--range", metavar="KM", help="Practical range.", show_default="fitted"),
    ] = None
    sill: Annotated[
        str | None,
        _kriging(
            metavar="NUMBER", help="Variance of the first coefficient.", show_default="fitted"
        ),
    ] = None
    nugget: Annotated[
        str | None,
        _kriging(metavar="NUMBER", help="Part of --sill; alone, a share.", show_default="fitted"),
    ] = None
    covariate: Annotated[
        list[Path] | None,
        _kriging(metavar="FILE", help="A raster to try as drift; may be repeated."),
    ] = None

    def settings(self) -> dict[str, Any]:
        return {
            "variogram": self.variogram,
            "range_km": typed(self.range_km, "--range"),
            "sill": typed(self.sill, "--sill"),
            "nugget": typed(self.nugget, "--nugget"),
            "covariates": self.covariate or (),
        }


def command(run: Callable[..., None]) -> Callable[..., None]:
    """Spread a command's dataclasses into options, and report as every command does."""
    own = inspect.signature(run).parameters
    groups: dict[str, Any] = {
        name: p.annotation for name, p in own.items() if dataclasses.is_dataclass(p.annotation)
    }
    members = {name: inspect.signature(group).parameters for name, group in groups.items()}

    @wraps(run)
    def spread(**given: Any) -> None:
        for name, group in groups.items():
            given[name] = group(**{field: given.pop(field) for field in members[name]})
        with console.reporting(given["common"].quiet):
            run(**given)

    flat = [p for name, p in own.items() if name not in groups]
    flat += [p for fields in members.values() for p in fields.values()]
    flat = [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in flat]
    spread.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    spread.__annotations__ = {p.name: p.annotation for p in flat}
    return spread
