"""Rs on a cube, as a lazy Dataset."""

import uuid
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import pairwise
from operator import getitem
from typing import Any

import dask.array
import numpy as np
import xarray
from dask.graph_manipulation import bind
from dask.highlevelgraph import HighLevelGraph, MaterializedLayer

from geosolar import __version__
from geosolar.arrays import Array
from geosolar.auto import site_features
from geosolar.auto.methods import Method
from geosolar.cubes.chunks import each_chunk, in_memory, regions_of
from geosolar.cubes.cube import Cube
from geosolar.cubes.parcel import Parcel
from geosolar.cubes.tiles import (
    FLAGS,
    NO_RANGE,
    RESULTS,
    Span,
    estimate_tile,
    is_outside,
    methods_of,
    tile_outside,
    tile_totals,
)
from geosolar.estimation.caveats import MODELLED_WEATHER
from geosolar.estimation.estimator import Estimator
from geosolar.models import days
from geosolar.weather.quality import daily

RADIATION = {
    "rs_est": "daily global radiation, estimated",
    "rs_low": "lower end of the 90% interval",
    "rs_high": "upper end of the 90% interval",
}

_DAYS_SAMPLED = 30
#: °C. On land, some cell's mean daily range is wider than this.
_LEAST_RANGE = 2.0
#: °C. A morning's hour can warm by nearly this much.
_LEAST_RANGE_OF_ONE_HOUR = 5.0


def radiation(
    cube: Cube, estimator: Estimator, planes: Mapping[str, Array], at_once: int | None
) -> xarray.Dataset:
    """`planes` has each cell's layers, `latitude`, `longitude`, `altitude` and place `flag`.

    `auto` needs each cell's mean range over the whole series: a first pass over the cube. That is
    done now, `at_once` chunks at a time; with None it is part of the graph.
    """
    tiles = _Tiles(cube.tmax.data.chunks, estimator, planes)
    screening_reach = daily.reach(estimator.limits)

    totals, again = [], cube
    if estimator.auto:
        totals = [_totals(tiles, tiles.inputs(cube, screening_reach), at_once)]
        if at_once is None:
            again = _read_after(cube, totals[0])

    inputs = tiles.inputs(again, screening_reach + _reach_of_methods(estimator))
    inputs = [(span, arrays + totals) for span, arrays in inputs]
    name, graph = tiles.graph(estimate_tile, tile_outside, inputs)
    results = {key: _one_result(name, graph, key, tiles.chunks) for key in RESULTS}
    if not cube.from_hours:
        results["flag"] = flag_lack_of_range(results["flag"], cube, at_once)
    return as_dataset(results, cube.tmax.dims, cube.tmax.coords, methods_of(estimator))


#: For each span of days: the span, and lazy arrays with one chunk for each tile.
_Inputs = list[tuple[Span, list[dask.array.Array]]]


class _Tiles:
    """Makes a task for each chunk of a cube. A tile that is off the atlas is never read."""

    def __init__(self, chunks: Any, estimator: Estimator, planes: Mapping[str, Array]):
        self.chunks, self._estimator = chunks, Parcel(estimator)
        self._names, self._planes = list(planes), np.stack(list(planes.values()))
        self._is_outside = is_outside(planes)

    def inputs(self, cube: Cube, reach: int) -> _Inputs:
        """Tmax and Tmin in each span, and `reach` steps to either side of it."""
        inputs = []
        for start, stop in pairwise(np.cumsum([0, *self.chunks[0]]).tolist()):
            steps = slice(max(start - reach, 0), min(stop + reach, len(cube.tmax)))
            calendar = {name: values[steps] for name, values in cube.calendar.items()}
            kept = slice(start - steps.start, stop - steps.start)
            inputs.append((Span(self._names, calendar, kept, cube.modelled), cube.during(steps)))
        return inputs

    def graph(
        self, on_atlas: Callable[..., Any], off_atlas: Callable[..., Any], inputs: _Inputs
    ) -> tuple[str, HighLevelGraph]:
        """The tasks' name and their graph.

        `on_atlas` takes a tile's planes, the estimator, the span and the tile of each input.
        `off_atlas` takes the chunk's shape.
        """
        name = f"{on_atlas.__name__}-{uuid.uuid4().hex}"
        tasks: dict[Any, Any] = {}
        for (time, y, x), region in regions_of(self.chunks).items():
            span, arrays = inputs[time]
            _, rows, columns = region
            if self._is_outside[rows, columns].all():
                shape = tuple(part.stop - part.start for part in region)
                tasks[name, time, y, x] = (partial(off_atlas, shape),)
            else:
                planes = self._planes[:, rows, columns]
                work = partial(_on_tile, on_atlas, planes, self._estimator, span)
                tasks[name, time, y, x] = (work, *((array.name, 0, y, x) for array in arrays))
        needed: list[Any] = [array for _, arrays in inputs for array in arrays]
        return name, HighLevelGraph.from_collections(name, tasks, needed)


