"""Rs on a cube, as a lazy Dataset."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import dask
import dask.array
import numpy as np
import xarray
from dask.graph_manipulation import bind

from geosolar import __version__
from geosolar.arrays import Array
from geosolar.auto import site_features
from geosolar.auto.methods import Method
from geosolar.estimation.cubes.cube import Cube
from geosolar.estimation.cubes.daily_range import flag_lack_of_range
from geosolar.estimation.cubes.flags import FLAGS
from geosolar.estimation.cubes.tiles import RESULTS, Span, estimate_tile, methods_of, tile_totals
from geosolar.estimation.estimator import Estimator
from geosolar.models import days
from geosolar.weather.quality import daily

RADIATION = {
    "rs_est": "daily global radiation, estimated",
    "rs_low": "lower end of the 90% interval",
    "rs_high": "upper end of the 90% interval",
}


def radiation(
    cube: Cube, estimator: Estimator, planes: Mapping[str, Array], wait: bool
) -> xarray.Dataset:
    """`planes` has each cell's layers, `latitude`, `longitude`, `altitude` and place `flag`.

    `auto` needs each cell's mean range over the whole series: a first pass over the cube.
    With `wait` that is done now; otherwise it is part of the graph.
    """
    tmax, tmin = cube.tmax.data, cube.tmin.data
    shipped = dask.delayed(estimator, traverse=False)
    static = dask.array.from_array(np.stack(list(planes.values())), (-1, *tmax.chunks[1:]))
    spans = list(pairwise(np.cumsum([0, *tmax.chunks[0]])))

    def over_tiles(
        function: Any, span: tuple[int, int], reach: int, size: int, dtype: str, *extra: Any
    ) -> Any:
        """Apply `function` to each tile's days in `span`, and `reach` steps to either side."""
        first, last = max(span[0] - reach, 0), min(span[1] + reach, len(tmax))
        calendar = {name: values[first:last] for name, values in cube.calendar.items()}
        kept = slice(span[0] - first, span[1] - first)
        return dask.array.blockwise(
            function, "oyx",
            tmax[first:last].rechunk({0: -1}), "tyx",
            tmin[first:last].rechunk({0: -1}), "tyx",
            static, "kyx",
            shipped, None,
            Span(list(planes), calendar, kept, cube.modelled), None,
            *extra,
            new_axes={"o": size}, concatenate=True, meta=np.empty((0, 0, 0), dtype),
        )  # fmt: skip

    screening_reach = daily.reach(estimator.limits)
    totals = dask.array.zeros((2, *tmax.shape[1:]), chunks=(-1, *tmax.chunks[1:]))
    if estimator.auto:
        parts = [over_tiles(tile_totals, span, screening_reach, 2, "float64") for span in spans]
        totals = dask.array.stack(parts).sum(axis=0)
        if wait:
            totals = dask.array.from_array(totals.compute(), totals.chunks)
        else:  # read the cube again afterwards, rather than hold it in memory meanwhile
            tmax, tmin = bind((tmax, tmin), totals)

    reach = screening_reach + _reach_of_methods(estimator)
    pieces: dict[str, list[Any]] = {name: [] for name in RESULTS}
    for span in spans:
        steps = span[1] - span[0]
        size = len(RESULTS) * steps
        stacked = over_tiles(estimate_tile, span, reach, size, "float32", totals, "syx")
        for position, name in enumerate(RESULTS):
            pieces[name].append(stacked[position * steps : (position + 1) * steps])
    results = {name: dask.array.concatenate(parts) for name, parts in pieces.items()}
    if not cube.from_hours:
        results["flag"] = flag_lack_of_range(results["flag"], cube, wait)
    return as_dataset(results, cube.tmax.dims, cube.tmax.coords, methods_of(estimator))


def _reach_of_methods(estimator: Estimator) -> int:
    """How many days to either side of a day its estimate looks."""
    if any(not (model.range_only or model.name == "hs") for model in estimator.formulas):
        return days.REACH
    return site_features.REACH if estimator.auto else 0


def as_dataset(
    results: dict[str, Any], dims: Any, coords: Any, methods: list[Method]
) -> xarray.Dataset:
    """The results with their CF attributes. `model` numbers the `methods` from 1."""
    variables: dict[str, Any] = {}
    for name, meaning in RADIATION.items():
        attributes = {"long_name": meaning, "units": "MJ m-2 d-1"}
        if name == "rs_est":
            attributes["standard_name"] = "surface_downwelling_shortwave_flux_in_air"
        variables[name] = dims, results[name], attributes

    method_names = ("none", *map(str, methods))
    for name, meanings in (("flag", FLAGS), ("model", method_names)):
        codes = {
            "flag_values": np.arange(len(meanings), dtype="int8"),
            "flag_meanings": " ".join(meanings),
            "long_name": name,
        }
        variables[name] = dims, results[name].astype("int8"), codes

    attrs = {
        "Conventions": "CF-1.10",
        "title": "Daily solar radiation",
        "source": f"geosolar {__version__}",
    }
    dataset = xarray.Dataset(variables, coords, attrs).copy()
    for key, coordinate in dataset.coords.items():
        coordinate.attrs.pop("bounds", None)
        coordinate.encoding = {
            k: v for k, v in coordinate.encoding.items() if k in ("units", "calendar")
        }
        if key in dataset.dims:
            coordinate.encoding["_FillValue"] = None
    for variable in dataset.data_vars.values() if "crs" in dataset.coords else ():
        variable.attrs["grid_mapping"] = "crs"
    return dataset
