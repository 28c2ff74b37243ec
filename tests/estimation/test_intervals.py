"""The 90% interval leaves 5% of the days beyond each of its ends."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import synthetic
from pytest import approx
from scipy.stats import norm

import geosolar
from geosolar.calibration.learned import FormulaErrors
from geosolar.estimation.intervals import half_widths
from geosolar.models import Days

RELEASED = Path(__file__).parents[1] / "released" / "format1"
DAY = {"latitude": -17.3, "longitude": -46.6, "date": "2021-09-03", "tmax": 29, "tmin": 20}


@pytest.fixture
def edited(tmp_path):
    """A copy of the released atlas, after `change` has had its model file."""

    def edited(change):
        folder = shutil.copytree(RELEASED, tmp_path / "atlas", dirs_exist_ok=True)
        path = folder / "calibration.model.json"
        stored = json.loads(path.read_text("utf-8"))
        change(stored)
        path.write_text(json.dumps(stored), "utf-8")
        return folder

    return edited


def widths(result):
    return result["rs_est"] - result["rs_low"], result["rs_high"] - result["rs_est"]


def tails(result, truth):
    return (truth < result["rs_low"]).mean(), (truth > result["rs_high"]).mean()


def from_table(kt, rmse):
    table = pd.DataFrame({"station": ["S1"], "hs_kt": kt, "hs_rmse": rmse})
    return geosolar.estimate_day(**DAY, model="hs", coefficients=table)


def test_without_validation_the_errors_are_taken_as_normal():
    half = 2.0 * norm.ppf(0.95)
    assert widths(from_table(kt=0.16, rmse=2.0)) == approx((half, half), abs=0.001)


def test_the_interval_lies_between_nothing_and_the_clearest_sky():
    day = from_table(kt=0.16, rmse=15.0)
    assert day["rs_low"] == 0
    assert day["rs_high"] == approx(0.85 * day["ra"], abs=0.001)


def test_an_estimate_above_the_clearest_sky_is_its_own_upper_end():
    day = from_table(kt=0.3, rmse=2.0)
    assert day["rs_est"] == approx(0.9 * day["ra"], abs=0.001)
    assert day["rs_high"] == day["rs_est"]


def test_a_formula_takes_the_stored_widths_times_its_local_error(edited):
    """From a model file that does not say what Ra was usual at its stations."""

    def change(stored):
        stored["intervals"]["hs"] = {"rmse": 5.0, "knots": [[0.5, 0.2, 0.1]]}

    atlas = edited(change)
    day = geosolar.estimate_day(**DAY, model="hs", atlas=atlas)
    place = geosolar.query_point(latitude=-17.3, longitude=-46.6, atlas=atlas)
    scale = day["ra"] * place["hs_rmse_withheld"] / 5.0
    assert widths(day) == approx((0.2 * scale, 0.1 * scale), abs=0.001)


def usual_ra(latitude):
    """The root mean square through the year of FAO-56's equation 21."""
    angle, phi = 2 * np.pi * np.arange(1, 366) / 365, np.radians(latitude)
    delta = 0.409 * np.sin(angle - 1.39)
    sunset = np.arccos(-np.tan(phi) * np.tan(delta))
    height = sunset * np.sin(phi) * np.sin(delta) + np.cos(phi) * np.cos(delta) * np.sin(sunset)
    return np.sqrt(np.mean((24 * 60 / np.pi * 0.082 * (1 + 0.033 * np.cos(angle)) * height) ** 2))


def test_the_same_error_in_rs_is_a_wider_share_of_a_weaker_sun():
    days = Days({"latitude": np.array([0.0, 52, 52])})
    clearness, rmse = np.full(3, 0.5), np.array([3, 3, np.nan])
    knots = [[0.4, 0.1, 0.15], [0.6, 0.3, 0.05]]  # 0.2 down and 0.1 up, halfway

    local = [3 / 2 * 30 / usual_ra(0), 3 / 2 * 30 / usual_ra(52), 1]
    with_ra = half_widths(clearness, days, rmse, FormulaErrors(2.0, knots, ra=30.0))
    assert with_ra == approx(np.outer(local, [0.2, 0.1]), rel=1e-3)
    without = half_widths(clearness, days, rmse, FormulaErrors(2.0, knots))
    assert without == approx(np.outer([1.5, 1.5, 1], [0.2, 0.1]))


