"""A cube's map projection, which CF keeps in the variable that `grid_mapping` names."""

import json
import re
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pyproj
import xarray

from geosolar.arrays import Array
from geosolar.feedback import warn
from geosolar.files.spelling import as_meant
from geosolar.spatial.sphere import chord_to_km, unit_vectors
from geosolar.weather.readers.netcdf import AXES, is_axis

_WKT = ("crs_wkt", "spatial_ref")
_METRES_IN = {"km|kilomet(er|re)s?": 1000.0, "m|met(er|re)s?": 1.0}
_OFFSETS = ("false_easting", "false_northing")
#: A false easting or northing above this is not in km, whatever the axes are in.
_ROUND_THE_EARTH_KM = 40_000


@dataclass(frozen=True)
class Projection:
    crs: pyproj.CRS
    #: The dimensions of the rows and of the columns.
    y: Hashable
    x: Hashable
    #: How many of the CRS's units one of the axes' is: 1000 for axes in km.
    scale: float

    def in_crs_units(self, axis: xarray.DataArray) -> Array:
        return as_meant(axis.to_numpy()) * self.scale

    def degrees(self, dataset: xarray.Dataset) -> tuple[Array, Array]:
        """The latitude and longitude of every cell, as y × x."""
        x, y = np.meshgrid(self.in_crs_units(dataset[self.x]), self.in_crs_units(dataset[self.y]))
        transformer = pyproj.Transformer.from_crs(self.crs, self.crs.geodetic_crs, always_xy=True)
        longitude, latitude = transformer.transform(x, y)
        return latitude, longitude


def mapping_in(dataset: xarray.Dataset) -> Hashable | None:
    """The name of the coordinate that describes the CRS."""
    for name, coordinate in dataset.coords.items():
        if not coordinate.ndim and {"grid_mapping_name", *_WKT} & coordinate.attrs.keys():
            return name
    return None


def projection_of(dataset: xarray.Dataset) -> Projection | None:
    """None unless the dataset has a projected CRS that can be understood, and axes in it."""
    name = mapping_in(dataset)
    y, x = _axis(dataset, "y", "northing"), _axis(dataset, "x", "easting")
    if name is None or y is None or x is None:
        return None

    units = str(dataset[x].attrs.get("units", "")).strip().lower()
    metres = next((n for spelling, n in _METRES_IN.items() if re.fullmatch(spelling, units)), None)
    parameters = dict(dataset[name].attrs)
    try:
        # CF has these in the unit of the axes, and pyproj in metres.
        if all(abs(float(parameters.get(key, 0))) < _ROUND_THE_EARTH_KM for key in _OFFSETS):
            parameters |= {key: float(parameters.get(key, 0)) * (metres or 1) for key in _OFFSETS}
        crs = _crs_of(json.dumps({key: np.asarray(v).tolist() for key, v in parameters.items()}))
    except (pyproj.exceptions.CRSError, KeyError, TypeError, ValueError):
        return None
    if not crs.is_projected:
        return None
    return Projection(crs, y, x, metres / crs.axis_info[0].unit_conversion_factor if metres else 1)


@cache
def _crs_of(parameters: str) -> pyproj.CRS:
    """From CF's attributes as JSON. PROJ searches its database, and each file has the same."""
    return pyproj.CRS.from_cf(json.loads(parameters))


def _axis(dataset: xarray.Dataset, letter: str, word: str) -> Hashable | None:
    for name in dataset.indexes:
        attributes = dataset[name].attrs
        if any(is_axis(axis, name, attributes) for axis in AXES):
            continue
        if (
            attributes.get("standard_name") == f"projection_{letter}_coordinate"
            or attributes.get("axis") == letter.upper()
            or str(name).lower() in (letter, word)
        ):
            return name
    return None


def with_projection(dataset: xarray.Dataset, label: str) -> xarray.Dataset:
    """With its grid mapping as a coordinate, which then goes wherever the variables go.

    A projected cube without latitude and longitude gets them. `label` names it in messages.
    """
    named = (
        (variable.attrs | variable.encoding).get("grid_mapping") for variable in dataset.values()
    )
    name = next((name for name in named if name in dataset.variables), mapping_in(dataset))
    if name is None:
        return dataset
    attributes = {k: v for k, v in dataset[name].attrs.items() if not k.startswith("_")}
    dataset = dataset.drop_vars([name]).assign_coords({name: ((), np.int32(0), attributes)})

    projection = projection_of(dataset)
    if projection is None:
        return dataset
    if projection.scale == 1:  # beside axes in km, a description in metres would mislead
        dataset[name].attrs.setdefault("crs_wkt", projection.crs.to_wkt())

    dims = projection.y, projection.x
    given = {
        axis: key
        for axis in AXES
        for key, variable in dataset.variables.items()
        if is_axis(axis, key, variable.attrs) and set(variable.dims) == set(dims)
    }
    if len(given) == len(AXES):
        stated = {key: dataset[key].variable.transpose(*dims) for key in given.values()}
        dataset = dataset.assign_coords(stated)
        _warn_if_elsewhere(dataset, projection, list(stated), label)
        return dataset

    computed: dict[str, Any] = {}
    for (axis, (_, units)), degrees in zip(AXES.items(), projection.degrees(dataset), strict=True):
        computed[axis] = dims, degrees, {"units": units}
    return dataset.assign_coords(computed)


def _warn_if_elsewhere(
    dataset: xarray.Dataset, projection: Projection, names: list[Hashable], label: str
) -> None:
    """Hold the corners' latitude and longitude, which have these `names`, to the projection."""
    corners = dataset[names].isel({projection.y: [0, -1], projection.x: [0, -1]})
    stated = unit_vectors(*(corners[name].to_numpy().astype(float).ravel() for name in names))
    projected = unit_vectors(*(degrees.ravel() for degrees in projection.degrees(corners)))
    km = chord_to_km(np.linalg.norm(stated - projected, axis=1))

    cell = np.abs(np.diff(projection.in_crs_units(dataset[projection.x]))).max(initial=0)
    cell_km = cell * projection.crs.axis_info[0].unit_conversion_factor / 1000
    if (km > max(cell_km, 1)).any():
        warn(
            f"{label}: its grid_mapping puts cells up to {np.nanmax(km):,.0f} km from their own "
            "latitude and longitude. Rs is that of the latter, but a GIS will draw it by the "
            "former: check the grid_mapping, and the units of x and y."
        )
