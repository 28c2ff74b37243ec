"""Each quick way of working against the plain one."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from geosolar.auto.features import Features
from geosolar.auto.perceptron import CENTRE, SCALE, Perceptron
from geosolar.auto.ranges import site_totals
from geosolar.auto.site_features import made_from, site_features
from geosolar.calibration.learned import FormulaErrors
from geosolar.estimation.intervals import half_widths
from geosolar.models import Days
from geosolar.weather.limits import Limits
from geosolar.weather.quality.daily import run_lengths, temperature_faults


def some_days(shuffled):
    """Three series with gaps, blanks and rain."""
    random = np.random.default_rng(0)
    rows = np.flatnonzero(random.random(3600) < 0.8)
    rows = random.permutation(rows) if shuffled else rows
    tmin = random.normal(18, 3, len(rows))
    tmax = np.where(random.random(len(rows)) < 0.1, np.nan, tmin + random.uniform(2, 15, len(rows)))
    place = {"latitude": np.full(len(rows), -15.0), "longitude": np.full(len(rows), -48.0)}
    weather = {"tmax": tmax, "tmin": tmin, "rain": random.exponential(3, len(rows))}
    return Days({"series": rows // 1200, "day": rows % 1200} | place | weather)


@pytest.mark.parametrize("shuffled", [False, True])
@pytest.mark.parametrize("reach", [0, 4, 15, 31])
def test_windows_and_shifts_are_those_of_pandas(shuffled, reach):
    days = some_days(shuffled).take(np.arange(100, 2500))
    table = pd.Series(days.tmax, [days.day, days.series]).unstack().reindex(range(1200))
    rolling = table.rolling(2 * reach + 1, center=True, min_periods=0)

    ours = (*days.window(days.tmax, reach), *(days.shifted(days.tmax, n) for n in (reach, -reach)))
    theirs = (rolling.sum(), rolling.count(), table.shift(-reach), table.shift(reach))
    for found, expected in zip(ours, theirs, strict=True):
        np.testing.assert_allclose(found, expected.to_numpy()[days.day, days.series], atol=1e-9)


@pytest.mark.parametrize("shuffled", [False, True])
def test_features_and_totals(shuffled):
    days = some_days(shuffled)
    ranges = np.tile([10.0, 0.1, 0, 0, 0], (len(days), 1))
    anomaly = pd.Series(np.log(days.dt / 10) - 0.1 * np.cos(2 * np.pi * days.doy / 365.25))
    expected = anomaly.groupby(days.series).agg(["sum", "count"]).to_numpy().T
    assert site_totals(days, ranges) == approx(expected, abs=1e-3)

    given = site_features(days, ranges)
    assert set(given.names) == set(made_from(["temperature", "rain"]))


@pytest.mark.parametrize(("order", "dtype"), [("C", "float16"), ("C", "float64"), ("F", "float32")])
def test_predict_ends_where_the_activations_do(order, dtype):
    random = np.random.default_rng(0)
    sizes = [(5, 12), (12, 6), (6, 3)]
    weights = [random.normal(0, 0.5, size).astype("float32") for size in sizes]
    biases = [random.normal(0, 0.5, size[1]).astype("float32") for size in sizes]
    inputs = np.array([[0.3], [2], [-2], [3]]) * random.uniform(0.8, 1.2, 5)
    network = Perceptron(tuple("abcde"), inputs, weights, biases)
    values = np.where(random.random((11_000, 5)) < 0.1, np.nan, random.normal(0, 3, (11_000, 5)))
    values = values.astype(dtype)

    # In another order, without e, and with b hidden.
    rows = np.flatnonzero(random.random(len(values)) < 0.9)
    given = Features(tuple("dcba"), np.array(values[:, 3::-1], order=order)).take(rows)
    found = network.predict(given, hidden=["b"])

    values[:, [1, 4]] = np.nan
    mean, lower, upper = network.activations(network.standardised(values[rows]))[-1].T
    widths = np.maximum([mean - lower, upper - mean], 0.05) * SCALE
    np.testing.assert_allclose(found.T, [mean * SCALE + CENTRE, *widths], atol=2e-6)


@pytest.mark.parametrize("at", [[0.5], [0.2, 0.4, 0.4, 0.41, 0.7]])
def test_half_widths_are_interpolated_between_the_knots(at):
    down, up = np.random.default_rng(0).uniform(0.05, 0.2, (2, len(at)))
    errors = FormulaErrors(3.0, np.column_stack([at, down, up]).tolist(), None)
    clearness = np.array([*np.linspace(0, 1, 50), *at])
    found = half_widths(clearness, Days({}), np.full(len(clearness), 6.0), errors)
    assert approx(2 * np.array([np.interp(clearness, at, side) for side in (down, up)])) == found.T


@pytest.mark.parametrize("stuck_days", [2, 5])
@pytest.mark.parametrize("length", [1, 2, 4, 5])
@pytest.mark.parametrize("start", [0, 15])
def test_a_run_just_long_enough_is_found(stuck_days, length, start):
    tmin = np.linspace(10, 15, 20)
    tmin[start : start + length] = 9
    days = Days({"series": np.zeros(20), "day": np.arange(20), "tmax": tmin + 9, "tmin": tmin})
    found = temperature_faults(days, Limits(stuck_days=stuck_days))["temperature_stuck"]
    assert list(found) == list(run_lengths(days, tmin) >= stuck_days)
