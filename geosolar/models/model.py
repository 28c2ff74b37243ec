"""What a model is, and the registry that makes it known to every command."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.models.days import WEATHER, Days


@dataclass(frozen=True)
class Coefficient:
    """A fitted number. Those with a positive lower bound are fitted and kriged as logarithms."""

    name: str
    start: float = 0.0
    low: float = -math.inf
    high: float = math.inf
    unit: str = ""
    #: Identifiable only across latitudes: held at `start` in a fit at one station.
    pooled_only: bool = False


def unbounded(count: int) -> tuple[Coefficient, ...]:
    """b0, b1, ... of a linear model."""
    return tuple(Coefficient(f"b{i}") for i in range(count))


@dataclass(frozen=True)
class Space:
    """Coordinates in which the mean of two sets of coefficients is a sensible set.

    Both functions take and return one array for each coefficient.
    """

    forward: Callable[..., Sequence[Array]]
    backward: Callable[..., Sequence[Array]]
    #: How much each coordinate varies from place to place, beside the others. By default, as
    #: much as changes the curve equally.
    spread: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Model:
    """An empirical model of daily Rs.

    `formula(days, *coefficients)` gives Rs in MJ m⁻² d⁻¹ from a `Days`, and NaN where it is
    undefined. Each coefficient arrives as a number or as an array with one value a row.
    """

    name: str
    title: str
    equation: str
    inputs: tuple[str, ...]
    coefficients: tuple[Coefficient, ...]
    formula: Callable[..., Array]
    reference: str = ""
    #: Published coefficients, if there are any.
    defaults: tuple[float, ...] | None = None
    #: Rs is linear in the coefficients, so the fit is solved directly.
    linear: bool = False
    #: Where to krige and average; by default the coefficients, or logarithms of positive ones.
    space: Space | None = None
    #: For a fit with several minima: starting values from one group's `Days`, which has `rs`.
    guess: Callable[[Days], Sequence[float]] | None = None
    #: Rs/Ra depends on ΔT alone, so days with the same ΔT can be fitted as one.
    range_only: bool = False
    #: The days on which the formula gives no value, in words.
    undefined: str = ""

    @property
    def columns(self) -> list[str]:
        """The names of the coefficients as table columns and layers."""
        return [f"{self.name}_{coefficient.name}" for coefficient in self.coefficients]

    @property
    def family(self) -> str:
        """`sunshine`, `rain`, `temperature` or `calendar`, by the scarcest input."""
        scarcest = next((name for name in ("sunshine", "rain") if name in self.inputs), None)
        return scarcest or ("temperature" if self.inputs else "calendar")

    @property
    def bounds(self) -> tuple[Array, Array]:
        return (
            np.array([c.low for c in self.coefficients]),
            np.array([c.high for c in self.coefficients]),
        )

    def evaluate(self, days: Days, coefficients: Iterable[Array | float]) -> Array:
        """The bare formula, with NaN where it is undefined."""
        with np.errstate(all="ignore"):
            rs = self.formula(days, *coefficients)
        return np.where(np.isfinite(rs), rs, np.nan)

    def predict(self, days: Days, coefficients: Iterable[Array | float]) -> Array:
        """Rs held between 0 and Ra; 0 in the polar night."""
        rs = np.clip(self.evaluate(days, coefficients), 0, days.ra)
        return np.where(days.ra == 0, 0, rs)

    def to_kriging_space(self, coefficients: Array) -> Array:
        """Rows of coefficients to the space in which they may be averaged."""
        if self.space:
            return np.stack(self.space.forward(*coefficients.T), axis=-1)
        positive = self.bounds[0] > 0
        return np.where(positive, np.log(np.where(positive, coefficients, 1)), coefficients)

    def from_kriging_space(self, values: Array) -> Array:
        """Back to rows of coefficients, which may lie a little outside the bounds."""
        if self.space:
            return np.stack(self.space.backward(*values.T), axis=-1)
        positive = self.bounds[0] > 0
        return np.where(positive, np.exp(np.where(positive, values, 0)), values)

    # Other names for the two, which programs may use.
    to_safe = to_kriging_space
    from_safe = from_kriging_space


MODELS: dict[str, Model] = {}
_RESERVED = ("auto", "rs", "station", "classic", "national", "day", "series", "neighbours")
# A model's other columns in a calibration table.
_STATISTICS = ("mbe", "mae", "rmse", "r2", "d", "confidence", "days", "mean")


def register_model(model: Model) -> Model:
    """Make a model known to calibrate, map, query, estimate, validate and compare."""
    for name in (model.name, *(c.name for c in model.coefficients)):
        if not re.fullmatch("[a-z][a-z0-9]*", name):
            raise InputError(f"{name!r} becomes a file name: use lower-case letters and digits.")
    if taken := [c.name for c in model.coefficients if c.name in _STATISTICS]:
        raise InputError(f"{model.name}_{taken[0]} names a statistic. Rename the coefficient.")
    if model.name in MODELS or model.name in _RESERVED:
        raise InputError(f"The model name {model.name!r} is taken. Choose another.")
    allowed = {*WEATHER, "altitude"} - {"rs"}
    if unknown := set(model.inputs) - allowed:
        raise InputError(f"{model.name}: {sorted(unknown)} cannot be the input of a model.")
    MODELS[model.name] = model
    return model


def get_model(name: str) -> Model:
    try:
        return MODELS[name.lower()]
    except KeyError:
        raise InputError(
            f"No model is called {name!r}. Choose from: {', '.join(MODELS)}."
        ) from None
