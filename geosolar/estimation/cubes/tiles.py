"""Rs on one tile of a cube. Each cell goes through the same code as a station of a table."""

from collections.abc import Iterator

import numpy as np

from geosolar.arrays import Array, blocks
from geosolar.auto.methods import SITE_METHODS, Method
from geosolar.estimation.cubes.flags import FLAGS
from geosolar.estimation.edges import MODELLED_WEATHER, WIDER_IF_MODELLED
from geosolar.estimation.estimator import Estimator, Flags, Layers
from geosolar.models import Days
from geosolar.physics import extraterrestrial

#: What `estimate_tile` gives, in order.
RESULTS = ("rs_est", "rs_low", "rs_high", "flag", "model")
_ROWS_AT_ONCE = 30_000


class Span:
    """What every tile of one span of days needs. Not a dataclass, which Dask would take apart."""

    def __init__(self, names: list[str], calendar: dict[str, Array], kept: slice, modelled: bool):
        #: The names of the planes that are constant in time.
        self.names = names
        #: `day`, `doy`, `month` and `year` for each step of the tiles.
        self.calendar = calendar
        #: The steps that are wanted. The others are there to be seen by those.
        self.kept = kept
        #: Whether the temperatures are those of a reanalysis.
        self.modelled = modelled

    def layers(self, planes: Array) -> Layers:
        return dict(zip(self.names, planes.reshape(len(planes), -1), strict=True))


def methods_of(estimator: Estimator) -> list[Method]:
    """The methods that a cube can get. The `model` variable numbers them from 1."""
    from_temperatures = [method for method in SITE_METHODS if not method.optional_inputs]
    formulas = [Method(formula=model.name) for model in estimator.formulas]
    return [*from_temperatures, *formulas] if estimator.auto else formulas


def tile_totals(tmax: Array, tmin: Array, planes: Array, estimator: Estimator, span: Span) -> Array:
    """2 × y × x: each cell's `Estimator.totals` over the span. The temperatures are t × y × x."""
    layers = span.layers(planes)
    is_kept = np.zeros(len(tmax), dtype=bool)
    is_kept[span.kept] = True

    totals = np.zeros((2, planes[0].size))
    for cells, days in _as_stations(tmax, tmin, layers, span):
        counted = np.tile(is_kept, len(cells))
        totals[:, cells] = estimator.totals(days, layers, cells[days.series], counted)
    return totals.reshape(2, *planes.shape[1:])


def estimate_tile(
    tmax: Array, tmin: Array, planes: Array, estimator: Estimator, span: Span, totals: Array
) -> Array:
    """Each of RESULTS for the span's kept days, one after another along the time axis."""
    layers = span.layers(planes)
    shape = (span.kept.stop - span.kept.start, planes[0].size)
    stacked = np.full((len(RESULTS), *shape), np.nan, dtype=np.float32)
    results = dict(zip(RESULTS, stacked, strict=True))

    outside = layers["flag"] == FLAGS.index("outside_atlas")
    results["flag"][:] = np.where(outside, layers["flag"], FLAGS.index("missing_temperature"))
    results["model"][:] = 0

    known_methods = methods_of(estimator)
    for cells, days in _as_stations(tmax, tmin, layers, span):
        site = cells[days.series]
        estimates, noted = estimator.run(days, layers, site, totals.reshape(2, -1)[:, cells])
        if span.modelled:
            estimates.values[:, 1:] *= WIDER_IF_MODELLED
        rs, low, high = estimates.radiation(days.ra)
        flag = _flag_numbers(days, rs, noted, layers["flag"][site])
        if span.modelled:
            flag[flag == FLAGS.index("ok")] = FLAGS.index(MODELLED_WEATHER)
        numbers = [known_methods.index(method) + 1 for method in estimates.methods]
        model = np.array([*numbers, 0])[estimates.method_index]

        for name, values in zip(RESULTS, (rs, low, high, flag, model), strict=True):
            results[name][:, cells] = values.reshape(len(cells), -1)[:, span.kept].T
    return stacked.reshape(-1, *planes.shape[1:])


def _flag_numbers(days: Days, rs: Array, noted: Flags, of_place: Array) -> Array:
    flags = {
        "missing_temperature": np.isnan(days.raw("tmax") + days.raw("tmin")),
        "temperature_out_of_range": np.isnan(days.tmean),
        "tmax_below_tmin": np.isnan(days.dt),
        "model_undefined": np.isnan(rs),
    } | noted
    return np.select(list(flags.values()), list(map(FLAGS.index, flags)), of_place)


def _as_stations(
    tmax: Array, tmin: Array, layers: Layers, span: Span
) -> Iterator[tuple[Array, Days]]:
    """The cells that can be served, a few at a time, with their days one cell after another."""
    steps = len(tmax)
    tmax, tmin = tmax.reshape(steps, -1), tmin.reshape(steps, -1)
    inside = layers["flag"] != FLAGS.index("outside_atlas")
    served = np.flatnonzero(inside & ~np.isnan(tmax).all(axis=0))

    for part in blocks(len(served), max(_ROWS_AT_ONCE // steps, 1)):
        cells = served[part]
        columns = {name: np.tile(values, len(cells)) for name, values in span.calendar.items()}
        for name in ("latitude", "longitude", "altitude"):
            columns[name] = layers[name][cells].repeat(steps)
        columns["tmax"] = tmax[:, cells].T.ravel().astype(float)
        columns["tmin"] = tmin[:, cells].T.ravel().astype(float)
        columns["series"] = np.arange(len(cells)).repeat(steps)
        ra = extraterrestrial(layers["latitude"][cells, None], span.calendar["doy"])
        yield cells, Days(columns | {"ra": ra.ravel()})
