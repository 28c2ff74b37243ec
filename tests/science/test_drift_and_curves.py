"""What the kriging is given, worked by hand: drift terms, covariates and typical days."""

import numpy as np
import pandas as pd
import pytest
import rasterio
import synthetic
from pytest import approx
from scipy.stats import norm

import geosolar
from geosolar.atlas.curves import Curves
from geosolar.atlas.surfaces import fit_surfaces
from geosolar.models import get_model
from geosolar.spatial.drift import Drift, Sites, interpolated
from geosolar.spatial.options import KrigingOptions


def raster(path, values, west, north, step):
    values = np.array(values, dtype="float32")
    transform = rasterio.Affine(step, 0, west, 0, -step, north)
    height, width = values.shape
    with rasterio.open(path, "w", "GTiff", width, height, 1, 4326, transform, "float32") as file:
        file.write(values, 1)
    return path


def with_covariates(rows):
    sites = Sites(*np.zeros((3, len(rows))))
    sites.covariates = np.array(rows)
    return sites


def test_drift_terms_are_held_in_the_stations_range_centred_and_weighted():
    drift = Drift(with_covariates([[0.0, 0.2, 0.0], [0.8, 1.0, 0.5]]))
    trend = drift.trend(with_covariates([[0.6, 2.5, 0.1]]))
    assert trend[0] == approx([1, 0.5 * (0.6 - 0.4), 1.0 - 0.6, 4 * (0.1 - 0.25)])


def test_a_covariate_is_bilinear_between_cell_centres(tmp_path):
    """A quarter of the way to the right, the rows give 12.5 and 40. Then three fifths down."""
    path = raster(tmp_path / "c.tif", [[10, 20], [30, 70]], west=0, north=2, step=1)
    assert interpolated(path, np.array([0.9]), np.array([0.75])) == approx([29.0])


def test_the_stations_off_a_covariate_are_counted(tmp_path):
    """It ends at 45.5°W, and so leaves out two of the five columns of four stations."""
    path = raster(tmp_path / "c.tif", np.arange(80).reshape(10, 8), west=-53.5, north=-12, step=1)
    table = synthetic.plane_table(2.0).rename(columns={"KT": "hs_kt"}).assign(season="annual")
    with pytest.warns(geosolar.GeosolarWarning) as told:
        fit_surfaces(table, KrigingOptions(covariates=(path,)))
    assert "c.tif has no value at 8 stations, which take its mean." in [
        str(w.message) for w in told
    ]


def test_a_skewed_network_is_centred_on_its_mean_curve_and_not_its_median():
    table = synthetic.noise_table(12).assign(hs_kt=[0.15] * 9 + [0.19] * 3, dt_mean=11.0)
    (group,) = fit_surfaces(table.assign(season="annual"), KrigingOptions(nugget=0.5)).groups
    # A level is (KT − 0.16)·√ΔT, and √ΔT is about 3.28 on these days.
    assert group.fields.levels == approx(3.28 * (table["hs_kt"].to_numpy() - 0.16), abs=0.004)


def test_kt_is_kriged_as_a_logarithm_so_its_standard_error_is_in_proportion_to_it():
    table = synthetic.noise_table(12).assign(season="annual")
    (group,) = fit_surfaces(table, KrigingOptions(nugget=0.5)).groups
    kt = np.array([0.12, 0.2])
    _, error = group.in_own_units(np.log(kt)[:, None], np.full(2, 0.25))["hs_kt"]
    assert error == approx(kt * np.sqrt(0.25 * group.variogram.sill.item()), rel=1e-4)


def test_a_users_layer_without_structure_is_warned_of_even_if_it_is_no_coefficient():
    table = synthetic.plane_table(1.5).rename(columns={"KT": "hs_kt"}).assign(season="annual")
    table["hs_rmse"] = 3 + 0.2 * (-1) ** np.add(*np.divmod(np.arange(len(table)), 6))  # chequered
    with pytest.warns(geosolar.GeosolarWarning, match="No spatial structure .* in hs_rmse"):
        fit_surfaces(table, KrigingOptions())


def test_typical_days_take_each_input_at_24_even_quantiles():
    station = {"latitude": -17, "longitude": -47, "altitude": 500, "hs_kt": 0.16}
    table = pd.DataFrame([station | {"dt_mean": 12, "dt_sd": 2, "tmin_mean": 18}])
    days = Curves.of(get_model("hs"), table, "annual").days
    shares = (np.arange(24) + 0.5) / 24
    assert np.sort(days.dt) == approx(norm(12, 2).ppf(shares))
    assert np.sort(days.tmin) == approx(norm(18, 3).ppf(shares))
    assert np.sort(days.tmin - days.tdew) == approx(4 * shares)
    assert np.sort(days.s) == approx(shares)
    assert np.bincount(days.month)[1:].tolist() == [2] * 12
