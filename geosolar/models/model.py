"""What a model is, and the registry that makes it known to every command."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from geosolar.arrays import Array
from geosolar.errors import InputError
from geosolar.models.days import WEATHER, Days
from geosolar.models.description import describe


@dataclass(frozen=True)
class Coefficient:
    """A number of a model that is fitted.

    One with a positive lower bound is fitted as a logarithm, and kriged as one unless its model
    has a `Space`. Each parameter is also an attribute.

    Parameters
    ----------
    name : str
        Lower-case letters and digits. Its column and its layer are `<model>_<name>`.
    start : float, default 0.0
        The value from which a fit starts.
    low : float, default -inf
        The least value allowed.
    high : float, default inf
        The greatest value allowed.
    unit : str, default ""
        The unit of the coefficient, and so of the three values above.
    pooled_only : bool, default False
        It can be told only across latitudes, so a fit at one station holds it at `start`.

    Examples
    --------
    >>> from geosolar.models import Coefficient
    >>> Coefficient("k", start=0.2, low=0.01).high
    inf
    """

    name: str
    start: float = 0.0
    low: float = -math.inf
    high: float = math.inf
    unit: str = ""
    pooled_only: bool = False


def unbounded(count: int) -> tuple[Coefficient, ...]:
    """b0, b1, ... of a linear model."""
    return tuple(Coefficient(f"b{i}") for i in range(count))


@dataclass(frozen=True)
class Space:
    """Coordinates in which the mean of two sets of coefficients is a sensible set.

    A model needs one if its coefficients trade off along a curve, which their separate means would
    leave. Each parameter is also an attribute.

    Parameters
    ----------
    forward : callable
        Takes an array for each coefficient, and returns as many arrays of coordinates.
    backward : callable
        The inverse of `forward`.
    spread : tuple of float, optional
        How much each coordinate varies from place to place, beside the others. By default, as much
        as changes the curve equally.

    Examples
    --------
    To average the product a·b in place of b:

    >>> from geosolar.models import Space
    >>> space = Space(lambda a, b: (a, a * b), lambda a, product: (a, product / a))
    >>> space.backward(*space.forward(0.5, 3.0))
    (0.5, 3.0)
    """

    forward: Callable[..., Sequence[Array]]
    backward: Callable[..., Sequence[Array]]
    spread: tuple[float, ...] | None = None


@dataclass(frozen=True)
class Model:
    """An empirical model of daily global solar radiation (Rs).

    `get_model` gives a known one, and `help` on that shows its equation and reference. To add your
    own, give it to `register_model`. Each parameter is also an attribute.

    Parameters
    ----------
    name : str
        Lower-case letters and digits, by which the model is asked for.
    title : str
        Its name in reports and figures.
    equation : str
        The right side of Rs = …, for people to read.
    inputs : tuple of str
        The columns of the daily table that it needs, such as `("tmax", "tmin")`.
    coefficients : tuple of Coefficient
        The numbers to fit, in the order in which `formula` takes them.
    formula : callable
        `formula(days, *coefficients)` gives Rs in MJ m⁻² d⁻¹ from a `Days`, and NaN where it is
        undefined. Each coefficient arrives as a number, or as an array with one value a row.
    reference : str, default ""
        Its authors and year.
    defaults : tuple of float, optional
        The published coefficients, if there are any.
    linear : bool, default False
        Rs is linear in the coefficients, so the fit is solved directly.
    space : Space, optional
        Where to krige and average. By default the coefficients themselves, or the logarithms of
        those with a positive lower bound.
    guess : callable, optional
        For a fit with several minima: gives starting values from one group's `Days`, which has
        `rs`.
    range_only : bool, default False
        Rs/Ra depends on Tmax − Tmin alone, so days with the same range can be fitted as one.
    undefined : str, default ""
        The days on which the formula gives no value, in words, such as `"at ΔT = 0"`.

    Examples
    --------
    >>> from geosolar.models import get_model
    >>> model = get_model("bc")
    >>> model.equation, model.defaults
    ('A·Ra·(1 − exp(−B·ΔT^C))', (0.7, 0.004, 2.4))
    """

    name: str
    title: str
    equation: str
    inputs: tuple[str, ...]
    coefficients: tuple[Coefficient, ...]
    formula: Callable[..., Array]
    reference: str = ""
    defaults: tuple[float, ...] | None = None
    linear: bool = False
    space: Space | None = None
    guess: Callable[[Days], Sequence[float]] | None = None
    range_only: bool = False
    undefined: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "__doc__", describe(self))  # for `help`; the class is frozen

    @property
    def columns(self) -> list[str]:
        """The names of the coefficients as table columns and layers.

        Returns
        -------
        columns : list of str
            `<model>_<coefficient>` for each.

        Examples
        --------
        >>> from geosolar.models import get_model
        >>> get_model("bc").columns
        ['bc_a', 'bc_b', 'bc_c']
        """
        return [f"{self.name}_{coefficient.name}" for coefficient in self.coefficients]

    @property
    def family(self) -> str:
        """The kind of model, by its scarcest input.

        Returns
        -------
        family : str
            `sunshine`, `rain`, `temperature` or `calendar`.

        Examples
        --------
        >>> from geosolar.models import get_model
        >>> get_model("hunt").family
        'rain'
        """
        scarcest = next((name for name in ("sunshine", "rain") if name in self.inputs), None)
        return scarcest or ("temperature" if self.inputs else "calendar")

    @property
    def bounds(self) -> tuple[Array, Array]:
        """The values that the coefficients may take.

        Returns
        -------
        low : numpy.ndarray
            The least of each coefficient.
        high : numpy.ndarray
            The greatest of each.

        Examples
        --------
        >>> from geosolar.models import get_model
        >>> low, high = get_model("hs").bounds
        >>> low.tolist(), high.tolist()
        ([0.01], [1.0])
        """
        return (
            np.array([c.low for c in self.coefficients]),
            np.array([c.high for c in self.coefficients]),
        )

    def evaluate(self, days: Days, coefficients: Iterable[Array | float]) -> Array:
        """Compute the bare formula, which may be negative or exceed Ra.

        Parameters
        ----------
        days : Days
            The weather.
        coefficients : list of float or of numpy.ndarray
            In the model's order. Each is a number, or has a value for each day.

        Returns
        -------
        rs : numpy.ndarray
            For each day, in MJ m⁻² d⁻¹; NaN where an input is missing or the formula undefined.

        Examples
        --------
        >>> import pandas as pd
        >>> from geosolar.models import Days, get_model
        >>> day = {"date": pd.to_datetime(["2023-09-03"]), "latitude": -20, "tmax": 30, "tmin": 14}
        >>> days = Days.from_table(pd.DataFrame(day))
        >>> get_model("hs").evaluate(days, [0.5]).round(1).tolist()
        [64.4]
        """
        with np.errstate(all="ignore"):
            rs = self.formula(days, *coefficients)
        return np.where(np.isfinite(rs), rs, np.nan)

    def predict(self, days: Days, coefficients: Iterable[Array | float]) -> Array:
        """Compute Rs, held between 0 and Ra. In the polar night it is 0.

        Parameters
        ----------
        days : Days
            The weather.
        coefficients : list of float or of numpy.ndarray
            In the model's order. Each is a number, or has a value for each day.

        Returns
        -------
        rs : numpy.ndarray
            For each day, in MJ m⁻² d⁻¹; NaN where an input is missing or the formula undefined.

        Examples
        --------
        >>> import pandas as pd
        >>> from geosolar.models import Days, get_model
        >>> day = {"date": pd.to_datetime(["2023-09-03"]), "latitude": -20, "tmax": 30, "tmin": 14}
        >>> days = Days.from_table(pd.DataFrame(day))
        >>> get_model("hs").predict(days, [0.17]).round(1).tolist()
        [21.9]
        """
        rs = np.clip(self.evaluate(days, coefficients), 0, days.ra)
        return np.where(days.ra == 0, 0, rs)

    def to_kriging_space(self, coefficients: Array) -> Array:
        """Turn coefficients into coordinates that may be averaged. `to_safe` is another name.

        Parameters
        ----------
        coefficients : numpy.ndarray
            Sets × coefficients, such as a row for each station.

        Returns
        -------
        values : numpy.ndarray
            Of the same shape, in the model's `space`.

        Examples
        --------
        The KT of `hs` is averaged as its logarithm:

        >>> import numpy as np
        >>> from geosolar.models import get_model
        >>> get_model("hs").to_kriging_space(np.array([[0.16]])).round(2).tolist()
        [[-1.83]]
        """
        if self.space:
            return np.stack(self.space.forward(*coefficients.T), axis=-1)
        positive = self.bounds[0] > 0
        return np.where(positive, np.log(np.where(positive, coefficients, 1)), coefficients)

    def from_kriging_space(self, values: Array) -> Array:
        """Undo `to_kriging_space`. `from_safe` is another name.

        Parameters
        ----------
        values : numpy.ndarray
            Sets × coordinates, in the model's `space`.

        Returns
        -------
        coefficients : numpy.ndarray
            Of the same shape. They may lie a little outside the bounds.

        Examples
        --------
        >>> import numpy as np
        >>> from geosolar.models import get_model
        >>> get_model("hs").from_kriging_space(np.array([[-1.83]])).round(2).tolist()
        [[0.16]]
        """
        if self.space:
            return np.stack(self.space.backward(*values.T), axis=-1)
        positive = self.bounds[0] > 0
        return np.where(positive, np.exp(np.where(positive, values, 0)), values)

    # Other names for the two, which programs may use.
    to_safe = to_kriging_space
    from_safe = from_kriging_space


MODELS: dict[str, Model] = {}
"""Every known model, by its name. Add to it with `register_model`."""

_RESERVED = ("auto", "rs", "station", "classic", "national", "day", "series", "neighbours")
# A model's other columns in a calibration table.
_STATISTICS = ("mbe", "mae", "rmse", "r2", "d", "confidence", "days", "mean")


def register_model(model: Model) -> Model:
    """Make a model of your own known to every function, until Python exits.

    Parameters
    ----------
    model : Model
        The declaration.

    Returns
    -------
    model : Model
        The same one.

    Raises
    ------
    InputError
        If its name is taken, a name is not lower-case letters and digits, a coefficient is named as
        a statistic (such as `d` or `rmse`), or an input is `rs` or no column of the weather.

    Examples
    --------
    >>> import geosolar
    >>> from geosolar.models import Coefficient, Model, register_model
    >>> cube = Model(
    ...     name="cube",
    ...     title="Cube root",
    ...     equation="k·Ra·∛ΔT",
    ...     inputs=("tmax", "tmin"),
    ...     coefficients=(Coefficient("k", start=0.2, low=0.01, high=1),),
    ...     formula=lambda days, k: k * days.ra * days.dt ** (1 / 3),
    ... )
    >>> cube = register_model(cube)
    >>> day = geosolar.estimate_day(
    ...     latitude=-20, date="2023-09-03", tmax=28, tmin=20, model="cube", coefficients=[0.25]
    ... )
    >>> round(day["rs_est"], 1)
    16.1
    """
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
    """Find a model by its name.

    Parameters
    ----------
    name : str
        A name from `geosolar.list_models`, in either case, such as `"hs"`.

    Returns
    -------
    model : Model
        Its declaration. `help(model)` shows the equation, inputs, coefficients and reference.

    Raises
    ------
    InputError
        If no model has that name. The message lists those there are.

    Examples
    --------
    >>> from geosolar.models import get_model
    >>> get_model("hs").reference
    'Hargreaves and Samani (1982)'
    """
    try:
        return MODELS[name.lower()]
    except KeyError:
        raise InputError(
            f"No model is called {name!r}. Choose from: {', '.join(MODELS)}."
        ) from None
