"""`balance`."""

from collections.abc import Sequence
from typing import Unpack

from geosolar.atlas.store import Atlas
from geosolar.estimation.sources import Coefficients
from geosolar.files.sources import PathLike
from geosolar.studies.balance import Balance, given_coefficients, radiation_balance
from geosolar.studies.balance_rs import estimated_rs
from geosolar.weather.options import ReadOptions
from geosolar.weather.quality import Limits, Screening
from geosolar.weather.reading import Weather, read_daily


def balance(
    weather: Weather,
    *,
    model: str | None = None,
    atlas: Atlas | PathLike | None = None,
    coefficients: Coefficients | None = None,
    albedo: float | None = None,
    longwave: Sequence[float] | None = None,
    limits: Limits | None = None,
    correct: bool = False,
    **reading: Unpack[ReadOptions],
) -> Balance:
    """Net short-wave, long-wave and total radiation, from measured Rs or else estimated.

    `albedo` and the `longwave` coefficients a, b, c, d are fitted where `rs_out`, and `lw_in`
    with `lw_out`, were measured, and are FAO-56's elsewhere, unless given.

    Estimated Rs is the input's own if it comes from `estimate` or `fill`. Otherwise, where Rs was
    measured, `model` (by default the best that the columns allow) is fitted on the spot; without
    measurements, or with `atlas` or `coefficients`, it comes from `estimate`. `reading` takes the
    options of `read`.
    """
    given = given_coefficients(albedo, longwave)
    daily = read_daily(weather, reading)
    screening = Screening.of(daily, "The balance", limits, correct, needs_rs=False)
    days = screening.run().days
    estimated = estimated_rs(daily, screening.table, days, model, atlas, coefficients, limits)
    return radiation_balance(screening.table, days, estimated, given)
