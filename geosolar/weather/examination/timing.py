"""Does a column agree with the temperatures, and best on the same day? Do they, with the dates?"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from geosolar.arrays import Array
from geosolar.weather.examination import closer_look
from geosolar.weather.examination.answers import CLEAR, EXPECTED, Answer, Expected
from geosolar.weather.examination.record import LOW_SUN, WESTERLIES, Record
from geosolar.weather.morning import FEWEST_DAYS_TO_TELL

_FEWEST_DAYS = 28
#: A record has many quarters, and each may have a season's quirks, so more is asked of one.
_FOR_A_QUARTER = 0.2
#: Under this mean range in °C, as by the sea or on a summit, the temperatures say less.
_MARITIME = 6.5
_HARD_FROST = -3.0  # °C
_HUMIDITIES = ("rh", "rhmin")
#: The day of the year that is warmest in the north.
_MIDSUMMER = 200


def timing(record: Record, column: str) -> Iterator[Answer]:
    expected = EXPECTED[column]
    if column == "tmin":
        yield _late_nights(record)
    if column == "tmax":
        yield _late_afternoons(record)
    if expected.witness is None:
        return
    values = record.values(column)
    if column == "rain":
        values = np.log1p(values)
    departures, witness = record.departures(values), record.witness(expected.witness)
    # In winter the temperatures follow the air masses, and the humidity does so for longer.
    is_winter = record.days.ra < LOW_SUN * (2 if column in _HUMIDITIES else 1)
    witness[is_winter | (record.values("tmin") < _HARD_FROST)] = np.nan

    answers = [*against_witness(record, column, departures, witness, expected, "the temperatures")]
    if column == "tdew":
        answers.append(_foreign_dew(record, departures, witness))
    if column in closer_look.MAY_BE_VOUCHED_FOR:
        suspects = np.any([answer.failed for answer in answers], axis=0)
        cleared = closer_look.vouched_for(record, column, suspects)
        answers = [replace(answer, failed=answer.failed & ~cleared) for answer in answers]
    yield from answers
    if column == "rain":
        yield _swapped_rain(record, values, witness)
    if column == "rh":
        yield _swapped_humidity(record, departures, witness)


def against_witness(
    record: Record, column: str, departures: Array, witness: Array, expected: Expected, name: str
) -> Iterator[Answer]:
    """Of a column's `departures`, and those of a `witness` that has a `name` in the messages."""
    stretches = record.stretches
    both = np.isfinite(departures + witness)
    count = stretches.total(both)
    own, theirs = np.where(both, departures, 0), np.where(both, witness, 0)
    terms = (own * theirs, own**2, theirs**2)
    products, own_squares, their_squares = totals = np.array([*map(stretches.total, terms)])
    size = np.sqrt(own_squares * their_squares)
    same_day = products / size
    can_tell = (count >= _FEWEST_DAYS) & (own_squares / count > expected.calm**2)
    if column == "rain":
        can_tell &= stretches.total(both & (record.values(column) >= 1)) >= np.maximum(
            8, 0.09 * count
        )
    leeway = _FOR_A_QUARTER * stretches.is_quarter + 0.2 * (record.mean_range < _MARITIME)

    in_westerlies = abs(record.days.latitude[stretches.starts]) > WESTERLIES
    if column in _HUMIDITIES:
        leeway += 0.15 * in_westerlies

    least, over_days = expected.lag_margin
    for lag, word in ((1, "late"), (-1, "early")):
        moved = stretches.total(record.shifted(own, lag, empty=0) * theirs) / size
        # Many gauges' days run on into the next morning, which is no slip.
        margin = least + over_days / count + leeway + 0.07 * (column == "rain" and lag == -1)
        is_better = (moved - same_day > margin) & (moved > 0.15 + 15 / count)
        if column == "rain" and lag == -1:  # and one season's storms may all come by night
            is_better &= ~stretches.is_quarter
        read_in_the_morning = column == "rain" and lag == 1
        yield Answer(
            stretches,
            can_tell & is_better,
            f"agrees with {name} of the day {'before' if lag == 1 else 'after'} (r = {{:.2f}}) "
            "better than with those of its own date ({:.2f})",
            (moved, same_day),
            _cause_of_lag(word, read_in_the_morning),
            lambda position, known=read_in_the_morning: {"rain_utc": 12} if known else {},  # type: ignore[misc]
        )

    yield Answer(
        stretches,
        can_tell & (same_day < -0.2 - 15 / count - leeway),
        f"goes against {name} (r = {{:.2f}})",
        (same_day,),
        "It may be the opposite quantity, such as cloud for sunshine or dryness for humidity",
    )
    is_foreign = can_tell & (count >= 60) & (same_day < expected.agreement - 20 / count - leeway)
    if column in ("rain", "tdew", *_HUMIDITIES):  # which a season's own weather may hardly follow
        is_foreign &= ~stretches.is_quarter
    if column == "rh" and is_foreign.any() and record.days.has("rhmin"):
        # Under a sea breeze it may follow only the afternoon's, which does follow the witness.
        least_of_day = record.departures(record.values("rhmin"))
        with_own, with_witness = (
            stretches.correlation(least_of_day, v) for v in (departures, witness)
        )
        is_foreign &= ~((with_own > 0.5) & (with_witness > 0.3))
    yield Answer(
        stretches,
        is_foreign,
        f"does not follow {name} (r = {{:.2f}})",
        (same_day,),
        "One of the two may be of another place or period, a long-term mean, or another quantity",
    )

    # With a weaker witness, a part of the days tells too little.
    if expected.agreement > 0.2:
        to_12th = np.array([stretches.total(term * record.could_be_a_month) for term in terms])
        early, later = (
            part[0] / np.sqrt(part[1] * part[2]) for part in (to_12th, totals - to_12th)
        )
        yield Answer(
            stretches,
            can_tell
            & (count >= 100)
            & (later - early > 0.3 + 20 / count + leeway)
            & (early < np.where(in_westerlies, 0.15, 0.25)),  # there, a few fronts can weaken it
            f"follows {name} after the 12th of each month (r = {{:.2f}}), not before ({{:.2f}})",
            (later, early),
            "Its day and month may be swapped",
        )
    if expected.witness is CLEAR:
        yield Answer(
            stretches,
            (count >= 100) & (same_day > 0.92 + 4 / count),
            f"follows {name} more closely than a measurement does (r = {{:.2f}})",
            (same_day,),
            "It may have been computed from them",
        )


