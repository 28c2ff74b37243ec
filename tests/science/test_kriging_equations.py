"""The maps' quick algebra, against the plain equations solved the slow way."""

from itertools import product

import numpy as np
import pytest
import synthetic
from pytest import approx
from scipy.optimize import least_squares

from geosolar.atlas.curves import Curves
from geosolar.atlas.surfaces import fit_surfaces, sites_of
from geosolar.models import get_model
from geosolar.spatial.kriging import Kriging
from geosolar.spatial.lattice import CellBlock, predict_cells
from geosolar.spatial.options import KrigingOptions
from geosolar.spatial.patches import PatchKriging
from geosolar.spatial.sphere import distances, unit_vectors
from geosolar.spatial.variogram import EXPONENTIAL, Variogram
from geosolar.spatial.variogram_fit import VariogramFitter


def fitted_stations(name, count=12):
    """A calibration table of one model: a slope, some scatter, and records of any length."""
    random = np.random.default_rng(3)
    table = synthetic.scattered_table(count, random).assign(season="annual")
    level = np.exp(0.03 * (table["longitude"] + 47) + random.normal(0, 0.03, count))
    if name == "hs":
        table = table.assign(hs_kt=0.16 * level)
    else:
        table = table.assign(bc_a=0.7 * level, bc_b=random.uniform(0.018, 0.024, count), bc_c=1.8)
    days = random.choice([100, 400, 2000], count)
    return table.assign(days=days, dt_mean=random.uniform(9, 13, count), dt_sd=3.0)


@pytest.mark.parametrize("name", ["hs", "bc"])
def test_kriging_the_equivalent_values_gives_the_fitted_fields(name):
    """The fitted fields θ minimise Σ MSEᵢ(θᵢ) / nuggetᵢ + (θ − μ)ᵀ·(K ⊗ sill)⁻¹·(θ − μ).

    MSEᵢ is that of Rs/Ra against the station's own curve, weighted by Ra². K is the correlation
    without the nugget, plus the drift's covariance. SciPy minimises this, with the mean μ free.
    """
    model, table = get_model(name), fitted_stations(name)
    surfaces, sites = fit_surfaces(table, KrigingOptions(nugget=0.5)), sites_of(table)
    (group,) = surfaces.groups
    variogram, count, width = group.variogram, len(table), len(model.columns)

    slopes = group.stations.trend[:, 1:]
    correlation = np.exp(-distances(sites.places, sites.places) / variogram.scale_km)
    covariance = 0.5 * correlation + (slopes * variogram.drift) @ slopes.T
    root = np.linalg.cholesky(np.kron(covariance, variogram.sill))
    noise = (1 + 300 / table["days"].to_numpy()) / 1.3
    nuggets = 0.5 * group.fields.level_variogram.sill.item() * noise

    days = Curves.of(model, table, "annual").days
    size = np.sqrt(np.bincount(days.series, days.ra**2) * nuggets)[days.series]

    def curves(coefficients):
        return model.evaluate(days, coefficients[days.series].T)

    def coefficients_of(unknowns):
        mean, independent = unknowns[:width], unknowns[width:]
        return model.from_kriging_space(mean + (root @ independent).reshape(count, width))

    own = curves(table[model.columns].to_numpy())
    start = np.append(group.values.mean(axis=0), np.zeros(count * width))
    best = least_squares(
        lambda x: np.append((curves(coefficients_of(x)) - own) / size, x[width:]), start
    )
    fitted = curves(coefficients_of(best.x))

    layers = surfaces.at(sites)
    kriged = curves(np.column_stack([layers[column][0] for column in model.columns]))
    assert np.abs(fitted - own).max() > 0.5  # MJ m⁻² d⁻¹: the fields do smooth the stations
    # Our Gauss-Newton stops a little early, and holds the mean loosely.
    assert np.abs(kriged - fitted).max() < 0.05


def scattered_values(count=25):
    """Unit vectors, each station's share of the nugget, the trend, and two columns of values."""
    random = np.random.default_rng(0)
    places = unit_vectors(*random.uniform([-30, -60], [0, -40], (count, 2)).T)
    noise = random.choice([0.8, 1.5, 6.0], count)
    trend = np.column_stack([np.ones(count), random.normal(size=count)])
    covariance = 0.8 * np.exp(-distances(places, places) / 700) + 0.2 * np.diag(noise)
    values = np.linalg.cholesky(covariance) @ random.normal(size=(count, 2))
    return places, noise, trend, values + 0.5 * trend[:, 1:]


