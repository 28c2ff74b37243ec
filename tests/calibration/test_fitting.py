import allow
import numpy as np
import pytest
import synthetic
from pytest import approx
from scipy.optimize import curve_fit, least_squares

import geosolar
from geosolar.calibration.fitting import fit
from geosolar.models import MODELS, Days


@pytest.mark.parametrize("name", ["bc", "goodin", "donatelli", "dejong", "hs"])
def test_no_worse_than_scipy_and_with_its_errors(name, network):
    model, days = MODELS[name], Days.from_table(network)
    ours = fit(model, days, days.series, 14)
    for station in (0, 7):
        own = days.take(
            np.flatnonzero(
                (days.series == station) & np.isfinite(days.dt2 if name == "donatelli" else days.dt)
            )
        )

        def residuals(values, own=own):
            return model.evaluate(own, values) - own.rs

        peer = least_squares(
            residuals, [c.start for c in model.coefficients], bounds=model.bounds, x_scale="jac"
        )
        assert (residuals(ours.coefficients[station]) ** 2).sum() <= 2 * peer.cost * (1 + 1e-8)
        if not ours.on_bound(model)[station].any():
            _, covariance = curve_fit(
                lambda _, *v, own=own: model.evaluate(own, v),
                own.dt,
                own.rs,
                ours.coefficients[station],
            )
            assert ours.errors[station] == approx(np.sqrt(np.diag(covariance)), rel=0.01)


@allow.fits_with_a_note
def test_a_stays_at_one_and_says_so():
    table = synthetic.station()
    days = Days.from_table(table)
    table["rs"] = days.ra * 1.6 * (1 - np.exp(-0.012 * days.dt**1.38))
    limits = geosolar.Limits(low_gain=0, high_gain=3, max_clearness=1)
    row = geosolar.calibrate(table, limits=limits, trust="rs").iloc[0]
    assert row["bc_a"] == 1 and "bc_a on its bound" in row["note"]


def test_a_linear_fit_keeps_its_bounds():
    days = Days.from_table(synthetic.station())
    result = fit(MODELS["ap"], days.replace(rs=days.ra * (-0.1 + 0.8 * days.s)), days.series, 1)
    through_origin = np.sum(days.ra**2 * days.s * (-0.1 + 0.8 * days.s)) / np.sum(
        (days.ra * days.s) ** 2
    )
    assert result.coefficients[0] == approx([0, through_origin], abs=1e-9)


def test_reddys_latitude_term_is_held_at_one_station(network):
    days = Days.from_table(network)
    result = fit(MODELS["reddy"], days, days.series, 14)
    assert (result.coefficients[:, 1] == 0).all() and np.isnan(result.errors[:, 1]).all()


@allow.part_of_the_year
def test_the_standard_error_of_a_few_days_allows_for_the_fitted_coefficient():
    table = synthetic.station(days=8)
    ra = geosolar.physics.extraterrestrial(-17, table["date"].dt.day_of_year)
    predictor = ra * np.sqrt(table["tmax"] - table["tmin"])
    _, covariance = curve_fit(lambda x, kt: kt * x, predictor, table["rs"])
    row = geosolar.calibrate(table, models=["hs"], min_days=8).iloc[0]
    assert row["hs_kt_se"] == approx(covariance[0, 0] ** 0.5, rel=0.001)