def _cause_of_lag(word: str, read_in_the_morning: bool) -> str:
    if read_in_the_morning:
        return "It may be a day late, as from a gauge that is read in the morning"
    if word == "late":
        return "It may be a day late, as from a logger that stamps the next midnight"
    return "It may be a day early, or the temperatures a day late, as when read in the morning"


def _foreign_dew(record: Record, departures: Array, witness: Array) -> Answer:
    """A dew point of this place follows the nights, or at least stays about under them."""
    stretches, tmin = record.stretches, record.values("tmin")
    warmest = np.fmax(tmin, np.fmax(record.shifted(tmin, -1), record.shifted(tmin, 1)))
    over = np.sqrt(stretches.mean(np.maximum(record.values("tdew") - warmest, 0) ** 2))
    same_day, count = (
        stretches.correlation(departures, witness),
        stretches.count(departures + witness),
    )
    return Answer(
        stretches,
        (count >= 100) & (over - 2 * same_day > 0.3 + 30 / count) & ~stretches.is_quarter,
        "does not follow the nights (r = {:.2f}), and passes them by {:.1f} °C (RMS)",
        (same_day, over),
        "It may be of another place or period",
    )


def _swapped_rain(record: Record, amounts: Array, witness: Array) -> Answer:
    """A swap of day and month also puts rain in the wrong season, so the seasons are left in."""
    stretches, early = record.stretches, record.could_be_a_month
    lengths = (stretches.stops - stretches.starts)[~stretches.is_quarter]

    def about_its_mean(values: Array) -> Array:
        means = stretches.mean(values)[~stretches.is_quarter].astype(np.float32)
        return values - np.repeat(means, lengths)

    own = about_its_mean(amounts)
    theirs = witness - about_its_mean(np.sqrt(record.values("dt"))) / 2
    to_12th, later = (
        stretches.correlation(np.where(part, own, np.nan), theirs) for part in (early, ~early)
    )
    count, wet_days = stretches.count(own + theirs), stretches.total(record.values("rain") >= 1)
    can_tell = (count >= 100) & (wet_days >= np.maximum(8, 0.09 * count)) & ~stretches.is_quarter
    return Answer(
        stretches,
        can_tell & (later - to_12th > 0.27 + 30 / count) & (to_12th < 0.2),
        "follows the temperatures after the 12th of each month (r = {:.2f}), not before ({:.2f})",
        (later, to_12th),
        "Its day and month may be swapped",
    )


