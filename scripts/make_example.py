"""Simulate the network that `geosolar example` writes, into data/example/ or a folder given.

Nothing here was measured. On average, Rs is exactly the Bristow-Campbell model with the
coefficients of `true_coefficients`. data/example/README.txt is written by hand: keep it in step.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
import rasterio.features
import shapely
from scipy import signal, stats
from scipy.spatial.distance import cdist

from geosolar import bundled, physics
from geosolar.spatial.geography import elevation, on_land
from geosolar.spatial.grid import Grid, parse_crs
from geosolar.spatial.region import parse_region
from geosolar.spatial.sphere import chord_to_km, unit_vectors

SEED = 1984
STATIONS = 30
DATES = pd.date_range("2022-01-01", "2023-12-31")
FARM = {"station": "farm", "latitude": -22.7, "longitude": -47.6, "altitude": 550}
#: The least and the greatest Rs/Ra of a day.
DARKEST, CLEAREST = 0.05, 0.79
NODATA = -9999
#: The station, the first and last day, and the fault as `geosolar check` names it.
FAULTS = [
    ("SIM07", "2022-08-01", "2022-09-15", "sensor_dead"),
    ("SIM15", "2023-05-01", "2023-12-31", "sensor_low"),
    ("SIM21", "2022-03-10", "2022-03-21", "temperature_stuck"),
    ("SIM26", "2023-02-14", "2023-02-14", "tmax_below_tmin"),
]


def inlandness(latitude, longitude):
    """From 0 on São Paulo's coast to 1 in its far north-west."""
    degrees_inland = 0.85 * (latitude + 24) - 0.53 * (longitude + 46.4)
    return 1 - np.exp(-np.maximum(degrees_inland, 0) / 2.5)


def true_coefficients(latitude, longitude):
    """A, B and C. By the sea, a smaller range of temperature goes with the same sky."""
    inland = inlandness(latitude, longitude)
    wave = np.sin(0.9 * (longitude + 48)) * np.cos(0.7 * (latitude + 22))

    a = 0.70 + 0.04 * inland
    c = 1.8 + 0.3 * inland
    typical_range = 7.0 + 2.5 * inland + 0.7 * wave  # °C at which Rs is 63% of A·Ra
    return a, typical_range**-c, c


def place_stations(random):
    """Stations on land, in and around the state, and no two within 0.65°."""
    area = parse_region("SP").buffer(0.3)
    west, south, east, north = area.bounds
    candidates = random.uniform([south, west], [north, east], (2000, 2)).round(2)
    is_inside = shapely.contains_xy(area, candidates[:, 1], candidates[:, 0])

    places = []
    for place in candidates[is_inside & on_land(*candidates.T)]:
        if all(np.hypot(*(place - other)) > 0.65 for other in places):
            places.append(place)
    latitude, longitude = np.array(sorted(map(tuple, places[:STATIONS]), reverse=True)).T

    numbers = [f"{number:02}" for number in range(1, STATIONS + 1)]
    return pd.DataFrame(
        {
            "station": [f"SIM{number}" for number in numbers],
            "name": [f"Simulated {number}" for number in numbers],
            "latitude": latitude,
            "longitude": longitude,
            "altitude": elevation(latitude, longitude).round().astype(int),
        }
    )


def shared_noise(random, km, reach_km, memory):
    """Standard normal values, days × places, that are alike at places within `reach_km`.

    `km` holds the distances between places. `memory` is the correlation with the day before.
    """
    mixing = np.linalg.cholesky(np.exp(-km / reach_km))
    fresh = random.standard_normal((len(DATES), len(km))) @ mixing.T
    return signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], fresh, axis=0)


