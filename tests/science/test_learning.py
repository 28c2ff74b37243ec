"""What the neural networks are given, what they learn, and what a stored one means."""

from math import log

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from geosolar.auto.descent import fit_perceptron
from geosolar.auto.features import Features
from geosolar.auto.neighbours import Neighbours
from geosolar.auto.perceptron import Perceptron
from geosolar.auto.ranges import RANGES
from geosolar.auto.site_features import site_features
from geosolar.models import Days
from geosolar.spatial.sphere import unit_vectors


def test_a_network_learns_a_known_mean_and_its_90_percent_interval():
    """Normal errors of 0.05 have their 5% and 95% points at 1.645 × 0.05 to either side."""
    random = np.random.default_rng(0)
    x = random.uniform(-1, 1, 8000)
    mean = 0.4 + 0.2 * np.abs(x)
    features = Features(("x",), x[:, None].astype(np.float32))
    target = mean + random.normal(0, 0.05, len(x))
    network = fit_perceptron(features, np.arange(len(x)), target, np.ones(len(x)), (16,), 200)

    predicted = network.predict(features)
    assert np.abs(predicted[:, 0] - mean).mean() < 0.01
    assert predicted[:, 1:].mean(axis=0) == approx([0.082, 0.082], abs=0.008)


def test_a_stored_network_gives_clearness_in_steps_of_015_from_055():
    """x = 14 is 2 scales above its centre. The outputs are then 1, 0 and 3."""
    stored = {
        "features": ["x"],
        "inputs": [[10], [2], [0], [20]],
        "weights": [[[1]], [[0.5, 0.5, 1]]],
        "biases": [[0], [0, -1, 1]],
    }
    predicted = Perceptron.from_json(stored, ["x"]).predict(Features(("x",), np.array([[14.0]])))
    assert predicted[0] == approx([0.55 + 0.15, 0.15, 2 * 0.15])


def test_the_world_model_reads_every_day_against_one_range():
    dates = pd.date_range("2021-01-01", periods=12, freq="MS")
    place = {"latitude": 40, "longitude": 0}
    days = Days.from_table(pd.DataFrame({"date": dates, "tmax": 25, "tmin": 15, **place}))
    features = site_features(days, np.tile(list(RANGES.values()), (12, 1)))
    column = dict(zip(features.names, features.values.T, strict=True))
    assert column["mapped_season"] == approx(0, abs=1e-6)
    assert column["log_mapped_range"] == approx(log(10.5))


@pytest.mark.parametrize(("rank", "expected"), [(40, 0.6), (41, np.nan)])
def test_a_days_neighbours_are_sought_among_the_40_nearest(rank, expected):
    """All report on the first day. On the second only one does, the `rank`-th nearest."""
    station = np.append(np.arange(41), rank - 1)
    dates = pd.to_datetime(["2021-01-01"] * 41 + ["2021-01-02"])
    place = {"latitude": 0.0, "longitude": 0.1 * (station + 1)}
    days = Days.from_table(pd.DataFrame({"station": station, "date": dates, **place}))
    unknown = np.full((42, 3), np.nan)
    around = Neighbours.of(days.replace(rs=0.6 * days.ra), unknown[:, 0], unknown)

    site = unit_vectors(np.zeros(1), np.zeros(1))[0]
    features = around.features(site, days.day[-1:], unknown[:1], np.ones(41, dtype=bool))
    kriged = features.values[0, features.names.index("measured_kriged")]
    assert kriged == approx(expected, nan_ok=True)