def _on_tile(function: Callable[..., Any], planes: Array, estimator: Parcel, *others: Any) -> Any:
    return function(planes, estimator.contents(), *others)


def _totals(tiles: _Tiles, inputs: _Inputs, at_once: int | None) -> dask.array.Array:
    """2 × y × x: the sum of `tile_totals` over the spans."""
    spans, rows, columns = tiles.chunks
    name, graph = tiles.graph(tile_totals, _no_totals, inputs)
    by_span = dask.array.Array(graph, name, ((2,) * len(spans), rows, columns), float)
    if at_once is None:
        parts = [by_span[start : start + 2] for start in range(0, len(by_span), 2)]
        return dask.array.stack(parts).sum(axis=0)

    totals = np.zeros((2, sum(rows), sum(columns)))
    for (_, y, x), chunk in each_chunk({"totals": by_span}, at_once, "Finding the mean ranges"):
        totals[:, y, x] += chunk["totals"]
    return dask.array.from_array(totals, (-1, rows, columns))


def _read_after(cube: Cube, first: dask.array.Array) -> Cube:
    """The cube, to be read anew once `first` is computed, and not held in memory meanwhile."""
    if cube.on_disk or not (_can_bind(cube.tmax.data) and _can_bind(cube.tmin.data)):
        return cube  # files are read anew by each pass anyway
    tmax, tmin = bind((cube.tmax.data, cube.tmin.data), first)
    return replace(cube, tmax=cube.tmax.copy(data=tmax), tmin=cube.tmin.copy(data=tmin))


def _can_bind(array: dask.array.Array) -> bool:
    """`bind` loses the links of tasks that are objects, such as those of a rechunk or a slice."""
    listed = [layer for layer in array.dask.layers.values() if isinstance(layer, MaterializedLayer)]
    return not any(getattr(task, "dependencies", ()) for layer in listed for task in layer.values())


def _no_totals(shape: tuple[int, ...]) -> Array:
    return np.zeros((2, *shape[1:]))


def _one_result(source: str, graph: HighLevelGraph, key: str, chunks: Any) -> dask.array.Array:
    """One of RESULTS, from the tasks named `source`, each of which gives them all."""
    name = f"{key}-{uuid.uuid4().hex}"
    tasks = {(name, *at): (getitem, (source, *at), key) for at in regions_of(chunks)}
    layers: dict[str, Any] = {**graph.layers, name: tasks}
    dependencies = {**graph.dependencies, name: {source}}
    return dask.array.Array(HighLevelGraph(layers, dependencies), name, chunks, RESULTS[key])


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


def flag_lack_of_range(flag: Any, cube: Cube, at_once: int | None) -> Any:
    """The lazy `flag`, with NO_RANGE for every sound day if no cell has a daily range.

    The first days are the sample. They are read now, `at_once` chunks at a time; with None, they
    are read with the result.
    """
    tmax, tmin = cube.during(slice(0, min(_DAYS_SAMPLED, len(cube.tmax))))
    means = dask.array.map_blocks(_mean_range, tmax, tmin, drop_axis=0, meta=np.empty((0, 0)))
    if at_once is not None:
        means = in_memory(means, at_once, "Checking the first days")
    least = _LEAST_RANGE_OF_ONE_HOUR if _looks_like_one_hour(cube) else _LEAST_RANGE
    widest = means.max()
    lacks_range = (widest >= 0) & (widest < least)
    if at_once is not None and not lacks_range:
        return flag

    is_sound = (flag <= FLAGS.index("nearest_cell")) | (flag == FLAGS.index(MODELLED_WEATHER))
    return dask.array.where(is_sound & lacks_range, FLAGS.index(NO_RANGE), flag)


def _mean_range(tmax: Array, tmin: Array) -> Array:
    """y × x from t × y × x; −1 for a cell that has no range on any day."""
    ranges = tmax.astype(float) - tmin
    known = ranges >= 0
    means = np.where(known, ranges, 0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
    return np.where(known.any(axis=0), means, -1)


def _looks_like_one_hour(cube: Cube) -> bool:
    """ERA5's hourly extremes, at a whole hour. Its daily statistics are stamped at midnight."""
    time = cube.tmax[cube.tmax.dims[0]].dt
    return cube.tmax.name == "mx2t" and bool(((time.hour > 0) & (time.minute == 0)).all())