def simulate_weather(random, places):
    """The daily table of `places`, without faults. Arrays are days × places."""
    latitude, longitude, altitude = places[["latitude", "longitude", "altitude"]].to_numpy().T
    vectors = unit_vectors(latitude, longitude)
    km = chord_to_km(cdist(vectors, vectors))
    day_of_year = DATES.dayofyear.to_numpy()[:, None]
    summer = np.cos(2 * np.pi * (day_of_year - 15) / 365)  # 1 in January, -1 in July
    inland = inlandness(latitude, longitude)

    # Cloud narrows the range of temperature, and is commoner in summer.
    cloud = shared_noise(random, km, reach_km=600, memory=0.55) + 0.5 * summer
    temperature_range = 2 + (14 + 5 * inland) * stats.norm.cdf(0.25 - 0.55 * cloud)
    warm_spell = shared_noise(random, km, reach_km=1500, memory=0.75)
    tmean = 25.2 + 0.6 * (latitude + 22) - 0.0055 * altitude + 3 * summer + 1.8 * warm_spell
    tmax = (tmean + 0.55 * temperature_range).round(1)
    tmin = (tmean - 0.45 * temperature_range).round(1)

    # A beta distribution scatters Rs/Ra about the model, with a ceiling that clear days share.
    a, b, c = true_coefficients(latitude, longitude)
    expected = np.maximum(a * (1 - np.exp(-b * (tmax - tmin) ** c)), DARKEST + 0.01)
    share = (expected - DARKEST) / (CLEAREST - DARKEST)
    brightness = shared_noise(random, km, reach_km=250, memory=0.2)
    scattered = stats.beta.ppf(stats.norm.cdf(brightness), 22 * share, 22 * (1 - share))
    clearness = DARKEST + (CLEAREST - DARKEST) * scattered

    showers = shared_noise(random, km, reach_km=80, memory=0.1)
    wetness = 0.7 * cloud - 0.35 * brightness + 0.5 * showers + 0.35 * summer
    rain = 16 * np.maximum(wetness - 0.45, 0) ** 1.5
    dampness = shared_noise(random, km, reach_km=300, memory=0.6)
    humidity = 79 - 13 * inland + 8 * cloud - 3 * brightness + 4 * dampness

    columns = {
        "tmax": tmax,
        "tmin": tmin,
        "rs": (clearness * physics.extraterrestrial(latitude, day_of_year)).round(1),
        "rain": rain.round(1),
        "rh": np.clip(humidity, 20, 99).round().astype(int),
    }
    table = places.merge(pd.DataFrame({"date": DATES}), how="cross")
    return table.assign(**{name: values.T.ravel() for name, values in columns.items()})


def plant_faults(network):
    for station, first, last, fault in FAULTS:
        rows = (network["station"] == station) & network["date"].between(first, last)
        temperatures = network.loc[rows, ["tmax", "tmin"]].to_numpy()
        if fault == "sensor_dead":
            network.loc[rows, "rs"] = 0.0
        elif fault == "sensor_low":
            network.loc[rows, "rs"] = (0.7 * network.loc[rows, "rs"]).round(1)
        elif fault == "temperature_stuck":
            network.loc[rows, ["tmax", "tmin"]] = temperatures[0]
        elif fault == "tmax_below_tmin":
            network.loc[rows, ["tmax", "tmin"]] = temperatures[:, ::-1]


def true_layers(latitude, longitude):
    """The coefficients, and Rs/Ra on a day whose range is 10 °C, which data determine better."""
    a, b, c = true_coefficients(latitude, longitude)
    return {"bc_a": a, "bc_b": b, "bc_c": c, "clearness_10": a * (1 - np.exp(-b * 10**c))}


def write_true_rasters(folder):
    """On the grid, and in the cells, of `geosolar map --region SP`."""
    state = parse_region("SP")
    grid = Grid.covering(state.bounds, parse_crs("EPSG:4326"), 0.1)
    shape = grid.height, grid.width
    outside = rasterio.features.geometry_mask([state], shape, grid.transform, all_touched=True)
    profile = {"height": grid.height, "width": grid.width, "count": 1, "dtype": "float32"}
    profile |= {"crs": grid.crs, "transform": grid.transform, "nodata": NODATA}

    for name, values in true_layers(*grid.centres(*np.indices(shape))).items():
        with rasterio.open(folder / f"{name}.tif", "w", compress="deflate", **profile) as raster:
            raster.write(np.where(outside, NODATA, values).astype("float32"), 1)
            raster.descriptions = [f"true {name} of the simulated network"]


def main(folder):
    random = np.random.default_rng(SEED)
    places = pd.concat([place_stations(random), pd.DataFrame([FARM])], ignore_index=True)
    weather = simulate_weather(random, places)
    is_farm = weather["station"] == FARM["station"]
    network, farm = weather[~is_farm].copy(), weather[is_farm]
    plant_faults(network)

    truth = folder / "truth"
    truth.mkdir(parents=True, exist_ok=True)
    network.to_parquet(folder / "simulated_network.parquet", index=False, compression="zstd")
    farm = farm[["date", "tmax", "tmin", "rain", "rs"]]
    farm.to_parquet(folder / "simulated_farm.parquet", index=False, compression="zstd")

    as_text = {"index": False, "lineterminator": "\n", "float_format": "%.5g"}
    at_places = true_layers(places["latitude"], places["longitude"])
    places.drop(columns="name").assign(**at_places).to_csv(truth / "coefficients.csv", **as_text)
    faults = pd.DataFrame(FAULTS, columns=["station", "first", "last", "fault"])
    faults.to_csv(truth / "faults.csv", **as_text)
    write_true_rasters(truth)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else bundled.EXAMPLE)
