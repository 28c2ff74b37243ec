"""The lands around a region, with their names, and the locator's map. All in degrees."""

from dataclasses import dataclass

import numpy as np
import shapely

from geosolar.arrays import Array
from geosolar.export.map_parts import Locator, Neighbour
from geosolar.spatial.geography import boundaries
from geosolar.spatial.named_shapes import country_of
from geosolar.spatial.region_names import COUNTRY, STATE, names_of
from geosolar.spatial.shapes import polygons_of, shape_near, within_view

_BRAZIL = "BRA"
#: The locator of a part of Brazil shows this: west, south, east and north.
_AROUND_BRAZIL = (-75.5, -35.5, -32.0, 7.0)
#: Any other is this many times as wide as the region, and at least these degrees of latitude tall.
_LOCATOR_ZOOM, _LOCATOR_LEAST = 2.1, 26.0
#: With a smaller share of land than this, a locator would show nothing that a reader knows.
_LEAST_LAND = 0.06


@dataclass
class Land:
    """What is seen of one country, or of one of Brazil's states."""

    kind: str
    code: str
    polygons: Array


def lands_within(view: shapely.Geometry, detail: float) -> list[Land]:
    """The countries, with Brazil as its states, cut to `view`. `detail` is the least kept."""
    found: dict[tuple[str, str], list[shapely.Geometry]] = {}
    for kind, layer in ((COUNTRY, "countries"), (STATE, "states")):
        table = boundaries(layer)
        table = table.iloc[np.sort(table.sindex.query(shape_near(view, 0)))]
        for code, shape in zip(table["code"].fillna(""), table.geometry, strict=True):
            if code != _BRAZIL:
                for polygon in within_view(np.array([shape]), view):
                    own_code = country_of(polygon, code) if kind == COUNTRY else code
                    found.setdefault((kind, own_code), []).append(polygon)
    return [Land(*key, shapely.simplify(polygons, detail)) for key, polygons in found.items()]


def is_in_brazil(region: shapely.Geometry) -> bool:
    """Whether a tenth of the region, or more, is Brazil's."""
    states = boundaries("states")
    near = states.geometry.to_numpy()[states.sindex.query(region)]
    rough = shapely.make_valid(region.simplify(np.sqrt(region.area) / 50))
    return bool(shapely.area(shapely.intersection(near, rough)).sum() > 0.1 * rough.area)


def neighbours_of(
    lands: list[Land], in_brazil: bool, lang: str
) -> tuple[list[Neighbour], list[int]]:
    """The neighbours, and which of them each land is. Seen from abroad, Brazil is one."""
    keys = [
        (COUNTRY, _BRAZIL) if land.kind == STATE and not in_brazil else (land.kind, land.code)
        for land in lands
    ]
    distinct = list(dict.fromkeys(keys))
    neighbours = [Neighbour(_spellings(*key, lang), key[0] == STATE) for key in distinct]
    return neighbours, [distinct.index(key) for key in keys]


def _spellings(kind: str, code: str, lang: str) -> list[str]:
    """On one line, on two, and for a state as its code."""
    name = names_of(kind, code).get(lang)
    if not name:
        return []
    spellings = [name]
    if spaces := [at for at, letter in enumerate(name) if letter == " "]:
        at = min(spaces, key=lambda at: abs(at - len(name) / 2))
        spellings.append(f"{name[:at]}\n{name[at + 1 :]}")
    return [*spellings, code] if kind == STATE else spellings


def locator_of(region: shapely.Geometry, in_brazil: bool) -> Locator:
    """Brazil and its states for a part of Brazil, and otherwise the countries around."""
    view = shapely.box(*_AROUND_BRAZIL)
    if in_brazil and view.contains(region.envelope) and region.envelope.area < view.area / 2:
        land = within_view(boundaries("states").geometry.to_numpy(), view)
    else:
        view, land = _countries_around(region)

    west, south, east, north = view.bounds
    detail = (north - south) / 250

    def rings(polygons: Array) -> list[Array]:
        outer = shapely.get_exterior_ring(shapely.simplify(polygons, detail))
        size = np.array([east - west, north - south])
        return [(shapely.get_coordinates(ring) - (west, south)) / size for ring in outer]

    return Locator(rings(land[shapely.area(land) > detail**2]), rings(polygons_of(region)))


def _countries_around(region: shapely.Geometry) -> tuple[shapely.Geometry, Array]:
    """A view, square on the ground if it can be, and its land. At sea, it reaches to a coast."""
    west, south, east, north = region.bounds
    longitude, latitude = (west + east) / 2, (south + north) / 2
    squeeze = max(np.cos(np.radians(latitude)), 0.3)
    side = max(_LOCATOR_ZOOM * max((east - west) * squeeze, north - south), _LOCATOR_LEAST)
    while True:
        side = min(side, 180)
        half_width = min(max(side / squeeze, 1.1 * (east - west)) / 2, 180)
        bottom = float(np.clip(latitude - side / 2, -90, 90 - side))
        view = shapely.box(longitude - half_width, bottom, longitude + half_width, bottom + side)
        land = within_view(boundaries("countries").geometry.to_numpy(), view)
        if side == 180 or shapely.area(land).sum() >= _LEAST_LAND * view.area:
            return view, land
        side *= 1.5
