"""A map's errors, whether its pattern is to be trusted, and one sentence that says so."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from geosolar.arrays import Array

#: To be trusted, a map must beat one pooled fit by this share of its RMSE, and by this many
#: standard errors over the stations: a gain that chance gives one time in ten.
_LEAST_GAIN, _LEAST_T = 0.008, 1.28
#: The share where only the distance between curves is known, without the days' own scatter.
_LEAST_GAIN_ON_CURVES = 0.04

#: Each phrase in English and in Portuguese.
_PHRASES = {
    "days": (
        "{title}: the error at {stations} withheld stations is {withheld} MJ/m²/day (RMSE)",
        "{title}: o erro em {stations} estações excluídas é de {withheld} MJ/m²/dia (RMSE)",
    ),
    "fits": (
        "{title}: the error at {stations} withheld stations is about {withheld} MJ/m²/day (RMSE)",
        "{title}: o erro em {stations} estações excluídas é de uns {withheld} MJ/m²/dia (RMSE)",
    ),
    "curves": (
        "{title}: at {stations} withheld stations the map is {withheld} MJ/m²/day (RMS) from their "
        "own fits",
        "{title}: em {stations} estações excluídas o mapa fica a {withheld} MJ/m²/dia (RMS) dos "
        "ajustes delas",
    ),
    "pooled": (", against {pooled} for one pooled fit", ", contra {pooled} de um ajuste único"),
    "default": (
        ", {default} for the default coefficients",
        ", {default} dos coeficientes originais",
    ),
    "bundled": (", {bundled} for the bundled atlas", ", {bundled} do atlas incluído"),
    "seen": (
        " (not withheld: it was made with {seen} of them)",
        " (sem exclusão: ele foi feito com {seen} delas)",
    ),
    "trusted": ("; the pattern can be trusted.", "; o padrão do mapa é confiável."),
    "uncertain": (
        "; the gain may be chance, so read the pattern with care.",
        "; o ganho pode ser acaso, então leia o padrão do mapa com cautela.",
    ),
    "not_trusted": (
        "; the map does no better than one value, so do not trust its pattern.",
        "; o mapa não supera um valor único, então não confie no seu padrão.",
    ),
    "untested": (
        "{title}: {stations} stations are too few to withhold, so the map is untested; do not "
        "trust its pattern.",
        "{title}: {stations} estações são poucas para excluir, então o mapa não foi testado; não "
        "confie no seu padrão.",
    ),
}


@dataclass(frozen=True)
class Verdict:
    title: str
    stations: int
    #: `trusted`, `uncertain`, `not_trusted` or `untested`.
    pattern: str = "untested"
    #: By `withheld`, `pooled`, and perhaps `default` and `bundled`, in MJ m⁻² d⁻¹.
    rmse: dict[str, float] = field(default_factory=dict)
    #: What the errors come from: `days`; the `fits` with their own errors; or their `curves` alone.
    basis: str | None = None
    #: How many of the stations the bundled atlas was made with.
    seen: int | None = None

    @classmethod
    def of(
        cls,
        title: str,
        station: Array,
        days: Array,
        squares: dict[str, Array],
        basis: str,
        seen: int | None,
    ) -> "Verdict":
        """From each fit's station, its number of `days`, and its mean square errors."""
        rmse = {
            name: float(np.sqrt(np.average(values, weights=days)))
            for name, values in squares.items()
            if np.isfinite(values).all()
        }
        saved = days * (squares["pooled"] - squares["withheld"])
        by_station = pd.Series(saved).groupby(station).sum()

        least = _LEAST_GAIN_ON_CURVES if basis == "curves" else _LEAST_GAIN
        if rmse["withheld"] >= (1 - least) * rmse["pooled"] or rmse["pooled"] < 0.01:
            pattern = "not_trusted"
        elif by_station.mean() > _LEAST_T * by_station.sem():
            pattern = "trusted"
        else:
            pattern = "uncertain"
        return cls(title, len(by_station), pattern, rmse, basis, seen)

    def sentence(self, portuguese: bool = False) -> str:
        phrases = [self.pattern]
        if self.basis:
            compared = [name for name in ("pooled", "default", "bundled") if name in self.rmse]
            phrases = [self.basis, *compared, *(["seen"] if self.seen else []), self.pattern]

        mark = "," if portuguese else "."
        numbers = {name: f"{value:.2f}".replace(".", mark) for name, value in self.rmse.items()}
        template = "".join(_PHRASES[phrase][portuguese] for phrase in phrases)
        return template.format(title=self.title, stations=self.stations, seen=self.seen, **numbers)

    def to_json(self) -> dict[str, Any]:
        stored: dict[str, Any] = {
            "sentence": self.sentence(),
            "sentence_pt": self.sentence(portuguese=True),
            "pattern": self.pattern,
            "stations": self.stations,
            "basis": self.basis,
            "rmse": {name: round(value, 3) for name, value in self.rmse.items()},
        }
        if "bundled" in self.rmse:
            stored["stations_in_bundled_atlas"] = self.seen
        return stored
