"""The arithmetic of a blend, by hand."""

import numpy as np
from pytest import approx

from geosolar.auto.blends import Blend, SecondEstimate, of_sunshine


def test_a_blend_weighs_by_the_inverse_square_of_the_widths():
    """Half-widths of 0.3 and 0.4 weigh 16 to 9, and leave 0.3 × 0.4 / 0.5."""
    second = SecondEstimate(np.array([0.7, 0.7, np.nan]), np.full(3, 0.3))
    estimate = np.array([[0.45, 0.5, 0.3], [np.nan] * 3, [0.45, 0.5, 0.3]])
    blend = Blend(np.array([]), interval_scale=(1, 2), interval_scale_alone=(3, 4))
    both, alone, without = blend.of(second, estimate)
    assert both == approx([0.61, 0.24, 0.48])
    assert alone == approx([0.7, 0.9, 1.2])
    assert np.isnan(without[0])


def test_the_sunshine_curve_rises_with_altitude_up_to_two_kilometres():
    parameters = np.array([0.1, 0.4, 0.2, 0.01, 0.05, 0.04])
    second = of_sunshine(parameters, np.full(3, 0.25), np.array([-50, 1000, 4000]))
    assert second.clearness == approx([0.30, 0.31, 0.32])
    assert second.half_width == approx([0.08] * 3)
