"""`map` and `build`."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from geosolar import __version__
from geosolar.api.calibrate import DEFAULT_MODELS, calibrate
from geosolar.atlas import store
from geosolar.atlas.rasters import write_rasters
from geosolar.atlas.store import Atlas
from geosolar.atlas.surfaces import Surfaces, sites_of
from geosolar.atlas.zonal import zonal_means
from geosolar.calibration import table as tables
from geosolar.calibration.published import bundled_table
from geosolar.calibration.stations import MIN_DAYS
from geosolar.errors import InputError
from geosolar.export.diagnostics import write_diagnostics
from geosolar.export.gis import write_styles
from geosolar.export.legends import legends
from geosolar.export.maps import FIGURES, write_maps
from geosolar.export.page import write_page
from geosolar.export.style import Look
from geosolar.feedback import counted, some, warn
from geosolar.files.output import check_target, new_folder
from geosolar.files.sources import PathLike
from geosolar.files.tables import write_table, write_vector
from geosolar.spatial import region as regions
from geosolar.spatial.geography import boundaries, elevation
from geosolar.spatial.grid import Grid, parse_crs
from geosolar.spatial.places import COORDINATES
from geosolar.weather.quality import Limits
from geosolar.weather.reading import Weather, as_daily
from geosolar.weather.table import fill_altitudes, require, stations_of


def make_atlas(
    table: PathLike | pd.DataFrame | None = None,
    *,
    output: PathLike,
    region: Any = None,
    resolution: float = 0.1,
    crs: str = "EPSG:4326",
    dem: PathLike | None = None,
    classic: bool = False,
    figures: bool = True,
    lang: str = "en",
    formats: Iterable[str] = ("png",),
    input_crs: str | None = None,
    overwrite: bool = False,
) -> Atlas:
    """Krige a calibration table into an atlas folder.

    `table` is a file, a DataFrame, or the name of a published table (`ramos2017`, `martim2020`,
    `martim2020-seasonal`, `martim2020-ap`, `monteiro2017`); by default, geosolar's own of Brazil.
    `region` is `brazil`, state codes, `W,S,E,N`, a vector file or a shape; by default, the land
    around the stations. `classic` krigs each column alone with PyKrige, as the papers did.
    """
    check_target(
        output, overwrite, [p for p in (table, dem, region) if isinstance(p, str | Path)], True
    )
    look = Look(lang, tuple(formats))
    known = bundled_table(table)
    calibration = known.table if known else tables.read_calibration(table)
    calibration = _with_coordinates(calibration)
    if region is None and known:
        region = known.region
    if region is None:
        shape = regions.around(*calibration[COORDINATES].to_numpy(float).T)
    else:
        shape = regions.parse_region(region, input_crs)
    grid, projected = _grid(shape, crs, resolution)
    calibration = calibration[_near(calibration, shape)].reset_index(drop=True)
    fill_altitudes(calibration, dem)
    _report_shared_places(calibration)
    surfaces = Surfaces(calibration, classic)
    used = np.unique(np.concatenate([t.rows for t in surfaces.groups if t.is_coefficients]))
    stations = calibration.iloc[used].drop_duplicates(["station", *COORDINATES])
    about = _describe(calibration, surfaces, shape, resolution, dem)
    if known:
        about |= {"source": known.source, "notes": known.notes}

    with new_folder(output) as folder:
        write_rasters(folder, grid, projected, surfaces, about["layers"], sites_of(stations), dem)
        names = stations.get("name", stations["station"])
        write_vector(stations.assign(name=names), folder / store.STATIONS)
        tables.write_calibration(calibration, folder / store.TABLE)
        (folder / store.INDEX).write_text(json.dumps(about, indent=1) + "\n", encoding="utf-8")
        _write_states(Atlas(folder), shape)
        _present(Atlas(folder), calibration, surfaces, look, figures)
    return Atlas(output)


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
    **mapping: Any,
) -> Atlas:
    """Read, check, calibrate and map. Takes the options of `calibrate` and `make_atlas`."""
    check_target(output, mapping.get("overwrite", False), folder=True)
    Look(mapping.get("lang", "en"), tuple(mapping.get("formats", ("png",))))
    if group == "pooled":
        raise InputError(
            "--group pooled gives one set of coefficients, which is no map. Use `calibrate`."
        )
    if mapping.get("dem"):
        elevation(np.zeros(1), np.zeros(1), mapping["dem"])
    daily = as_daily(weather)
    require(daily, COORDINATES, "A map")
    stations = stations_of(daily).dropna(subset=COORDINATES).reset_index()
    if mapping.get("region") is None:
        shape = regions.around(*stations[COORDINATES].to_numpy(float).T)
    else:
        shape = mapping["region"] = regions.parse_region(
            mapping["region"], mapping.get("input_crs")
        )
    _grid(
        shape, mapping.get("crs", "EPSG:4326"), mapping.get("resolution", 0.1)
    )  # refuse now, not later
    daily = daily[~daily["station"].isin(stations["station"][~_near(stations, shape)])]
    table = calibrate(
        daily,
        models=models,
        group=group,
        min_days=min_days,
        limits=limits,
        correct=correct,
        withhold=withhold,
    )
    del daily
    return make_atlas(table, output=output, **mapping)


def _grid(shape: shapely.Geometry, crs: str, resolution: float) -> tuple[Grid, shapely.Geometry]:
    """The grid, and the region in its CRS."""
    import geopandas

    target = parse_crs(crs)
    projected = (
        geopandas.GeoSeries([shape.segmentize(0.2)], crs=4326).to_crs(target.to_wkt()).iloc[0]
    )
    return Grid.covering(projected.bounds, target, resolution), projected


def _with_coordinates(table: pd.DataFrame) -> pd.DataFrame:
    if table.reindex(columns=COORDINATES).isna().any(axis=1).all():
        raise InputError("The table has no latitude and longitude. Add them, or give --stations.")
    if (lost := table[COORDINATES].isna().any(axis=1)).any():
        warn(f"Left out for want of coordinates: {some(table['station'][lost].unique())}.")
    if "auto_range" in table and tables.TRAINED not in table.attrs:
        warn(
            "The .model.json that `calibrate` wrote beside the table is missing, so `auto` will "
            "use the best formula."
        )
        table = table.drop(columns=list(tables.RANGE_COLUMNS), errors="ignore")
    return table[~lost]


def _near(stations: pd.DataFrame, shape: shapely.Geometry) -> Any:
    """The stations in or near the region; the others are reported."""
    latitude, longitude = stations[COORDINATES].to_numpy(float).T
    km = regions.distance_outside(shape, latitude, longitude)
    far = km > regions.FAR_KM
    if far.all():
        swapped = (regions.distance_outside(shape, longitude, latitude) <= regions.FAR_KM).any()
        hint = (
            "Latitude and longitude look swapped."
            if swapped
            else "Check --region and the minus signs."
        )
        raise InputError(
            f"No station lies within {regions.FAR_KM:g} km of the region: "
            f"{stations['station'].iloc[0]} "
            f"is at latitude {latitude[0]:g}, longitude {longitude[0]:g}. {hint}"
        )
    if far.any():
        listed = dict.fromkeys(
            f"{code} ({away:,.0f} km)"
            for code, away in zip(stations["station"][far], km[far], strict=True)
        )
        warn(f"Left out {counted(len(listed), 'station')} far outside the region: {some(listed)}.")
    return ~far


def _report_shared_places(table: pd.DataFrame) -> None:
    if (shared := table.duplicated([*COORDINATES, "season"], keep=False)).any():
        warn(
            "These stations share a coordinate, so their values are averaged: "
            f"{some(table['station'][shared].unique())}."
        )


def _describe(
    table: pd.DataFrame,
    surfaces: Surfaces,
    shape: shapely.Geometry,
    resolution: float,
    dem: PathLike | None,
) -> dict[str, Any]:
    """The contents of atlas.json."""
    trained = tables.trained_of(table)
    period = None
    if {"first", "last"} <= set(table):
        ends = [
            pd.to_datetime(table[name], errors="coerce", format="ISO8601")
            for name in ("first", "last")
        ]
        if ends[0].notna().any() and ends[1].notna().any():
            period = [f"{ends[0].min():%Y-%m-%d}", f"{ends[1].max():%Y-%m-%d}"]
    distance = {"season": "annual", "quantity": "distance", "unit": "km"}
    return {
        "format": store.FORMAT,
        "geosolar": __version__,
        "method": "classic" if surfaces.classic else "kriging with drift",
        "bounds": [round(edge, 4) for edge in shape.bounds],
        "resolution": resolution,
        "period": period,
        "covariates": {
            "coast": "Natural Earth 1:50m",
            "elevation": Path(dem).name if dem else "Mapzen terrain tiles, 5 arc minutes",
        },
        "trained": tables.trained_path(store.TABLE).name if trained else None,
        "auto_methods": []
        if surfaces.classic
        else list(trained.get("auto", {}).get("methods", ())),
        "layers": surfaces.describe() | {store.DISTANCE: distance},
        "validation": trained.get("validation"),
    }


def _present(
    atlas: Atlas, table: pd.DataFrame, surfaces: Surfaces, look: Look, figures: bool
) -> None:
    """Everything in the folder that is for people rather than programs."""
    scales = legends(atlas)
    write_styles(atlas, scales, look)
    write_page(atlas, scales, look.lang)
    if figures:
        write_maps(atlas, table, scales, look)
        write_diagnostics(atlas.path / FIGURES, surfaces, look)


def _write_states(atlas: Atlas, shape: shapely.Geometry) -> None:
    """The means of the Brazilian states that lie wholly within the region."""
    states = boundaries("states").sort_values("code")
    states = states[states.within(shape.buffer(0.01))]
    if len(states):
        means = zonal_means(atlas, states.geometry).drop(columns=["coverage", "flag"])
        means.insert(0, "state", states["code"].to_numpy())
        write_table(means, atlas.path / "states.csv")
