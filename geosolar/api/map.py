"""`make_atlas` and `build`."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Unpack

import pandas as pd

from geosolar.atlas.plan import MapPlan, placed_fits, placed_stations, share_input_crs
from geosolar.atlas.store import Atlas
from geosolar.atlas.writing import krige, write_atlas
from geosolar.calibration.calibration import Calibration
from geosolar.calibration.choice import DEFAULT_MODELS, ModelChoice
from geosolar.calibration.columns import coefficients_in
from geosolar.calibration.stations import MIN_DAYS, fit_stations
from geosolar.calibration.storage import open_calibration, with_seasons
from geosolar.export.presentation import present
from geosolar.export.style import Look
from geosolar.feedback import warn_unused
from geosolar.files.output import check_target, new_folder
from geosolar.files.sources import PathLike
from geosolar.spatial.options import KrigingOptions
from geosolar.validation.learning import learn_by_withholding
from geosolar.validation.worth import appraise
from geosolar.weather.options import ReadOptions
from geosolar.weather.quality import Limits, Screening
from geosolar.weather.quality.report import good_days
from geosolar.weather.reading import Weather, read_daily


def make_atlas(
    table: PathLike | pd.DataFrame | None = None,
    *,
    output: PathLike,
    region: Any = None,
    resolution: float = 0.1,
    crs: str = "EPSG:4326",
    dem: PathLike | None = None,
    classic: bool = False,
    variogram: str = "exponential",
    range_km: float | None = None,
    sill: float | None = None,
    nugget: float | None = None,
    covariates: PathLike | Iterable[PathLike] = (),
    figures: bool = True,
    lang: str = "en",
    formats: Iterable[str] = ("png",),
    stations: PathLike | pd.DataFrame | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    input_crs: str | None = None,
    overwrite: bool = False,
) -> Atlas:
    """Krige a calibration table into an atlas folder.

    `table` is a file, a DataFrame, or the name of a published table (`ramos2017`, `martim2020`,
    `martim2020-seasonal`, `martim2020-ap`, `monteiro2017`); by default, geosolar's own of Brazil.
    `region` names countries, or Brazil's states or regions, or is `W,S,E,N`, a vector file or a
    shape; by default, the land around the stations. `stations`, `columns`, `encoding` and `sheet`
    are as in `read_calibration`.

    `variogram` is `exponential`, `spherical`, `gaussian`, `matern`, or `auto` to choose by
    leave-one-out. `range_km`, `sill` and `nugget` fix the coefficients' variogram. `covariates`
    are rasters, each kept as drift where it helps at withheld stations. `classic` krigs each
    column alone with PyKrige, as the papers did.

    The result's `about["worth"]` says for each model whether the map is to be trusted.
    """
    kriging = KrigingOptions.of(variogram, range_km, sill, nugget, covariates, classic)
    inputs = [path for path in (table, stations, dem, region) if isinstance(path, str | Path)]
    check_target(output, overwrite, [*inputs, *kriging.covariates], folder=True)
    look = Look.of(lang, formats, figures)
    if classic:
        warn_unused("the classic method has no drift with altitude", dem=dem)

    table_crs, region_crs = share_input_crs(input_crs, table, region)
    reading = {"stations": stations, "columns": columns, "encoding": encoding, "sheet": sheet}
    calibration = placed_fits(open_calibration(table, input_crs=table_crs, **reading))

    kriging = kriging.for_columns(coefficients_in(calibration.table))
    region = calibration.region if region is None else region
    plan = MapPlan.of(calibration.table, region, region_crs, resolution, crs, dem, kriging)
    return _mapped(calibration, plan, output, look, figures)


def build(
    weather: Weather,
    *,
    output: PathLike,
    models: Iterable[str] = DEFAULT_MODELS,
    group: str = "station",
    min_days: int = MIN_DAYS,
    limits: Limits | None = None,
    correct: bool = False,
    withhold: bool = True,
    region: Any = None,
    resolution: float = 0.1,
    crs: str = "EPSG:4326",
    dem: PathLike | None = None,
    classic: bool = False,
    variogram: str = "exponential",
    range_km: float | None = None,
    sill: float | None = None,
    nugget: float | None = None,
    covariates: PathLike | Iterable[PathLike] = (),
    figures: bool = True,
    lang: str = "en",
    formats: Iterable[str] = ("png",),
    overwrite: bool = False,
    **reading: Unpack[ReadOptions],
) -> Atlas:
    """Read, check, calibrate and map. Takes the options of `read`, `calibrate` and `make_atlas`."""
    kriging = KrigingOptions.of(variogram, range_km, sill, nugget, covariates, classic)
    inputs = [path for path in (weather, dem, region) if isinstance(path, str | Path)]
    check_target(output, overwrite, [*inputs, *kriging.covariates], folder=True)
    look = Look.of(lang, formats, figures)
    choice = ModelChoice.of(models)
    choice.check_for_a_map(group, classic)
    kriging = kriging.for_columns(choice.coefficients)

    input_crs, stations = reading.get("input_crs"), reading.get("stations")
    reading["input_crs"], region_crs = share_input_crs(input_crs, stations, region)
    daily = read_daily(weather, reading)
    placed = placed_stations(daily)
    if classic and "altitude" in placed and placed["altitude"].notna().all():
        warn_unused("the classic method has no drift with altitude", dem=dem)
    plan = MapPlan.of(placed, region, region_crs, resolution, crs, dem, kriging)

    screening = Screening.of(plan.days_near(daily), "Calibration", limits, correct, dem=dem)
    del daily
    days = good_days(screening)
    fits = fit_stations(screening, days, choice, group, min_days)
    calibration = learn_by_withholding(
        fits, screening, days, choice, group, min_days, withhold, kriging
    )

    del screening, days  # the rasters need the memory
    return _mapped(with_seasons(calibration), plan, output, look, figures)


def _mapped(
    calibration: Calibration, plan: MapPlan, output: PathLike, look: Look, figures: bool
) -> Atlas:
    calibration = plan.fits_near(calibration)
    surfaces = krige(calibration, plan)
    worth = appraise(calibration, plan)
    with new_folder(output) as folder:
        atlas = write_atlas(folder, calibration, surfaces, plan, worth)
        present(atlas, calibration.table, surfaces, look, figures)
    return Atlas(output)
