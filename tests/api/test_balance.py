import allow
import numpy as np
import pytest
import synthetic
from pytest import approx

import geosolar
from geosolar import physics


def test_fao56_examples_11_and_12(write):
    path = write("date,tmax,tmin,ea,rs\n2023-05-15,25.1,19.1,2.1,14.5")
    day = geosolar.balance(
        geosolar.read(path, latitude=-22.9, longitude=-43.2, altitude=0)
    ).days.iloc[0]
    assert day[["rso", "rns_est", "rnl_est", "rn_est"]].tolist() == approx(
        [18.8, 11.1, 3.5, 7.6], abs=0.07
    )


@pytest.fixture
def tower():
    table, random = synthetic.station().drop(columns="sunshine"), np.random.default_rng(0)
    rso = physics.clear_sky_fao(physics.extraterrestrial(-17, table["date"].dt.day_of_year), 600)
    table["ea"] = random.uniform(1, 3, len(table))
    rnl = physics.net_longwave(
        table["rs"], rso, table["tmax"], table["tmin"], table["ea"], (0.3, 0.1, 1.1, 0.1)
    )
    return table.assign(
        rs_out=0.18 * table["rs"], lw_in=30.0, lw_out=30 + rnl + random.normal(0, 0.1, len(table))
    )


def test_known_coefficients_are_recovered(tower):
    result = geosolar.balance(tower)
    values = result.coefficients.set_index("coefficient")["value"]
    assert values[["albedo", "a", "b", "c", "d"]].tolist() == approx(
        [0.18, 0.3, 0.1, 1.1, 0.1], abs=0.005
    )
    rn = 0.82 * tower["rs"] - (tower["lw_out"] - 30)
    assert values["beta"] == approx((rn * tower["rs"]).sum() / (tower["rs"] ** 2).sum(), rel=1e-3)
    site = result.scores.query("quantity == 'rn' and coefficients == 'site'").iloc[0]
    assert site["rmse"] == approx(0.1, abs=0.01) and site["share_from_rs"] > 0.95


def test_without_measurements_rs_comes_from_the_atlas():
    table = synthetic.station(days=20).drop(columns="rs")
    days = geosolar.balance(table, albedo=0.2).days
    assert days["rns_est"].tolist() == approx(
        list(0.8 * geosolar.estimate(table)["rs_est"]), abs=1e-3
    )


@allow.from_the_date_alone
@allow.unclosed_balance
def test_the_flux_site(real):
    table = geosolar.read(
        real / "flux/us_ar1_daily.csv", latitude=36.43, longitude=-99.42, altitude=611
    )
    result = geosolar.balance(table)
    albedo = (table["rs_out"] * table["rs"]).sum() / (table["rs"] ** 2).sum()
    assert result.coefficients["value"][0] == approx(albedo, abs=1e-3)
    rnl = result.scores.query("quantity == 'rnl'").set_index("coefficients")["rmse"]
    assert rnl["site"] < rnl["fao"]
