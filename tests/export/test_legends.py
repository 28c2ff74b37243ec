"""A colour scale is not stretched over differences that mean nothing."""

import allow
import numpy as np
import synthetic
from pytest import approx

from geosolar.export.legends import Preview, legends


def ends(atlas):
    """The first and last edges of KT's classes, and the width of a class."""
    edges = legends(Preview(atlas))["hs_kt"].edges
    return edges[0], edges[-1], edges[1] - edges[0]


@allow.no_structure
def test_a_nearly_flat_map_has_a_scale_of_four_standard_errors(make):
    """Without a pattern, the standard error is about the stations' standard deviation."""
    table = synthetic.noise_table()
    low, high, step = ends(make(table))
    mean, deviation = table["hs_kt"].mean(), table["hs_kt"].std()
    assert (low, high) == approx((mean - 2 * deviation, mean + 2 * deviation), abs=1.2 * step)
    assert step < deviation / 2


def test_a_real_pattern_takes_the_whole_scale(make):
    low, high, step = ends(make(synthetic.plane_table(1.0)))
    corners = synthetic.plane(np.array([-19.75, -15.25]), np.array([-44.25, -49.75]))
    assert (low, high) == approx(tuple(corners), abs=1.2 * step)
