import numpy as np
import pytest
import shapely
from pytest import approx

from geosolar import GeosolarWarning, InputError
from geosolar.spatial.region import parse_region

#: Latitude and longitude.
CITIES = {
    "Berlin": (52.5, 13.4),
    "London": (51.5, -0.1),
    "Madrid": (40.4, -3.7),
    "Asunción": (-25.2, -57.4),
    "São Paulo": (-23.5, -46.6),
    "Curitiba": (-25.4, -49.3),
    "Brasília": (-15.8, -47.9),
    "Petrolina": (-9.0, -40.5),
    "Manaus": (-3.1, -60.0),
    "Noronha": (-3.85, -32.42),
    "Paris": (48.9, 2.3),
    "Saül": (3.6, -53.2),
}


def cities_in(shape):
    return {name for name, (y, x) in CITIES.items() if shapely.contains_xy(shape, x, y)}


def with_station(region, city):
    return parse_region(region, None, *np.array([CITIES[city]]).T)


@pytest.mark.parametrize(
    ("names", "cities"),
    [
        (["Germany", "alemanha", "Alemania", "DE", "deu"], {"Berlin"}),
        (["UK", "U.K.", "the United Kingdom", "Reino Unido", "GB"], {"London"}),
        (["SP", "São Paulo", "sao paulo", "Sudeste", "south-east"], {"São Paulo"}),
        (["Centro-Oeste", "centro oeste", "Região Centro-Oeste"], {"Brasília"}),
        (["Norte", "North", "N", "AM"], {"Manaus"}),
        (["Nordeste", "PE"], {"Petrolina"}),
        (["Sul, Paraguai", ["S", "PY"], "Paraná,PRY,"], {"Curitiba", "Asunción"}),
        (["French Guiana", "GF"], {"Saül"}),
        (
            ["brazil", "Brasil", "BR", "BRA"],
            {"São Paulo", "Curitiba", "Brasília", "Petrolina", "Manaus", "Noronha"},
        ),
    ],
)
def test_names_and_codes(names, cities):
    for name in names:
        assert cities_in(parse_region(name)) == cities, name


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("Brazl", "Did you mean Brazil"),
        ("SP,Minas", "Did you mean Minas Gerais"),
        ("Alemana", "Did you mean Aleman"),
        ("NE", "Nordeste or Niger"),
        ("CO", "Centro-Oeste or Colombia"),
        ("Korea", "North Korea or South Korea"),
        ("Tuvalu", "too small"),
        ("", "not a known region"),
        ("missing.gpkg", "missing.gpkg"),
    ],
)
def test_what_is_unknown_or_ambiguous_is_refused(name, message):
    with pytest.raises(InputError, match=message):
        parse_region(name)


def test_a_states_code_stays_the_state_and_a_doubt_is_told():
    assert with_station("ES", "São Paulo").equals(parse_region("Espírito Santo"))
    with pytest.warns(GeosolarWarning, match="Espírito Santo, not as Spain"):
        assert cities_in(with_station("ES", "Madrid")) == set()
    with pytest.warns(GeosolarWarning, match="Sergipe, not as Sudeste or Sweden"):
        with_station("SE", "São Paulo")
    with pytest.warns(GeosolarWarning, match="Pernambuco, not as Peru"):
        assert cities_in(parse_region("PE,PY")) == {"Petrolina", "Asunción"}


@pytest.mark.parametrize(
    ("name", "left_out", "bounds"),
    [
        ("France", "French Guiana.*Réunion", (-5, 41.4, 9.6, 51.1)),
        ("Holanda", "Caribbean Netherlands", (3.4, 50.8, 7.2, 53.5)),
        ("USA", "Alaska, Hawaii", (-124.7, 24.5, -67, 49.4)),
        ("Norway", "Svalbard", (4.7, 58, 31.1, 71.2)),
    ],
)
def test_far_parts_are_left_out_and_told(name, left_out, bounds):
    with pytest.warns(GeosolarWarning, match=left_out):
        assert parse_region(name).bounds == approx(bounds, abs=0.5)


def test_a_far_part_with_a_station_is_kept():
    with pytest.warns(GeosolarWarning, match="no station: Guadeloupe"):
        assert cities_in(with_station("France", "Saül")) == {"Paris", "Saül"}


def test_both_halves_of_malaysia_are_kept():
    assert parse_region("Malaysia").bounds == approx((99.6, 0.9, 119.3, 7.4), abs=0.3)
