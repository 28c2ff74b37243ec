"""Each named feature of `auto`, worked by hand. Stored networks rely on these meanings."""

from math import cos, exp, log, pi, sin, sqrt

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from geosolar.auto import neighbours, site_features
from geosolar.models import Days
from geosolar.spatial.sphere import KM_PER_DEGREE, unit_vectors

LN2 = log(2)
TODAY = pd.Timestamp("2023-09-03")  # day 246
ANGLE = 2 * pi * 246 / 365.25

#: The month reaches 15 days to either side, and the week 3. So the first day is in neither, and
#: the next two are in the month only. ΔT is 8·2^k, with k = 1, −1, 1, 2, −1, 1, 0.
WEATHER = pd.DataFrame(
    [
        (-16, 10, 26, 50, 20, 10, 7.5),
        (-15, 12, 16, 0, 50, 30, 0.5),
        (-4, 15, 31, 1, 60, 35, 1.5),
        (-3, 8, 40, 3, 70, 40, 0.5),
        (-1, 19, 23, 7, 80, 45, 3.5),
        (0, 14, 30, 15, 55, 28, 1.5),
        (1, 17, 25, 1, 45, 32, 7.5),
    ],
    columns=["offset", "tmin", "tmax", "rain", "rh", "rhmin", "wind"],
).assign(rhmax=95, tdew=11, latitude=-20, longitude=-47)

#: With a mapped range of 8 °C all year, a day's anomaly is k·ln 2.
FLAT = (8, 0, 0, 0, 0)
SITE_ANOMALY = 3 * LN2 / (7 + 3)  # Σk = 3 in 7 days, and the map counts as 3 more
OF_THE_SITE = {
    "has_yesterday": 1,
    "yesterday_tmin_change": 19 - 14,
    "yesterday_tmax_change": 23 - 30,
    "has_tomorrow": 1,
    "tomorrow_tmin_change": 17 - 14,
    "tomorrow_tmax_change": 25 - 30,
    "record_length": 7 / (7 + 30),
    "site_range_anomaly": SITE_ANOMALY,
    "day_range_anomaly": LN2 - SITE_ANOMALY,
    "log_range": log(16),
    "range": 16,
    "log_mapped_range": log(8),
    "mapped_season": 0,
    "days_in_month": 6,
    "month_range_anomaly": 2 / 6 * LN2 - SITE_ANOMALY,
    "week_range_anomaly": 2 / 4 * LN2 - SITE_ANOMALY,
    "month_range_spread": sqrt(8 / 6 - (2 / 6) ** 2) * LN2,
    "tmin": 14,
    "tmin_month_anomaly": 14 - 85 / 6,
    "tmax_week_anomaly": 30 - 118 / 4,
    "ra": 32.2,  # FAO-56, example 8
    "season_cos": cos(ANGLE),
    "season_sin": sin(ANGLE),
    "latitude": -20,
    "longitude": -47,
    # In the month, 1 + rain is 2 to the power of 0, 1, 2, 3, 4 and 1.
    "has_rain": 1,
    "log_rain": 4 * LN2,
    "rain_trace": 0.4,
    "month_log_rain": 11 / 6 * LN2,
    "yesterday_log_rain": 3 * LN2,
    "tomorrow_log_rain": LN2,
    "has_rh": 1,
    "rh": 55,
    "rh_month_anomaly": 55 - 360 / 6,
    "yesterday_rh_change": 80 - 55,
    "tomorrow_rh_change": 45 - 55,
    "has_rhmax": 1,
    "rhmax": 95,
    "has_rhmin": 1,
    "rhmin": 28,
    "rhmin_month_anomaly": 28 - 210 / 6,
    "has_tdew": 1,
    "tmin_above_tdew": 14 - 11,
    # In the month, wind + 0.5 is 2 to the power of 0, 1, 0, 2, 1 and 3.
    "has_wind": 1,
    "wind_month_anomaly": (1 - 7 / 6) * LN2,
    "yesterday_wind_change": (2 - 1) * LN2,
    "tomorrow_wind_change": (3 - 1) * LN2,
}

# A is 100 km east of the site, and B 200 km west. The covariance is 0.85·exp(−km/300), and 1 at
# no distance: 0.60905 to A, 0.43640 to B, and 0.31270 between them. Simple kriging then gives
# 0.52381 and 0.27261, which are scaled to add up to 1.
A, B = 0.65770, 0.34230
EXPLAINED = 0.52381 * 0.60905 + 0.27261 * 0.43640
#: Rs/Ra: measured; estimated from the site's inputs; and from all, with two half-widths.
AROUND = pd.DataFrame(
    [
        ("B", -200, -16, 0.10, 0.70, 0.70, 0.30, 0.30),
        ("B", -200, -15, 0.50, 0.40, 0.35, 0.30, 0.30),
        ("B", -200, 0, 0.30, 0.36, 0.45, 0.12, 0.16),
        ("A", 100, -16, 0.10, 0.70, 0.70, 0.30, 0.30),
        ("A", 100, -15, 0.60, 0.58, 0.51, 0.30, 0.30),
        ("A", 100, 0, 0.70, 0.60, 0.65, 0.08, 0.10),
        ("out of reach", 610, 0, 0.05, 0.80, 0.80, 0.40, 0.40),
    ],
    columns=["station", "km", "offset", "measured", "like_site", "best", "down", "up"],
)


