"""From a calibration table to a value and a standard error for each layer at any place."""

from typing import Any

import numpy as np
import pandas as pd

from geosolar.arguments import either
from geosolar.arrays import Array
from geosolar.atlas.layer_groups import layer_groups, one_by_one
from geosolar.errors import InputError
from geosolar.feedback import some, track, warn
from geosolar.spatial.classic import ClassicKriging
from geosolar.spatial.geography import Sites
from geosolar.spatial.station_set import StationSet
from geosolar.spatial.variogram import MIN_STATIONS

FEWEST_STATIONS = 3


def station_noise(days: Array) -> Array:
    """A station's share of the nugget: 1 with a thousand days, and more with fewer."""
    return np.asarray((1 + 300 / np.maximum(np.nan_to_num(days, nan=1000), 1)) / 1.3)


def sites_of(table: pd.DataFrame) -> Sites:
    return Sites(*(table[name].to_numpy(float) for name in ("latitude", "longitude", "altitude")))


class Surfaces:
    """Every layer that a table's columns allow, kriged. The table has places and altitudes."""

    def __init__(self, table: pd.DataFrame, classic: bool = False):
        self.classic, self.groups = classic, []
        sites, networks, thin = sites_of(table), {}, []
        noise = station_noise(
            table["days"].to_numpy(float) if "days" in table else np.full(len(table), np.nan)
        )
        wanted = [
            group
            for group in (one_by_one(layer_groups(table)) if classic else layer_groups(table))
            if group.columns
            and set(group.columns) <= set(table)
            and group.season in set(table["season"])
        ]
        for group in track(wanted, "Fitting variograms"):
            values = table[group.columns].to_numpy(float)
            rows = np.flatnonzero(
                np.isfinite(values).all(axis=1) & (table["season"] == group.season)
            )
            if len(np.unique(sites.places[rows], axis=0)) < FEWEST_STATIONS:
                thin += group.names if len(rows) else []
                continue
            if (key := rows.tobytes()) not in networks:
                networks[key] = StationSet(sites.take(rows), noise[rows])
            group.rows, group.values, group.network = (
                rows,
                group.forward(values[rows]),
                networks[key],
            )
            if classic:
                group.system = ClassicKriging(group.network.sites, group.values[:, 0])
            else:
                group.system = group.network.krige(group.values)
            self.groups.append(group)
        if not any(group.is_coefficients for group in self.groups):
            instead = either("`geosolar.estimate(coefficients=...)`", "`estimate --table`")
            raise InputError(
                f"A map needs coefficients at {FEWEST_STATIONS} or more different places in or "
                f"near the region. Add stations, or use the table as it is with {instead}."
            )
        if thin:
            warn(f"Not mapped, having under {FEWEST_STATIONS} stations: {some(thin)}.")
        self._report_flat()

    def _report_flat(self) -> None:
        few = [n for t in self.groups if len(t.rows) < MIN_STATIONS for n in t.names]
        flat = [n for t in self.groups if t.variogram.nugget >= 1 for n in t.names if n not in few]
        if few:
            result = "are unreliable" if self.classic else "show the stations' mean"
            warn(
                f"Under {MIN_STATIONS} stations are too few for a variogram: {some(few)} {result}."
            )
        if flat:
            warn(
                f"No spatial structure (pure nugget) in {some(flat)}: mapped as mean and drift "
                "alone."
            )

    def at(self, sites: Sites, dtype: type = np.float64) -> dict[str, tuple[Array, Array]]:
        """Value and standard error of each layer."""
        layers: dict[str, tuple[Array, Array]] = {}
        for network in dict.fromkeys(group.network for group in self.groups):
            groups = [group for group in self.groups if group.network is network]
            systems = [group.system for group in groups]
            if self.classic:
                results = [system.predict(sites) for system in systems]
            else:
                results = network.predict(systems, sites, dtype)
            for group, result in zip(groups, results, strict=True):
                layers |= group.layers(*result)
        return layers

    def describe(self) -> dict[str, dict[str, Any]]:
        """Each layer's entry in atlas.json."""
        layers = {}
        for group in self.groups:
            shape = group.variogram
            for i, (name, fact) in enumerate(zip(group.names, group.facts, strict=True)):
                layers[name] = (
                    {"season": group.season}
                    | fact
                    | {
                        "stations": len(group.rows),
                        "variogram": {
                            "model": "exponential",
                            "scale_km": round(shape.scale_km, 1),
                            "nugget_share": round(shape.nugget, 4),
                            "sill": float(f"{shape.sill[i, i]:.4g}"),
                            "transformed": group.is_transformed,
                        },
                        "drift": {} if self.classic else group.network.drift.describe(),
                    }
                )
        return layers
