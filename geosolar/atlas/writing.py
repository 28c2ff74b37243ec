"""From a Calibration to the files of an atlas that programs read."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from geosolar import __version__
from geosolar.atlas import store
from geosolar.atlas.doubts import warn_of_part_years, warn_of_variogram
from geosolar.atlas.outline import write_outline
from geosolar.atlas.plan import MapPlan
from geosolar.atlas.rasters import write_rasters
from geosolar.atlas.store import Atlas
from geosolar.atlas.surfaces import Surfaces, fit_surfaces, sites_of
from geosolar.atlas.zonal import zonal_means
from geosolar.auto.ranges import RANGE_COLUMNS
from geosolar.calibration import model_file
from geosolar.calibration.calibration import Calibration
from geosolar.calibration.storage import save_calibration
from geosolar.feedback import step
from geosolar.files.tables import write_table, write_vector
from geosolar.spatial.geography import boundaries
from geosolar.spatial.places import COORDINATES


def krige(calibration: Calibration, plan: MapPlan) -> Surfaces:
    """The layers of a calibration whose stations all have a place and an altitude."""
    table = calibration.table
    if not calibration.learned.auto:  # its ranges serve nothing without it
        table = table.drop(columns=list(RANGE_COLUMNS), errors="ignore")
    surfaces = fit_surfaces(table, plan.kriging, calibration.is_bundled)
    warn_of_variogram(table, plan.kriging)
    if plan.kriging.classic:
        warn_of_part_years(table)
    return surfaces


@step("Writing the atlas")
def write_atlas(
    folder: Path, calibration: Calibration, surfaces: Surfaces, plan: MapPlan, worth: dict[str, Any]
) -> Atlas:
    """Write the rasters, the stations, the calibration and atlas.json into an empty folder."""
    rows = np.concatenate([group.rows for group in surfaces.groups if group.is_coefficients])
    stations = calibration.table.iloc[np.unique(rows)].drop_duplicates(["station", *COORDINATES])
    names = stations.get("name", stations["station"])
    write_vector(stations.assign(name=names), folder / store.STATIONS)
    write_outline(folder, plan.region)

    model_path = save_calibration(calibration, folder / store.TABLE)
    about = _describe(calibration, surfaces, plan, model_path) | {"worth": worth}
    (folder / store.INDEX).write_text(json.dumps(about, indent=1) + "\n", encoding="utf-8")

    region, sites = plan.projected_region, sites_of(stations)
    write_rasters(folder, plan.grid, region, surfaces, about["layers"], sites, plan.dem)
    atlas = Atlas(folder)
    _write_states(atlas, plan.region)
    return atlas


def _describe(
    calibration: Calibration, surfaces: Surfaces, plan: MapPlan, model_path: Path | None
) -> dict[str, Any]:
    """The contents of atlas.json."""
    learned = calibration.learned
    has_auto = learned.auto is not None and not surfaces.classic
    distance = {"season": "annual", "quantity": "distance", "unit": "km"}
    about = {
        "format": store.FORMAT,
        "geosolar": __version__,
        "method": "classic" if surfaces.classic else "kriging with drift",
        "kriging": plan.kriging.to_json(),
        "bounds": [round(edge, 4) for edge in plan.region.bounds],
        "region": dict(plan.region_names),
        "resolution": plan.resolution,
        "period": _period(calibration.table),
        "domain": calibration.domain.to_json(),
        "covariates": {
            "coast": "Natural Earth 1:50m",
            "elevation": Path(plan.dem).name if plan.dem else "Mapzen terrain tiles, 5 arc minutes",
        },
        "trained": model_path.name if model_path else None,
        "trained_digest": model_file.digest(model_file.load(model_path)) if model_path else None,
        "auto_methods": list(map(str, learned.auto.records)) if learned.auto and has_auto else [],
        "layers": surfaces.describe() | {store.DISTANCE: distance},
        "validation": learned.validation,
    }
    if calibration.source:
        about |= {"source": calibration.source, "notes": list(calibration.notes)}
    return about


def _period(table: pd.DataFrame) -> list[str] | None:
    """The first and the last date of the calibration, if the table has them."""
    if "first" not in table or "last" not in table:
        return None
    first = pd.to_datetime(table["first"], errors="coerce", format="ISO8601").min()
    last = pd.to_datetime(table["last"], errors="coerce", format="ISO8601").max()
    if pd.isna(first) or pd.isna(last):
        return None
    return [f"{first:%Y-%m-%d}", f"{last:%Y-%m-%d}"]


def _write_states(atlas: Atlas, region: shapely.Geometry) -> None:
    """The means of the Brazilian states that lie wholly within the region."""
    states = boundaries("states").sort_values("code")
    states = states[states.within(region.buffer(0.01))]
    if len(states):
        means = zonal_means(atlas, states.geometry).drop(columns=["coverage", "flag"])
        means.insert(0, "state", states["code"].to_numpy())
        write_table(means, atlas.path / "states.csv")