def restricted_log_likelihood(values, covariance):
    """Harville's (1974), about a constant, with each column's sill profiled out."""
    inverse = np.linalg.inv(covariance)
    residuals = values - inverse.sum(axis=0) @ values / inverse.sum()
    squares = (residuals * (inverse @ residuals)).sum(axis=0)
    volume = np.linalg.slogdet(covariance)[1] + np.log(inverse.sum())
    return -((len(values) - 1) * np.log(squares) + volume).sum() / 2


def test_the_variogram_is_the_mean_of_a_grid_weighted_by_likelihood_and_prior():
    places, noise, trend, values = scattered_values()
    km, slope = distances(places, places), trend[:, 1:]

    # Logarithms of the range, of the nugget's odds, and of the slope's variance.
    ranges = np.log(7200 / 2.0 ** np.arange(6))
    grid = np.array(list(product(ranges, np.arange(-6.4, 4.1, 0.8), np.arange(-5.2, 12, 1.2))))
    usual, spread = [np.log(1800), 0.8, np.log(0.2)], [0.8, 1.0, 1.3]
    posterior = -(((grid - usual) / spread) ** 2).sum(axis=1) / 2
    for point, (range_km, odds, drift) in enumerate(np.exp(grid)):
        covariance = (np.exp(-3 * km / range_km) + odds * np.diag(noise)) / (1 + odds)
        posterior[point] += restricted_log_likelihood(values, covariance + drift * slope @ slope.T)
    weights = np.exp(posterior - posterior.max())
    range_km, odds, drift = np.exp(np.average(grid, axis=0, weights=weights))

    shape = VariogramFitter(places, noise, EXPONENTIAL).fit(values, trend)
    found = shape.range_km, shape.nugget, shape.drift_variance
    assert found == approx((range_km, odds / (1 + odds), drift), rel=1e-4)


def test_a_very_noisy_station_has_no_say_in_the_variogram():
    places, noise, trend, values = scattered_values()
    noise[0] = 1e9
    fitter = VariogramFitter(places, noise, EXPONENTIAL)
    before = fitter.fit(values, trend)
    values[0] += 20
    after = fitter.fit(values, trend)
    assert (after.range_km, after.nugget) == approx((before.range_km, before.nugget), rel=1e-4)


def test_patches_keep_a_shrunk_drift_term_however_little_it_varies():
    places, noise, trend, values = scattered_values(320)
    variogram = Variogram(700, 0.2, np.eye(2), drift=(1e4,))
    given = places, values, trend * [1, 0.01], variogram, noise
    targets = places[:20], np.tile([1, 0.015], (20, 1))
    assert PatchKriging(*given).predict(*targets)[0] == approx(
        Kriging(*given).predict(*targets)[0], abs=0.05
    )


class Spiked(Kriging):
    """Its mean has a spike at each station, too narrow to show a cell or two away."""

    def terms(self, km, variance=True):
        terms = super().terms(km, variance)
        terms[0] += np.exp(-((km.min(axis=1) / 2) ** 2))
        return terms


@pytest.mark.parametrize("station", [(13, 22), (31, 9), (6, 34)])
def test_the_lattice_keeps_its_bound_on_a_surface_that_is_rough_only_at_a_station(station):
    def places_at(rows, columns):
        return unit_vectors(-15 - 0.05 * rows, -50 + 0.05 * columns)

    stations = places_at(*np.transpose([station, (-60, -60), (100, 100)]))
    values, variogram = np.array([[0.5], [0.0], [-0.5]]), Variogram(700, 0.5, np.eye(1))
    system = Spiked(stations, values, np.ones((3, 1)), variogram, np.ones(3))

    rows, columns = np.indices((40, 40)).reshape(2, -1)
    cells, trend = CellBlock(rows, columns, places_at(rows, columns), places_at), np.ones((1600, 1))
    [(mean, _)] = predict_cells([system], cells, trend)
    exact, variance = system.predict(cells.places, trend)
    assert (np.abs(mean - exact)[:, 0] / np.sqrt(variance)).max() < 0.01
