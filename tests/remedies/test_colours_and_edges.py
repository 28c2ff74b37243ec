"""A user's own colour map and class edges."""

import numpy as np
import pytest

from geosolar import GeosolarWarning
from geosolar.export.legends import legend_for

KT = ("kt", np.linspace(0.14, 0.24, 100), 0.01)


@pytest.mark.parametrize(
    ("cmap", "meant"), [("ylgnbu", "YlGnBu"), ("magmma", "magma"), (3, "viridis")]
)
def test_an_unknown_colour_map(follow, cmap, meant):
    assert follow(legend_for, *KT, cmap=cmap) == legend_for(*KT, cmap=meant)


def test_a_colour_map_with_too_few_colours(follow):
    legend = follow(legend_for, *KT, cmap="Set2", edges=np.linspace(0.15, 0.23, 12))
    assert len(set(legend.colours)) == 13


def test_edges_out_of_order(follow):
    assert follow(legend_for, *KT, edges=[0.2, 0.16, 0.16]).edges == [0.16, 0.2]


@pytest.mark.parametrize("edges", [[], ["low"], [0.16, np.inf], [[0.1, 0.2]], range(50)])
def test_edges_that_are_none(follow, edges):
    assert follow(legend_for, *KT, edges=edges) == legend_for(*KT)


def test_edges_in_another_unit_are_warned_of():
    with pytest.warns(GeosolarWarning, match="one class: its values run from 0.14 to 0.24"):
        legend_for(*KT, edges=[15, 20])
