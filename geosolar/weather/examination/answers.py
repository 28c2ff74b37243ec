"""What a question gives back, and what is expected of each column."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from geosolar.arrays import Array
from geosolar.weather.examination.record import Runs, Stretches


@dataclass(frozen=True)
class Answer:
    """The stretches or runs of one column that fail a question."""

    spans: Stretches | Runs
    failed: Array
    #: A template, whose fields take a failed span's value in each of the `figures`.
    evidence: str
    figures: tuple[Array, ...]
    cause: str
    #: The option that would mend the span at a position, if any does.
    remedy: Callable[[int], Mapping[str, object]] = lambda position: {}
    impossible: bool = False
    #: In place of `<column>_doubted`.
    flag: str | None = None


#: The weights of `Record.witness` that best give a column's departures, by least squares on half
#: of the stations in docs/accuracy.md. Rain cools the next day too, and dew follows the nights.
CLEAR = (-0.10, 1.0, 0.16, -0.03, 0.03, -0.02)
DAMP = (-0.15, -1.0, -0.17, 0.02, -0.08, 0.03)
DAMP_AFTERNOON = (-0.04, -1.0, -0.09, 0.02, -0.06, 0.03)
WET = (0.26, -1.0, -0.62, 0.08, -0.05, -0.03)
DEWY = (-0.29, -0.58, -0.89, 0.24, 1.0, 0.30)


@dataclass(frozen=True)
class Expected:
    """How a measured column behaves, in the units of `Record.values`. None asks nothing."""

    #: The least mean size of its second differences from day to day.
    roughness: float | None = None
    #: The weights of its witness, and the least correlation with that in a long record.
    witness: tuple[float, ...] | None = None
    agreement: float = 0.0
    #: By how much it may agree better a day off: in a long record, and more over the days.
    lag_margin: tuple[float, float] = (0.03, 7.0)
    #: Departures with a smaller standard deviation are those of a season with no weather to follow.
    calm: float = 0.0
    #: The quantities of `Days` from which people compute it.
    computed_from: tuple[str, ...] = ()
    #: How far a year's mean may be from that of the station's other years.
    between_years: float | None = None


EXPECTED = {
    "tmax": Expected(roughness=0.55),
    "tmin": Expected(roughness=0.45),
    "rs": Expected(0.02, CLEAR, 0.38, calm=0.05, computed_from=("dt", "dt2"), between_years=0.15),
    "sunshine": Expected(0.035, CLEAR, 0.38, calm=0.1, computed_from=("dt", "dt2")),
    "rain": Expected(None, WET, 0.13, lag_margin=(0.03, 11.0), calm=0.35),
    "rh": Expected(1.6, DAMP, 0.18, (0.12, 6.0), computed_from=("dt",), between_years=16.0),
    "rhmin": Expected(1.8, DAMP_AFTERNOON, 0.33, between_years=18.0),
    "rhmax": Expected(between_years=20.0),
    "tdew": Expected(
        0.25, DEWY, -0.2, (0.2, 15.0), calm=1.0, computed_from=("tmin",), between_years=7.0
    ),
    "wind": Expected(roughness=0.1, between_years=3.0),
}
