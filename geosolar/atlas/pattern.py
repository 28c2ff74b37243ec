"""Where the pattern of each map comes from: the coast, the relief, a covariate or the stations.

A sample of cells is kriged with every drift term held at its mean, which leaves what the stations
add. The terms are then let vary, one source after another. The changes add up to the map, so

    share of a source = cov(its change, map) / var(map)

add up to 1. A source that works against the map has a negative share, and is not named.
"""

import json
from pathlib import Path

import numpy as np

from geosolar.arrays import Array
from geosolar.atlas.store import INDEX
from geosolar.atlas.surfaces import KrigedGroup, Surfaces
from geosolar.spatial.drift import Sites
from geosolar.spatial.kriging import Kriging

#: About this many cells of the grid are sampled.
SAMPLED_CELLS = 2500
STATIONS = "stations"
#: The source that each built-in drift term stands for. A user's covariate stands for itself.
_SOURCES = {"coast_100km": "coast", "sea_30km": "coast", "altitude_km": "relief"}
#: From these shares up a source is named, is the main one, and is the only one.
_LEAST_SHARE, _MAIN_SHARE, _WHOLE_SHARE = 0.15, 0.6, 0.97
#: A map whose standard deviation is under this share of the stations' has no pattern.
_NEGLIGIBLE = 1e-4

#: Each phrase in English and in Portuguese.
_PHRASES = {
    "coast": ("from the coast", "do litoral"),
    "relief": ("from the relief", "do relevo"),
    STATIONS: ("from the stations", "das estações"),
    "covariate": ("from the covariate {}", "da covariável {}"),
    "and": (" and ", " e "),
    "none": ("The map has no pattern", "O mapa não tem padrão espacial"),
    "alike": ("The pattern comes {}", "O padrão vem {}"),
    "mainly": ("The pattern comes mainly {}", "O padrão vem sobretudo {}"),
    "partly": (", and partly {}", ", e em parte {}"),
    "nothing_more": (
        "; beyond that, the stations show no spatial structure",
        "; fora isso, as estações não mostram estrutura espacial",
    ),
    "weak": (
        ", though near stations are too little alike to prove a spatial structure",
        ", embora as estações vizinhas se pareçam pouco para provar uma estrutura espacial",
    ),
}


def record_patterns(folder: Path, surfaces: Surfaces, cells: Sites) -> None:
    """Give each kriged layer of the folder's atlas.json its `pattern_from`, in both languages."""
    about = json.loads((folder / INDEX).read_text("utf-8"))
    for group in surfaces.groups:
        for name, shares in shares_of_pattern(group, cells, surfaces.classic).items():
            about["layers"][name] |= {
                "pattern_from": sentence(shares, group.has_structure),
                "pattern_from_pt": sentence(shares, group.has_structure, portuguese=True),
            }
    (folder / INDEX).write_text(json.dumps(about, indent=1) + "\n", encoding="utf-8")


def shares_of_pattern(
    group: KrigedGroup, cells: Sites, classic: bool = False
) -> dict[str, dict[str, float]]:
    """By layer, each source's share of the variance over the `cells`; none if there is none."""
    if classic:  # it has no drift
        return {name: {STATIONS: 1.0} if group.has_structure else {} for name in group.names}

    sources, maps = _maps_by_stages(group, cells)
    changes = np.diff(maps, axis=0, prepend=0)
    anomaly = maps[-1] - maps[-1].mean(axis=0)
    covariances = (changes * anomaly).mean(axis=1)  # sources × layers
    variances = anomaly.var(axis=0)

    at_stations = group.layers.from_kriging_space(group.values)
    least = _NEGLIGIBLE * at_stations.std(axis=0) + 1e-6 * np.abs(at_stations).max(axis=0)
    shares: dict[str, dict[str, float]] = {name: {} for name in group.names}
    for column in np.flatnonzero(np.sqrt(variances) > least):
        of_layer = covariances[:, column] / variances[column]
        shares[group.names[column]] = dict(zip(sources, of_layer.tolist(), strict=True))
    return shares


def _maps_by_stages(group: KrigedGroup, cells: Sites) -> tuple[list[str], Array]:
    """The sources, and the map as each joins those before it: sources × cells × layers."""
    drift = group.stations.drift
    of_terms = [_SOURCES.get(name, name) for name in drift.names]
    sources = [STATIONS, *dict.fromkeys(of_terms)]

    trend = drift.trend(cells)
    trends = [
        trend * [True, *(source in sources[: stage + 1] for source in of_terms)]
        for stage in range(len(sources))
    ]
    system = group.system
    if isinstance(system, Kriging):  # one set of slopes holds everywhere, so one prediction will do
        of_stations, _ = system.predict(cells.places, trends[0], False, np.float32)
        means = np.vstack([of_stations + (each - trends[0]) @ system.drift for each in trends])
    else:
        means, _ = system.predict(np.tile(cells.places, (len(trends), 1)), np.vstack(trends), False)
    values = np.clip(group.layers.from_kriging_space(means), *group.layers.bounds)
    return sources, values.reshape(len(sources), len(cells), -1)


def sentence(shares: dict[str, float], has_structure: bool, portuguese: bool = False) -> str:
    """From the shares of one layer, and whether its stations have a spatial structure."""
    phrases = {key: pair[portuguese] for key, pair in _PHRASES.items()}
    if not shares:
        return phrases["none"] + "."

    total = sum(share for share in shares.values() if share > 0)
    first, *others = sorted(shares, key=lambda source: -shares[source])
    others = [source for source in others if shares[source] >= _LEAST_SHARE * total]

    def listed(*sources: str) -> str:
        built_in = (STATIONS, *_SOURCES.values())
        *most, last = (
            phrases[source] if source in built_in else phrases["covariate"].format(source)
            for source in sources
        )
        return phrases["and"].join(filter(None, [", ".join(most), last]))

    if _MAIN_SHARE <= shares[first] / total < _WHOLE_SHARE:
        text = phrases["mainly"].format(listed(first))
        if others:
            text += phrases["partly"].format(listed(*others))
    else:
        text = phrases["alike"].format(listed(first, *others))
    if not has_structure:
        text += phrases["weak" if STATIONS in (first, *others) else "nothing_more"]
    return text + "."