def test_the_usual_ra_is_stored_and_used(small_atlas, network, edited):
    learned = json.loads((small_atlas.path / "calibration.model.json").read_text("utf-8"))
    at_stations = np.array([usual_ra(latitude) for latitude in network["latitude"].unique()])
    assert learned["intervals"]["hs"]["ra"] == approx(np.sqrt(np.mean(at_stations**2)), rel=1e-3)

    def change(stored):
        stored["intervals"]["hs"] = {"rmse": 5.0, "knots": [[0.5, 0.2, 0.1]], "ra": 20.0}

    atlas = edited(change)
    day = geosolar.estimate_day(**DAY, model="hs", atlas=atlas)
    place = geosolar.query_point(latitude=-17.3, longitude=-46.6, atlas=atlas)
    scale = day["ra"] * place["hs_rmse_withheld"] / 5.0 * 20 / usual_ra(-17.3)
    assert widths(day) == approx((0.2 * scale, 0.1 * scale), abs=0.002)


@pytest.mark.parametrize("with_neighbours", [False, True])
def test_each_scale_of_auto_moves_its_own_end(edited, network, with_neighbours):
    site = synthetic.station(days=30, seed=50).drop(columns=["sunshine", "rh"])
    if with_neighbours:
        site = site.drop(columns="rain")

    def scaled(lower, upper):
        def change(stored):
            for name, method in stored["auto"]["methods"].items():
                if ("neighbours" in name) == with_neighbours:
                    method["stretch"] = [lower, upper]

        around = network if with_neighbours else None
        return widths(geosolar.estimate(site, atlas=edited(change), network=around))

    down, up = scaled(0.5, 0.5)
    scaled_down, scaled_up = scaled(1.0, 0.25)
    assert scaled_down.tolist() == approx((2 * down).tolist(), abs=0.001)
    assert scaled_up.tolist() == approx((up / 2).tolist(), abs=0.001)


def test_a_formulas_lopsided_errors_are_learned_on_the_right_sides(small_atlas):
    """Hargreaves-Samani is too high on the dullest of these days, and hardly ever too low."""
    site = synthetic.station(days=4000, seed=50)
    result = geosolar.estimate(site, model="hs", atlas=small_atlas)
    dull = site["tmax"] - site["tmin"] < 9
    assert tails(result[dull], site["rs"][dull]) == approx((0.05, 0.05), abs=0.035)


def test_a_stations_lopsided_errors_are_learned_on_the_right_sides(small_atlas):
    truth = synthetic.station(days=4000, seed=50).drop(columns="sunshine")
    shaded = np.random.default_rng(0).random(len(truth)) < 0.12
    truth.loc[shaded, "rs"] *= 0.65
    gaps = truth.index % 2 == 1
    result = geosolar.fill(truth.assign(rs=truth["rs"].mask(gaps)), atlas=small_atlas)
    assert tails(result[gaps], truth["rs"][gaps]) == approx((0.05, 0.05), abs=0.02)


def test_autos_interval_is_wider_on_the_days_that_it_gets_more_wrong(small_atlas):
    site = synthetic.station(days=3000, seed=50).drop(columns=["sunshine", "rh"])
    result = geosolar.estimate(site, atlas=small_atlas)
    width = (result["rs_high"] - result["rs_low"]) / result["ra"]
    error = (result["rs_est"] - site["rs"]).abs() / result["ra"]
    narrow = width.nsmallest(750).index
    wide = width.nlargest(750).index
    assert width[wide].mean() > 1.2 * width[narrow].mean()
    assert error[wide].mean() > error[narrow].mean()
