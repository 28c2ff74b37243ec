"""The outlines of countries, and of Brazil's states and regions."""

from functools import cache
from typing import Any

import pandas as pd
import shapely
from scipy.sparse.csgraph import connected_components

from geosolar import bundled
from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import some, warn
from geosolar.spatial.geography import OFFSHORE_KM, REGION_STATES, boundaries
from geosolar.spatial.region_names import COUNTRY, MACROREGION, STATE, NamedRegion
from geosolar.spatial.shapes import (
    distance_outside,
    in_one_piece,
    length_km,
    polygons_of,
    shape_near,
)

#: Wider than the sea between the halves of Malaysia, and narrower than the way to Alaska.
_OVERSEAS_KM = 700.0
#: In region_parts.csv, `drawn_as` is a country's code, or empty for land without one, or this.
_NOT_DRAWN = "box"


def whole_shape(region: NamedRegion) -> shapely.Geometry:
    """With all its overseas parts. Empty if it is too small for the bundled boundaries."""
    states = boundaries("states").set_index("code").geometry
    if region.kind == STATE:
        return states[region.code]
    if region.kind == MACROREGION:
        return states[REGION_STATES[region.code].split()].union_all()

    drawn = states.to_numpy() if region.code == "BRA" else _drawn_as(region.code)
    return shapely.union_all([*drawn, *_listed_parts(region.code)])


def shape_to_map(region: NamedRegion, latitude: Array, longitude: Array) -> shapely.Geometry:
    """Without a country's far overseas parts, unless a station is there. Those are told."""
    shape = whole_shape(region)
    if shape.is_empty:
        raise InputError(
            f"{argument('region', region.name)}: too small for the bundled boundaries. Give "
            "W,S,E,N in degrees or a vector file, or no region for the land around the stations.",
            remedy={"region": None},
        )
    if region.kind != COUNTRY:
        return shape

    mainland, *overseas = groups_of_land(in_one_piece(shape), region.code)
    kept = [mainland]
    left_out: list[shapely.Geometry] = []
    for part in overseas:
        has_station = (distance_outside(part, latitude, longitude) <= OFFSHORE_KM).any()
        (kept if has_station else left_out).append(part)
    if left_out:
        names = dict.fromkeys(map(_describe, left_out))
        warn(
            f"Left out the far parts of {region.name} that have no station: {some(names)}. "
            "To map one, give W,S,E,N or a vector file."
        )
    return shapely.union_all(kept)


def country_of(polygon: shapely.Geometry, drawn_as: str) -> str:
    """The code of land that the boundaries give to `drawn_as`: French Guiana's, not France's."""
    for row in _territories(drawn_as):
        if row.box.contains(polygon):
            return str(row.code)
    return drawn_as


@cache
def _territories(drawn_as: str) -> list[Any]:
    table = _parts_table()
    return [row for row in table.itertuples() if row.code and row.drawn_as == drawn_as]


def _drawn_as(code: str) -> Array:
    countries = boundaries("countries")
    return polygons_of(countries.geometry[countries["code"].fillna("") == code].to_numpy())


@cache
def _parts_table() -> pd.DataFrame:
    """Land that the boundaries do not tell apart, by `name`, with a `box` around it.

    `code` is the region that it is added to, if any.
    """
    table = pd.read_csv(bundled.DATA / "region_parts.csv", keep_default_na=False)
    return table.assign(box=shapely.box(*table[["west", "south", "east", "north"]].to_numpy().T))


def _listed_parts(code: str) -> list[shapely.Geometry]:
    table = _parts_table()
    parts = []
    for row in table[table["code"] == code].itertuples():
        if row.drawn_as == _NOT_DRAWN:
            parts.append(row.box)
        else:
            polygons = _drawn_as(row.drawn_as)
            parts.extend(polygons[shapely.within(polygons, row.box)])
    return parts


def groups_of_land(shape: shapely.Geometry, code: str) -> list[shapely.Geometry]:
    """A country's polygons that short crossings link, group by group, the largest first."""
    polygons = polygons_of(shape)
    outlines = shapely.simplify(polygons, 0.1)
    crossings = shapely.shortest_line(outlines[:, None], outlines[None, :])
    linked = length_km(crossings.ravel()).reshape(crossings.shape) <= _OVERSEAS_KM

    # A territory with a code of its own is apart even if it is near, as Svalbard is to Norway.
    table = _parts_table()
    territories = table["box"][(table["code"] != "") & (table["drawn_as"] == code)]
    apart = shapely.intersects(polygons, shapely.union_all(territories.to_numpy()))
    linked &= apart[:, None] == apart[None, :]

    count, group = connected_components(linked, directed=False)
    groups = [shapely.union_all(polygons[group == number]) for number in range(count)]
    return sorted(groups, key=lambda land: -land.area)


def _describe(land: shapely.Geometry) -> str:
    """By the territories in it, or else by its position."""
    land, table = shape_near(land, 0), _parts_table()
    names = table["name"][shapely.intersects(land, table["box"].to_numpy())]
    if len(names):
        return ", ".join(names)
    point = land.representative_point()
    north, east = "N" if point.y >= 0 else "S", "E" if point.x >= 0 else "W"
    return f"the land around {abs(point.y):.0f}°{north} {abs(point.x):.0f}°{east}"
