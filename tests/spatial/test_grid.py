import geopandas
import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from geosolar import InputError
from geosolar.spatial.grid import Grid, parse_crs
from geosolar.spatial.region import parse_region
from geosolar.spatial.surroundings import around

BRAZIL = (-74, -34, -34, 6)
GRIDS = [
    Grid.covering(BRAZIL, parse_crs(4326), 0.1),
    Grid.covering((3e6, 6e6, 7e6, 1e7), parse_crs(5880), 9000),
]


@given(st.sampled_from(GRIDS), st.integers(0, 399), st.integers(0, 399))
def test_a_cells_centre_falls_in_it(grid, row, column):
    rows, columns = grid.cells(*grid.centres(np.array([row]), np.array([column])))
    assert (rows[0], columns[0]) == (row, column)


@pytest.mark.parametrize(
    ("resolution", "message"),
    [(1000, "in degrees"), (0, "positive"), (0.001, r"1,600,000,000 cells.*Use 0\.0042")],
)
def test_bad_resolutions(resolution, message):
    with pytest.raises(InputError, match=message):
        Grid.covering(BRAZIL, parse_crs(4326), resolution)


def test_regions(tmp_path):
    assert parse_region("-51,-23,-40,-14").bounds == (-51, -23, -40, -14)
    both = parse_region("mg, SP")
    assert shapely.contains_xy(both, [-43.9, -46.6, -47.9], [-19.9, -23.5, -15.8]).tolist() == [
        True,
        True,
        False,
    ]
    geopandas.GeoSeries([both], crs=4326).to_crs(5880).to_file(tmp_path / "r.gpkg")
    assert parse_region(tmp_path / "r.gpkg").bounds == approx(both.bounds, abs=1e-6)
    for bad, message in (("XX", "state codes"), ("-40,-23,-51,-14", "west,south,east,north")):
        with pytest.raises(InputError, match=message):
            parse_region(bad)


def test_the_default_region_ignores_a_stray_station():
    area = around(np.array([-15, -16, -17, -16.5, -84]), np.array([-47, -48, -46, -45, -79.0]))
    assert area.bounds[1] > -20  # 300 km beyond the last of the rest
