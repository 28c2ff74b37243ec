"""The area that an atlas covers, as a shape in longitude and latitude.

Its west lies within ±180°. Where it crosses 180°, its east runs on beyond.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from geosolar.arguments import argument
from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.feedback import warn
from geosolar.spatial.named_shapes import shape_to_map, whole_shape
from geosolar.spatial.region_names import COUNTRY, NamedRegion, look_up, meanings, names_of
from geosolar.spatial.shapes import (
    distance_outside,
    in_one_piece,
    polygons_of,
    reprojected,
    shape_near,
)
from geosolar.spatial.sphere import chord_to_km, unit_vectors
from geosolar.spatial.vectors import read_areas

#: Stations further than this outside a region are left out of its maps.
FAR_KM = 300.0
_NO_PLACES = np.zeros(0)
#: A title has no room for more names than this.
_MOST_NAMES = 4
_AND = {"en": "and", "pt": "e"}


@dataclass(frozen=True)
class Region:
    #: What a title calls it, by language. A box or a bare shape has no name.
    names: Mapping[str, str]
    #: In longitude and latitude.
    shape: shapely.Geometry

    def name(self, lang: str) -> str:
        return self.names.get(lang, "")


def region_named(
    given: Any, crs: str | None = None, latitude: Array = _NO_PLACES, longitude: Array = _NO_PLACES
) -> Region:
    """As `parse_region`, with the region's name. A file's region is named after the file.

    >>> region_named("mg,goias").name("pt")
    'Minas Gerais e Goiás'
    """
    shape = parse_region(given, crs, latitude, longitude)
    words = _words(given)
    if words and not _are_numbers(words):
        places = list(dict.fromkeys(map(look_up, words)))
        return Region({lang: _listed(places, lang) for lang in _AND}, shape)
    if not words and isinstance(given, str | Path):
        name = Path(given).stem.replace("_", " ")
        return Region(dict.fromkeys(_AND, name[:1].upper() + name[1:]), shape)
    return Region({}, shape)


def _listed(places: list[NamedRegion], lang: str) -> str:
    """Their names as a phrase; of many, their codes."""
    if len(places) > _MOST_NAMES:
        return ", ".join(place.code for place in places)
    *others, last = (names_of(place.kind, place.code)[lang] for place in places)
    return f"{', '.join(others)} {_AND[lang]} {last}" if others else last


def parse_region(
    region: Any, crs: str | None = None, latitude: Array = _NO_PLACES, longitude: Array = _NO_PLACES
) -> shapely.Geometry:
    """From names or codes (`MG,Goiás`), `W,S,E,N`, a vector file, a GeoDataFrame or a shape.

    `latitude` and `longitude` are the stations'. They say which overseas parts of a country to
    keep, and whether a code that has two meanings leaves any doubt.
    """
    if isinstance(region, shapely.Geometry):
        return in_one_piece(region)
    words = _words(region)
    if not words:
        return in_one_piece(_from_file(region, crs))
    if _are_numbers(words):
        return _box(words)

    named = dict.fromkeys(_look_up_among(word, words) for word in words)
    has_countries = any(place.kind == COUNTRY for place in named)
    for word in words:
        if _in_doubt(word, has_countries, latitude, longitude):
            warn(_two_meanings(word))
    shapes = [shape_near(shape_to_map(place, latitude, longitude), 0) for place in named]
    return in_one_piece(shapely.union_all(shapes))


def _are_numbers(words: list[str]) -> bool:
    return all(re.fullmatch(r"[-+]?\d*\.?\d+", word) for word in words)


def _look_up_among(word: str, words: list[str]) -> NamedRegion:
    """The remedy for a misspelt name keeps the other names."""
    try:
        return look_up(word)
    except InputError as error:
        if isinstance(meant := error.remedy.get("region"), str):
            error.remedy["region"] = ",".join(meant if each == word else each for each in words)
        raise


def _words(region: Any) -> list[str]:
    """What stands between the commas; nothing for a file or a GeoDataFrame."""
    if isinstance(region, tuple | list):
        region = ",".join(map(str, region))
    if not isinstance(region, str) or Path(region).is_file():
        return []
    words = [word.strip() for word in region.split(",") if word.strip()] or [region]
    has_suffix = re.search(r"\.[A-Za-z]\w+$", region)
    return [] if has_suffix and not meanings(words[-1]) else words


def _in_doubt(word: str, has_countries: bool, latitude: Array, longitude: Array) -> bool:
    """Whether a state's code stands among countries, or its other meaning has stations too."""
    others = meanings(word)[1:]
    if others and has_countries:
        return True
    shapes = [shape for shape in map(whole_shape, others) if not shape.is_empty]
    return any((distance_outside(shape, latitude, longitude) == 0).any() for shape in shapes)


def _two_meanings(code: str) -> str:
    state, *others = meanings(code)
    names = " or ".join(other.name for other in others)
    return (
        f"{argument('region', code)} is taken as the Brazilian state of {state.name}, not as "
        f"{names}. Write the name in full to say which you mean."
    )


def _from_file(source: Any, crs: str | None) -> shapely.Geometry:
    shapes = reprojected(read_areas(source, crs).geometry, 4326).make_valid()
    areas = polygons_of(shapes.union_all())
    if not len(areas):
        raise InputError(
            f"{argument('region')}: the file holds no polygons. Give areas, or paths that "
            "end where they began.",
            remedy={"region": ...},
        )
    return shapely.union_all(areas)


def _box(words: list[str]) -> shapely.Geometry:
    """A west greater than the east crosses 180°, unless that takes it half round the world."""
    error = InputError(
        f"{argument('region', ','.join(words))}: a box is west,south,east,north in degrees, "
        "such as -51,-23,-40,-14, or 176,-20,-178,-15 across 180°.",
        remedy={"region": ...},
    )
    if len(words) != 4:
        raise error
    west, south, east, north = map(float, words)
    if not (max(abs(west), abs(east)) <= 180 and -90 <= south < north <= 90):
        raise error
    if west >= east:
        east += 360
        if not 0 < east - west <= 180:
            raise error
    return in_one_piece(shapely.box(west, south, east, north))


def isolated(latitude: Array, longitude: Array) -> Array:
    """The stations that lie far from all the others, by the network's own spacing."""
    if len(latitude) < 3:
        return np.zeros(len(latitude), dtype=bool)
    places, which = np.unique(unit_vectors(latitude, longitude), axis=0, return_inverse=True)
    gap = chord_to_km(KDTree(places).query(places, k=2)[0][:, 1])
    is_far = gap > max(2 * FAR_KM, 8 * float(np.median(gap)))
    return is_far[which.ravel()]