def of_one_kind(kind, at_a, at_b, month_at_a, month_at_b):
    return {
        f"has_{kind}": 1,
        f"{kind}_kriged": A * at_a + B * at_b,
        f"{kind}_explained": EXPLAINED,
        f"{kind}_scatter": sqrt(A * B) * abs(at_a - at_b),
        f"{kind}_nearest": at_a,
        f"{kind}_closeness": exp(-100 / 50),
        f"{kind}_lasting": A * month_at_a + B * month_at_b,
    }


OF_THE_NEIGHBOURS = {
    "site_estimate": 0.55,
    "site_lower_width": 0.11,
    "site_upper_width": 0.13,
    "has_site": 1,
    "site_lasting": (0.25 + 0.55) / 2,
    **of_one_kind("measured", 0.70, 0.30, 0.65, 0.40),
    **of_one_kind("residual", 0.10, -0.06, 0.06, 0.02),
    **of_one_kind("estimated", 0.65, 0.45, 0.58, 0.40),
    "estimated_width": A * 0.18 + B * 0.28,
}


def days_of(table):
    return Days.from_table(table.assign(date=TODAY + pd.to_timedelta(table["offset"], "D")))


def today_at_the_site(weather=WEATHER, ranges=FLAT):
    features = site_features.site_features(days_of(weather), np.tile(ranges, (len(weather), 1)))
    (row,) = features.values[weather["offset"].to_numpy() == 0]
    return dict(zip(features.names, row, strict=True))


def today_around_the_site():
    days = days_of(AROUND.assign(latitude=0.0, longitude=AROUND["km"] / KM_PER_DEGREE))
    days = days.replace(rs=days.ra * AROUND["measured"].to_numpy())
    best = AROUND[["best", "down", "up"]].to_numpy()
    around = neighbours.Neighbours.of(days, AROUND["like_site"].to_numpy(), best)

    place = unit_vectors(np.zeros(1), np.zeros(1))[0]
    site = np.array([[0.75, 0.2, 0.2], [0.25, 0.2, 0.2], [0.55, 0.11, 0.13]])
    features = around.features(place, days.day[:3], site, np.ones(3, dtype=bool))
    return dict(zip(features.names, features.values[-1], strict=True))


def test_every_feature_has_a_value_worked_by_hand():
    assert set(site_features.NAMES) == OF_THE_SITE.keys()
    assert set(neighbours.NAMES) == OF_THE_NEIGHBOURS.keys()


def test_the_features_of_the_site():
    features = today_at_the_site()
    features["ra"] = round(float(features["ra"]), 1)
    assert features == approx(OF_THE_SITE, abs=1e-5)


def test_the_features_of_the_neighbours():
    assert today_around_the_site() == approx(OF_THE_NEIGHBOURS, abs=2e-5)


def test_the_mapped_season_is_two_harmonics_and_is_taken_out_of_the_anomaly():
    season = 0.1 * cos(ANGLE) + 0.2 * sin(ANGLE) + 0.3 * cos(2 * ANGLE) + 0.4 * sin(2 * ANGLE)
    features = today_at_the_site(WEATHER.query("offset == 0"), (8, 0.1, 0.2, 0.3, 0.4))
    assert features["mapped_season"] == approx(season, abs=1e-5)
    assert features["site_range_anomaly"] == approx((LN2 - season) / (1 + 3), abs=1e-5)


def test_a_trace_of_rain_is_told_from_none():
    assert today_at_the_site(WEATHER.assign(rain=0.2))["rain_trace"] == approx(0.2)


@pytest.mark.parametrize(("local_hour", "rain"), [(3, 15), (4, 1), (12, 1), (13, 15)])
def test_rain_read_in_the_morning_belongs_to_the_day_before(local_hour, rain):
    weather = WEATHER.assign(longitude=-45, rain_utc=local_hour + 3)
    assert today_at_the_site(weather)["log_rain"] == approx(log(1 + rain))


def test_an_absent_day_leaves_its_features_missing():
    features = today_at_the_site(WEATHER.query("offset != 1"))
    missing = {name for name, value in features.items() if np.isnan(value)}
    assert missing == {name for name in OF_THE_SITE if "tomorrow" in name}
