import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from geosolar.calibration.classes import confidence_class, correlation_class
from geosolar.calibration.skill import skill, vp


def test_by_hand():
    # Errors 2, 0, 1, 1. Observed mean 15, with squares 9, 1, 1, 9. Willmott's terms 4, 2, 3, 7.
    row = skill(np.array([14, 14, 17, 19, np.nan]), np.array([12, 14, 16, 18, 5])).iloc[0]
    r = 18 / np.sqrt(18 * 20)
    expected = {
        "days": 4,
        "mbe": 1,
        "bias": 1 / 15,
        "mae": 1,
        "rmse": 1.5**0.5,
        "mean_ratio": 16 / 15,
    }
    expected |= {"rmse_percent": 100 * 1.5**0.5 / 15, "r": r, "r2": 0.9, "nse": 1 - 6 / 20}
    expected |= {"d": 1 - 6 / 78, "confidence": r * (1 - 6 / 78), "slope": 0.9, "intercept": 2.5}
    assert row[list(expected)].to_dict() == approx(expected)


def test_the_tests_agree_with_scipy():
    random = np.random.default_rng(0)
    observed = random.uniform(5, 30, 40)
    estimated = 1.5 + 0.92 * observed + random.normal(0, 2, 40)
    row, line = skill(estimated, observed).iloc[0], stats.linregress(observed, estimated)
    assert row["slope_p"] == approx(stats.linregress(observed, estimated - observed).pvalue)
    assert row["intercept_p"] == approx(
        2 * stats.t.sf(abs(line.intercept / line.intercept_stderr), 38)
    )
    assert row["mean_p"] == approx(stats.ttest_ind(estimated, observed).pvalue)
    assert row["variance_p"] == approx(2 * stats.f.cdf(estimated.var() / observed.var(), 39, 39))


@pytest.mark.parametrize(
    ("c", "name"),
    [(0.40, "very poor"), (0.41, "poor"), (0.504, "poor"), (0.51, "tolerable"), (0.65, "fair"),
     (0.66, "good"), (0.85, "very good"), (0.86, "excellent"), (np.nan, None)],
)  # fmt: skip
def test_camargo_sentelhas_classes(c, name):
    assert confidence_class([c])[0] == name


def test_hopkins_classes():
    assert list(correlation_class([0.05, -0.59, 0.95])) == ["very low", "high", "nearly perfect"]


# Monteiro (2017), table 4, Lavras: RMSE, bias, r, d, c, and the printed VP.
LAVRAS = {
    "HS": (3.8848, 0.0085, 0.7416, 0.8068, 0.5984, 59),
    "Gd": (3.4483, 0.0017, 0.7956, 0.8751, 0.6962, 37),
    "AP": (2.9056, 0.0009, 0.8598, 0.9204, 0.7914, 20),
    "AE": (2.8820, 0.0006, 0.8622, 0.9223, 0.7952, 15),
    "EY": (2.8765, 0.0006, 0.8628, 0.9226, 0.7960, 11),
    "AD": (3.3051, -0.0027, 0.8145, 0.8942, 0.7283, 31),
    "EM": (3.0287, 0.0011, 0.8466, 0.9116, 0.7718, 25),
    "Nw": (2.8750, 0.0006, 0.8629, 0.9227, 0.7962, 7),
    "Hg": (3.8161, 5.5e-11, 0.7416, 0.8387, 0.6220, 50),
    "Ch1": (3.4611, -0.0017, 0.7939, 0.8794, 0.6981, 36),
    "Hn": (3.6063, 8.0e-15, 0.7734, 0.8623, 0.6669, 45),
    "Ch2": (3.5075, -0.0027, 0.7879, 0.8765, 0.6906, 45),
    "JS": (3.4725, 0.0009, 0.7922, 0.8742, 0.6925, 41),
    "Ws": (4.5460, -0.1430, 0.7394, 0.7950, 0.5878, 64),
}


def test_vp_reproduces_monteiros_lavras():
    table = pd.DataFrame(LAVRAS, ["rmse", "bias", "r", "d", "confidence", "printed"]).T
    assert list(vp(table)) == list(table["printed"])
