"""A map's errors, whether its pattern is to be trusted, and one sentence that says so.

Fit i has nᵢ days, and a mean square error MSEᵢ by each way of replacing its coefficients. Then

    RMSE = √(Σ nᵢ·MSEᵢ / Σ nᵢ)

The pattern is not trusted unless RMSE(withheld) < (1 − least gain) · RMSE(pooled). It is trusted if
the gain also passes a one-sided paired t-test at the 10% level, over m ≥ 10 stations:

    g = Σ nᵢ·(MSEᵢ(pooled) − MSEᵢ(withheld)), summed over the fits of one station
    mean(g) > t(0.9, m − 1) · sd(g) / √m

Between the two it is uncertain.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from geosolar.arrays import Array

#: To be trusted, a map must beat one pooled fit by this share of its RMSE, at so many stations,
#: and by more than chance would this often.
_LEAST_GAIN, _FEWEST_TO_TRUST, _CHANCE = 0.008, 10, 0.1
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
    "outside": (" ({outside} lie outside the region)", " ({outside} ficam fora da região)"),
    "default_wins": (
        "; the default coefficients do better here",
        "; os coeficientes originais são melhores aqui",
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
        "; the map gains little or nothing over one value, so use its level and do not trust its "
        "pattern.",
        "; o mapa ganha pouco ou nada sobre um valor único, então use o seu nível e não confie no "
        "seu padrão.",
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
    #: How many lie outside the region. They are scored only if it has too few of its own.
    outside: int = 0

    @classmethod
    def of(
        cls,
        title: str,
        station: Array,
        days: Array,
        squares: dict[str, Array],
        basis: str,
        seen: int | None,
        outside: int = 0,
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
        elif _is_beyond_chance(by_station):
            pattern = "trusted"
        else:
            pattern = "uncertain"
        return cls(title, len(by_station), pattern, rmse, basis, seen, outside)

    def sentence(self, portuguese: bool = False) -> str:
        mark = "," if portuguese else "."
        numbers = {name: f"{value:.2f}".replace(".", mark) for name, value in self.rmse.items()}
        template = "".join(_PHRASES[phrase][portuguese] for phrase in self._phrases())
        return template.format(**vars(self), **numbers)

    def _phrases(self) -> list[str]:
        if not self.basis:
            return [self.pattern]
        is_said = {
            self.basis: True,
            "outside": self.outside > 0,
            **{name: name in self.rmse for name in ("pooled", "default", "bundled")},
            "seen": bool(self.seen),
            "default_wins": self.rmse.get("default", np.inf) < self.rmse["withheld"] - 0.01,
            self.pattern: True,
        }
        return [phrase for phrase, said in is_said.items() if said]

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


def _is_beyond_chance(gains: pd.Series) -> bool:
    """By Student's t, with one gain for each station."""
    if len(gains) < _FEWEST_TO_TRUST:
        return False
    critical_t = stdtrit(len(gains) - 1, 1 - _CHANCE)
    return bool(gains.mean() > critical_t * gains.sem())
