"""A method: which inputs an estimate rests on. And which methods are worth keeping."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

AUTO = "auto"
HUMIDITIES = ("rh", "rhmax", "rhmin", "tdew")
_MARGIN = 0.995  # a method must be this much better than a simpler one to be worth having


class Input(StrEnum):
    """What a method can use, in the order in which its name lists them."""

    #: The temperatures of a day that has no adjacent day, or of one that has.
    DAY = "day"
    SERIES = "series"
    RAIN = "rain"
    HUMIDITY = "humidity"
    WIND = "wind"
    #: The weather at other stations that day; or their measured radiation, with any weather.
    NEARBY = "nearby"
    NEIGHBOURS = "neighbours"
    SUNSHINE = "sunshine"
    SATELLITE = "satellite"
    #: The station's own measurements on other days.
    OWN = "own"


#: The inputs that a site may or may not have, with the daily table's columns for each.
OPTIONAL_COLUMNS = {Input.RAIN: ("rain",), Input.HUMIDITY: HUMIDITIES, Input.WIND: ("wind",)}
#: What a network of other stations can add.
OF_NETWORK = (Input.NEARBY, Input.NEIGHBOURS)


@dataclass(frozen=True)
class Method:
    """A set of inputs, alone or on top of a formula.

    >>> print(Method.of(Input.RAIN, Input.SERIES), Method(formula="bc").plus(Input.OWN))
    series+rain bc+own
    """

    inputs: frozenset[Input] = frozenset()
    formula: str | None = None

    @classmethod
    def of(cls, *inputs: Input) -> "Method":
        return cls(frozenset(inputs))

    def __str__(self) -> str:
        start = [self.formula] if self.formula else []
        return "+".join([*start, *self.listed()])

    def listed(self) -> list[Input]:
        return [known for known in Input if known in self.inputs]

    def plus(self, added: Input) -> "Method":
        return Method(self.inputs | {added}, self.formula)

    @property
    def optional_inputs(self) -> frozenset[Input]:
        return self.inputs.intersection(OPTIONAL_COLUMNS)

    @property
    def unused_columns(self) -> list[str]:
        """The optional columns of the daily table that the method goes without."""
        unused = [columns for name, columns in OPTIONAL_COLUMNS.items() if name not in self.inputs]
        return [column for columns in unused for column in columns]


_WITHOUT_WIND = tuple(
    Method.of(span, *optional)
    for span in (Input.DAY, Input.SERIES)
    for optional in ((), (Input.RAIN,), (Input.HUMIDITY,), (Input.RAIN, Input.HUMIDITY))
)
#: The methods of the site network, each after those that need only part of its inputs. Wind counts
#: only against the days around it, since anemometers stand at many heights.
SITE_METHODS = (
    *_WITHOUT_WIND,
    *(method.plus(Input.WIND) for method in _WITHOUT_WIND if Input.SERIES in method.inputs),
)
SERIES = Method.of(Input.SERIES)
NEIGHBOURS_ALONE = Method.of(Input.NEIGHBOURS)


def winners(rmse: Mapping[Method, float], formula_rmse: float) -> list[Method]:
    """The methods that beat the best formula, and every kept one that needs less."""
    with_network = [site.plus(added) for added in OF_NETWORK for site in SITE_METHODS]
    kept: list[Method] = []
    for method in (*SITE_METHODS, *with_network):
        simpler = [rmse[other] for other in kept if other.inputs < method.inputs]
        if rmse.get(method, np.inf) < _MARGIN * min([formula_rmse, *simpler]):
            kept.append(method)

    # Where the site has no temperatures, the network alone has no rival.
    alone = [Method.of(added) for added in OF_NETWORK if SERIES.plus(added) in kept]
    return kept + [method for method in alone if method in rmse]
