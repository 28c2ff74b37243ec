"""Rs on a cube, as a lazy Dataset. Each chunk goes through the same code as a table."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import dask
import dask.array
import numpy as np
import xarray
from dask.graph_manipulation import bind

from geosolar import __version__
from geosolar.arrays import Array, blocks
from geosolar.auto import features
from geosolar.auto.methods import SITE_METHODS
from geosolar.estimation.cubes.cube import Cube
from geosolar.estimation.estimator import Estimator
from geosolar.models import Days, days
from geosolar.physics import extraterrestrial

FLAGS = (
    "ok",
    "nearest_cell",
    "outside_atlas",
    "missing_temperature",
    "temperature_out_of_range",
    "tmax_below_tmin",
    "model_undefined",
)
RADIATION = {
    "rs_est": "daily global radiation, estimated",
    "rs_low": "lower end of the 90% interval",
    "rs_high": "upper end of the 90% interval",
}
_ROWS_AT_ONCE = 30_000


def radiation(
    cube: Cube, estimator: Estimator, planes: Mapping[str, Array], wait: bool
) -> xarray.Dataset:
    """`planes` has each cell's layers, `latitude`, `longitude`, `altitude` and place `flag`.

    `auto` needs each cell's mean range over the whole series: a first pass over the cube.
    With `wait` that is done now; otherwise it is part of the graph.
    """
    tmax, tmin = cube.tmax.data, cube.tmin.data
    names, shipped = list(planes), dask.delayed(estimator, traverse=False)
    stack = np.stack([planes[name] for name in names])
    static = dask.array.from_array(stack, (-1, *tmax.chunks[1:]))
    spans = np.cumsum([0, *tmax.chunks[0]])

    def over(function: Any, start: int, stop: int, size: int, dtype: str, *extra: Any) -> Any:
        """A function of the days from `start` to `stop`, applied to each tile."""
        calendar = {name: values[start:stop] for name, values in cube.calendar.items()}
        temperatures = [array[start:stop].rechunk({0: -1}) for array in (tmax, tmin)]
        return dask.array.blockwise(
            function, "oyx", temperatures[0], "tyx", temperatures[1], "tyx", static, "kyx",
            shipped, None, _Shared(names, calendar), None, *extra,
            new_axes={"o": size}, concatenate=True, meta=np.empty((0, 0, 0), dtype),
        )  # fmt: skip

    totals = dask.array.zeros((2, *tmax.shape[1:]), chunks=(-1, *tmax.chunks[1:]))
    if estimator.auto:
        parts = [over(_totals, a, b, 2, "float64") for a, b in pairwise(spans)]
        totals = dask.array.stack(parts).sum(axis=0)
        if wait:
            totals = dask.array.from_array(totals.compute(), totals.chunks)
        else:  # read the cube again afterwards, rather than hold it in memory meanwhile
            tmax, tmin = bind((tmax, tmin), totals)

    reach = _reach(estimator)
    pieces = []
    for start, stop in pairwise(spans):
        first, last = max(start - reach, 0), min(stop + reach, spans[-1])
        kept = slice(start - first, stop - first)
        pieces.append(
            over(_estimate, first, last, 5 * (stop - start), "float32", totals, "syx", kept, None)
        )
    results = [
        dask.array.concatenate(
            [piece[i * (n := len(piece) // 5) : (i + 1) * n] for piece in pieces]
        )
        for i in range(5)
    ]
    return _dataset(cube, estimator, results)


class _Shared:
    """What every tile of one span of days needs; opaque, so that Dask passes it on as it is."""

    def __init__(self, names: list[str], calendar: dict[str, Array]):
        self.names, self.calendar = names, calendar


def _reach(estimator: Estimator) -> int:
    if any(not (model.range_only or model.name == "hs") for model in estimator.formulas):
        return days.REACH
    return features.REACH if estimator.auto else 0


def _methods(estimator: Estimator) -> list[str]:
    spans = [name for name in SITE_METHODS if "+" not in name] if estimator.auto else []
    return ["none", *spans, *(model.name for model in estimator.formulas)]


def _series(
    tmax: Array, tmin: Array, layers: Mapping[str, Array], shared: _Shared
) -> Iterator[tuple[Array, Days]]:
    """A tile's cells that can be served, a few at a time, each as a station."""
    count = len(tmax)
    tmax, tmin = tmax.reshape(count, -1), tmin.reshape(count, -1)
    served = np.flatnonzero(
        (layers["flag"] != FLAGS.index("outside_atlas")) & ~np.isnan(tmax).all(axis=0)
    )
    for part in blocks(len(served), max(_ROWS_AT_ONCE // count, 1)):
        cells = served[part]
        columns = {name: np.tile(values, len(cells)) for name, values in shared.calendar.items()}
        columns |= {
            name: layers[name][cells].repeat(count)
            for name in ("latitude", "longitude", "altitude")
        }
        columns |= {
            "tmax": tmax[:, cells].T.ravel().astype(float),
            "tmin": tmin[:, cells].T.ravel().astype(float),
        }
        ra = extraterrestrial(layers["latitude"][cells, None], shared.calendar["doy"])
        yield (
            cells,
            Days(columns | {"series": np.arange(len(cells)).repeat(count), "ra": ra.ravel()}),
        )


def _totals(
    tmax: Array, tmin: Array, static: Array, estimator: Estimator, shared: _Shared
) -> Array:
    layers = dict(zip(shared.names, static.reshape(len(static), -1), strict=True))
    totals = np.zeros((2, static[0].size))
    for cells, rows in _series(tmax, tmin, layers, shared):
        totals[:, cells] = features.site_totals(rows, estimator.ranges(layers, cells[rows.series]))
    return totals.reshape(2, *static.shape[1:])


def _estimate(
    tmax: Array,
    tmin: Array,
    static: Array,
    estimator: Estimator,
    shared: _Shared,
    totals: Array,
    kept: slice,
) -> Array:
    """Rs, its two ends, the flag and the method, stacked along the time axis."""
    layers = dict(zip(shared.names, static.reshape(len(static), -1), strict=True))
    result = np.full((5, kept.stop - kept.start, static[0].size), np.nan, dtype=np.float32)
    result[3], result[4] = layers["flag"], 0
    result[3][:, layers["flag"] != FLAGS.index("outside_atlas")] = FLAGS.index(
        "missing_temperature"
    )
    for cells, rows in _series(tmax, tmin, layers, shared):
        estimates = estimator.run(rows, layers, cells[rows.series], totals.reshape(2, -1)[:, cells])
        rs = estimates.radiation(rows.ra)
        raw = rows.raw("tmax") + rows.raw("tmin")
        faults = [np.isnan(raw), np.isnan(rows.tmean), np.isnan(rows.dt), np.isnan(rs[0])]
        flag = np.select(faults, range(3, 7), layers["flag"][cells[rows.series]])
        method = np.zeros(len(rows))
        for code, name in enumerate(_methods(estimator)[1:], 1):
            method[estimates.method == name] = code
        for plane, values in zip(result, (*rs, flag, method), strict=True):
            plane[:, cells] = values.reshape(len(cells), -1)[:, kept].T
    return result.reshape(-1, *static.shape[1:])


def _dataset(cube: Cube, estimator: Estimator, results: list[Any]) -> xarray.Dataset:
    variables: dict[str, Any] = {}
    for (name, meaning), values in zip(RADIATION.items(), results, strict=False):
        variables[name] = cube.tmax.dims, values, {"long_name": meaning, "units": "MJ m-2 d-1"}
    variables["rs_est"][2]["standard_name"] = "surface_downwelling_shortwave_flux_in_air"
    for name, meanings, values in (
        ("flag", FLAGS, results[3]),
        ("model", _methods(estimator), results[4]),
    ):
        codes = {
            "flag_values": np.arange(len(meanings), dtype="int8"),
            "flag_meanings": " ".join(meanings),
        }
        variables[name] = cube.tmax.dims, values.astype("int8"), codes | {"long_name": name}
    attrs = {
        "Conventions": "CF-1.10",
        "title": "Daily solar radiation",
        "source": f"geosolar {__version__}",
    }
    dataset = xarray.Dataset(variables, cube.tmax.coords, attrs).copy()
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
