"""Made-up weather whose true coefficients are known."""

import numpy as np
import pandas as pd

from geosolar import physics

BOX = "-50,-20,-44,-15"


def true_coefficients(latitude, longitude):
    """Smooth, and different along each axis, so that a flipped map cannot pass."""
    return 0.72 + 0.008 * (latitude + 17), 0.02 * np.exp(0.08 * (longitude + 47)), 1.8


def station(
    code="S1", latitude=-17.0, longitude=-47.0, days=730, seed=0, noise=0.03, start="2021-01-01"
):
    """Clear days reach the clear-sky curve; the range, rain and humidity follow the clouds."""
    random = np.random.default_rng(seed)
    weather = np.random.default_rng(99).normal(size=days)  # shared by the whole network
    clear = 1 / (1 + np.exp(-1.3 * weather - 0.5 * random.normal(size=days) - 0.7))
    dates = pd.date_range(start, periods=days)
    dt = (3 + 14 * clear + random.normal(0, 1.3, days)).clip(1).round(1)
    tmin = (17 + random.normal(0, 2, days)).round(1)
    ra = physics.extraterrestrial(latitude, dates.day_of_year.to_numpy())
    a, b, c = true_coefficients(latitude, longitude)
    clearness = a * (1 - np.exp(-b * (3 + 14 * clear) ** c)) + random.normal(0, noise, days)
    fraction = ((clearness - 0.22) / 0.53 + random.normal(0, 0.02, days)).clip(0, 1)
    return pd.DataFrame(
        {
            "station": code,
            "date": dates,
            "latitude": latitude,
            "longitude": longitude,
            "altitude": 600.0,
            "tmax": (tmin + dt).round(1),
            "tmin": tmin,
            "rs": (clearness.clip(0.05, 0.8) * ra).round(2),
            "rain": (np.maximum(0.55 - clear, 0) * 40).round(1),
            "rh": (95 - 45 * clear + random.normal(0, 2, days)).round(),
            "sunshine": (
                fraction * physics.daylight_hours(latitude, dates.day_of_year.to_numpy())
            ).round(1),
        }
    )


def network(count=14, days=500):
    random = np.random.default_rng(1)
    places = zip(
        random.uniform(-19.8, -15.2, count), random.uniform(-49.8, -44.2, count), strict=True
    )
    tables = [
        station(f"{i:03}", round(y, 3), round(x, 3), days, seed=i)
        for i, (y, x) in enumerate(places)
    ]
    return pd.concat(tables, ignore_index=True)


def plane_table(step=0.5):
    """A calibration table on a lattice, whose KT is exp of a plane tilted unequally both ways."""
    latitude, longitude = (a.ravel() for a in np.mgrid[-21:-13.9:step, -51:-42.9:step])
    return pd.DataFrame(
        {
            "latitude": latitude,
            "longitude": longitude,
            "altitude": 500.0,
            "KT": plane(latitude, longitude),
        }
    )


def plane(latitude, longitude):
    return 0.16 * np.exp(0.03 * (latitude + 17) - 0.05 * (longitude + 47))


def scattered_table(count, random):
    """Stations anywhere in BOX, at one altitude and without coefficients."""
    latitude, longitude = random.uniform([-20, -50], [-15, -44], (count, 2)).T
    return pd.DataFrame({"latitude": latitude, "longitude": longitude, "altitude": 500.0})


def noise_table(count=60, seed=0):
    """A calibration table whose KT has no pattern."""
    random = np.random.default_rng(seed)
    return scattered_table(count, random).assign(hs_kt=random.normal(0.16, 0.012, count))


def fiji_table():
    """`plane_table` moved to 176°E–176°W, so that KT is `plane(latitude, -47)` on 180°."""
    table = plane_table(1.0)
    return table.assign(longitude=(table["longitude"] + 47 + 360) % 360 - 180)