def _swapped_humidity(record: Record, departures: Array, witness: Array) -> Answer:
    """As `of_dates`, in what the temperatures leave unexplained."""
    stretches, early = record.stretches, record.could_be_a_month
    steps = abs(record.changes(record.values("rh") - 0.6 * record.humidity_at_tmax))
    ratio = stretches.mean(steps, early) / stretches.mean(steps, ~early)
    count = stretches.count(steps)
    to_12th, later = (
        stretches.correlation(np.where(part, departures, np.nan), witness)
        for part in (early, ~early)
    )
    follows_as_well = to_12th > later - 0.05
    return Answer(
        stretches,
        (count >= 100) & (ratio > 1.38 + 38 / count) & ~follows_as_well & ~stretches.is_quarter,
        "jumps {:.1f} times as far up to the 12th of a month as after it",
        (ratio,),
        "Its day and month may be swapped",
    )


def _late_nights(record: Record) -> Answer:
    """A change of Tmax shows in Tmin by the next night, and not first in the night after that."""
    stretches = record.stretches
    of_tmax, of_tmin = (record.changes(record.values(name)) for name in ("tmax", "tmin"))
    next_night = record.shifted(of_tmin, 1)
    nights = (record.shifted(of_tmin, -1), of_tmin, next_night, record.shifted(next_night, 1))
    before, same, first, second = (stretches.correlation(of_tmax, night) for night in nights)

    # The weights are those of a logistic fit, on the same stations as the witnesses'.
    at_first_sight = second - 0.27 * (before + same) - 0.13 * first
    count = stretches.count(of_tmax + of_tmin)
    suspects = (count >= 100) & (at_first_sight > 0.08) & ~stretches.is_quarter
    return Answer(
        stretches,
        closer_look.lateness(record, "tmin", suspects) > 0.06 + 24 / count,
        "follows the tmax of two days before (r = {:.2f}), as a night does not",
        (second,),
        "It may be a day late, or tmax a day early",
    )


def _late_afternoons(record: Record) -> Answer:
    """The opposite slip, in a series too short for `weather.morning`. Not in the westerlies."""
    days, stretches, count = record.days, record.stretches, record.count("dt")
    is_short = np.bincount(days.series)[days.series[stretches.starts]] < FEWEST_DAYS_TO_TELL
    suspects = is_short & (count >= 100) & ~stretches.is_quarter
    suspects &= abs(days.latitude[stretches.starts]) <= WESTERLIES
    if suspects.any():  # where one night is nothing like the next, there are no fronts to see
        nights = record.departures(record.values("tmin"))
        suspects &= stretches.correlation(nights, record.shifted(nights, 1)) > 0.15
    return Answer(
        stretches,
        closer_look.lateness(record, "tmax", suspects) > 18 / count,
        "falls a day after the cold fronts that tmin shows",
        (),
        "It may be a day late, as when read in the morning, or tmin a day early",
        lambda position: {"read_at": 9},
    )


def of_dates(record: Record) -> Iterator[Answer]:
    """With day and month swapped, the days up to the 12th are each a month from the next."""
    stretches, early = record.stretches, record.could_be_a_month
    steps = abs(record.changes(record.values("tmax") + record.values("tmin")))
    ratio = stretches.mean(steps, early) / stretches.mean(steps, ~early)
    count = stretches.count(steps)
    yield Answer(
        stretches,
        (count >= 100) & (ratio > 1.3 + 55 / count) & ~stretches.is_quarter,
        "has temperatures that jump {:.1f} times as far up to the 12th of a month as after it",
        (ratio,),
        "Day and month may be swapped",
    )


def of_hemisphere(record: Record) -> Iterator[Answer]:
    """Away from the equator, the nights are warmest in summer."""
    days, stretches, tmin = record.days, record.stretches, record.values("tmin")
    wave = np.cos(2 * np.pi * (np.arange(367) - _MIDSUMMER) / 365.25).astype(np.float32)
    summer = np.where(
        np.isfinite(tmin), wave[days.doy] * np.sign(days.latitude, dtype=np.float32), np.nan
    )

    mean_summer, mean_tmin = stretches.mean(summer), stretches.mean(tmin)
    of_summer = stretches.mean(summer**2) - mean_summer**2
    of_tmin = stretches.mean(tmin**2) - mean_tmin**2
    covariance = stretches.mean(summer * tmin) - mean_summer * mean_tmin
    amplitude = covariance / of_summer

    count = record.count("tmin")
    can_tell = (count >= 100) & (of_summer > 0.03) & (abs(days.latitude[stretches.starts]) > 8)
    is_reversed = covariance / np.sqrt(of_summer * of_tmin) < -0.3 - 20 / count
    yield Answer(
        stretches,
        can_tell & is_reversed & (amplitude < -1),
        "puts the winter where the nights are warmest, by {:.0f} °C",
        (-2 * amplitude,),
        "The coordinates may have lost their minus signs, which puts them in the other hemisphere",
    )
