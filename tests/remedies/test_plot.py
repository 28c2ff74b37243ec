"""Each remedy of `plot` gives a figure."""

import geopandas
import pytest
import shapely

import geosolar

SMALL = {"region": "Sergipe", "dpi": 50}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("options", "known"),
    [
        ({"layers": ["bc_a", "hs_kr"]}, {}),
        ({"layers": "kt"}, {}),
        ({"layers": "station_distance", "error": True}, {}),
        ({"atlas": "world"}, {}),
        ({"region": "Portugal"}, {}),
        ({"region": "Sergipi"}, {}),
        ({"layers": ["hs_kt", "bc_a"], "edges": [0.1, 0.2]}, {}),
        ({"width": 160}, {}),
        ({"width": 1600}, {}),
        ({"dpi": 0}, {}),
        ({"width": 100, "dpi": 2400}, {}),
        ({"lang": "fr"}, {"lang": "pt"}),
        ({"cmap": "virdis"}, {"cmap": "viridis"}),
    ],
    ids=str,
)
def test_an_option_is_put_right(follow, options, known):
    figure = follow(geosolar.plot, known=known, **({"layers": "hs_kt"} | SMALL | options))
    assert figure.axes


def test_an_atlas_named_as_a_layer(follow):
    folder = geosolar.Atlas().path
    assert follow(geosolar.plot, layers=folder, known={"layers": "hs_kt"}, **SMALL).axes


def test_a_misspelt_layer_of_the_method(follow):
    atlas = geosolar.Atlas()
    axes = geosolar.plot("hs_kt", **SMALL).add_subplot()
    assert follow(atlas.plot, layer="hs_kr", ax=axes, region="Sergipe") is axes


def test_an_existing_output(follow, tmp_path):
    (tmp_path / "kt.png").write_text("old")
    follow(geosolar.plot, "hs_kt", output="kt.png", **SMALL)
    assert (tmp_path / "kt.png").read_bytes().startswith(b"\x89PNG")


def test_points_given_as_outlines(follow):
    farms = geopandas.GeoDataFrame(geometry=[shapely.Point(-37.4, -10.6)], crs=4326)
    assert follow(geosolar.plot, "hs_kt", outlines=farms, **SMALL).axes


def test_outlines_without_a_crs(follow):
    field = geopandas.GeoDataFrame(geometry=[shapely.box(-37.5, -10.8, -37.2, -10.5)])
    known = {"input_crs": "EPSG:4674"}
    assert follow(geosolar.plot, "hs_kt", outlines=field, known=known, **SMALL).axes
