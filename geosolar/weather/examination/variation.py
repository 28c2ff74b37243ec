"""Does a column vary from day to day as a measurement does?"""

from collections.abc import Iterator

import numpy as np

from geosolar.weather.examination.answers import CLEAR, EXPECTED, Answer
from geosolar.weather.examination.record import LOW_SUN, Record, Runs

#: Over so many days, the weather changes everywhere. A shorter spell may be that much calmer.
_SEASON = 120
_FEWEST_CHANGES = 20
_LEAST_ROUGHNESS_OF_RANGE = 0.7  # °C
_SMOOTH = "It may be a constant, a long-term mean, or interpolated"
_TROPICS = 23.5


def variation(record: Record, column: str) -> Iterator[Answer]:
    if column == "rain":
        yield from _of_rain(record)
        return

    expected = EXPECTED[column]
    if expected.roughness is not None:
        cause = _SMOOTH + (", or be that of a clear sky" if expected.witness is CLEAR else "")
        yield _too_smooth(
            record, column, expected.roughness, "hardly changes from day to day", cause
        )
    for source in expected.computed_from:
        yield _computed(record, column, source)
    if column == "sunshine":
        yield _zeros_for_gaps(record)


def variation_of_range(record: Record) -> Iterator[Answer]:
    cause = "One may be computed from the other, or both be long-term means"
    yield _too_smooth(
        record, "dt", _LEAST_ROUGHNESS_OF_RANGE, "keeps its distance from tmin", cause
    )


def _too_smooth(record: Record, column: str, least: float, evidence: str, cause: str) -> Answer:
    """A straight line, a slow curve and a flight of steps all have small second differences."""
    stretches, values = record.stretches, record.values(column)
    if column in ("rs", "sunshine"):
        values = np.where(record.days.ra > LOW_SUN, values, np.nan)
    bends = abs(record.changes(record.changes(values)))
    count = stretches.count(bends)
    is_smooth = stretches.mean(bends) < least * np.minimum(count / _SEASON, 1)
    return Answer(stretches, is_smooth & (count >= _FEWEST_CHANGES), evidence, (), cause)


def _computed(record: Record, column: str, source: str) -> Answer:
    """Whatever the formula, its result goes up and down with its input on every day."""
    stretches = record.stretches
    theirs = record.changes(record.values(source))
    together = record.changes(record.values(column)) * theirs
    telling = (abs(theirs) > 0.5) & (abs(together) > 0)
    share = stretches.share(together > 0, telling)
    share = np.maximum(share, 1 - share)
    count = stretches.total(telling)
    return Answer(
        stretches,
        (count >= 50) & (share > np.minimum(0.96 + 2.5 / count, 0.995)),
        "moves in step with the temperatures on {:.0%} of the days, as no measurement does",
        (share,),
        "It may have been computed from them",
    )


def _zeros_for_gaps(record: Record) -> Answer:
    """A day without sun has a narrow range."""
    stretches, departure = record.stretches, record.witness(CLEAR)
    is_zero = (record.days.sunshine == 0) & (record.days.ra > 2 * LOW_SUN) & np.isfinite(departure)
    count, bright = stretches.total(is_zero), stretches.total(is_zero & (departure > 0.1))
    return Answer(
        stretches,
        (bright >= 3 + 0.15 * count) & (record.mean_range > 6.5),
        "is zero on {:.0f} days whose range of temperature is that of a bright day",
        (bright,),
        "It may have zeros for gaps, or be the cloud cover",
    )


def _of_rain(record: Record) -> Iterator[Answer]:
    days, stretches, rain = record.days, record.stretches, record.values("rain")
    bends = abs(record.changes(record.changes(rain)))
    mean = stretches.mean(rain, np.isfinite(bends))
    yield Answer(
        stretches,
        (stretches.count(bends) >= 45) & (mean > 0.5) & (stretches.mean(bends) < 0.8 * mean),
        "changes little from day to day, as showers never do",
        (),
        "It may be a running total, a long-term mean, or interpolated",
    )

    # A dry season has few dull days, and those are cold. The humid tropics have few too, but
    # no long drought.
    known = np.isfinite(rain)
    runs = Runs(days, rain == 0, known)
    tmin = record.values("tmin")
    dull_days = runs.total(record.is_dull & known & (tmin > 15))
    is_humid = (tmin > 19) & (record.values("dt") < 10) & (abs(days.latitude) < _TROPICS)
    looks_wet = dull_days >= 5 + 0.03 * runs.lengths
    in_humid_tropics = runs.total(is_humid & known) > 0.5 * runs.lengths
    looks_wet |= in_humid_tropics & ((dull_days >= 4) | (runs.lengths >= 200))
    yield Answer(
        runs,
        (runs.lengths >= 60) & looks_wet,
        "is zero throughout, though the temperatures are those of a wet season",
        (),
        "It may have zeros for gaps, or the gauge is blocked",
    )
