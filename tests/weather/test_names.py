"""Headers built from parts, agencies' codes, and a user's own words."""

import re
import tomllib

import pytest
from pytest import approx

from geosolar import GeosolarWarning, InputError, read
from geosolar.files import words_file
from geosolar.files.text import words
from geosolar.files.vocabulary import Vocabulary
from geosolar.weather import names

KNOWN = {
    "tmax": "Température maximale sous abri (°C); Hi Temp; TMX_CON; Temperatura máxima diaria; "
    "Temperatura_Abrigo_150cm_Maxima; Ta_max; Max outdoor temperature; 2m_temperature_max",
    "tmin": "Temp. mini; Low Temp; TMN_CON; Temperatura del Aire Mínima ºC; Tair_min (c)",
    "tmean": "TMED; Température moyenne; Tar_AVG; TM; Temperatura_Abrigo_150cm",
    "tair": "tp_sfc; dry_bulb_t_c",
    "rh": "URMED; hrMedia; Humidité relative moyenne; Out Hum; HR (%); UR_inst; Rh_mean (porc)",
    "rhmin": "hrMin; UN; rh_min_porc",
    "tdew": "Rocio_Medio; Dew Pt.; Point de rosée; Dew_tmean (c)",
    "rs": "Rayonnement global (J/cm2); Rad.Glob.; Solar Rad.; Qg_AVG; glo_avg; sr_mj_m2_day; "
    "Sr (Mj m-2 day-1); Sr..Mj.m.2.day.1.",
    "sunshine": "Durée d'insolation (mn); HORAS DE SOL; Heliofania_Efectiva; BSHG_TT_D; sol",
    "rain": "RR; Pluie (mm); Día pluviométrico (convencional); PTPM_CON; Précipitations",
    "wind": "VentoMED; Vitesse moyenne du vent à 10 m (km/h); velmedia; ws_10m; Vvento_ms_AVG; "
    "Ws_10 (m s-1); VELOCIDAD DEL VIENTO (m/s)",
    "date": "AAAAMMJJ; AÑO / MES / DÍA; Tiempo UTC-4; YEARMODA",
    "station": "NUM_POSTE; CodigoEstacion",
    None: "Temperatura_Suelo_10cm_Media; Temperatura_Intemperie_5cm_Minima; Tmin (5 cm); In Temp; "
    "In Hum; Hi Solar Rad.; Hi Speed; Wind Run; horatmax; horaHrMax; Horário Temp Máx; Max HR; "
    "HTX; QRR; THI; Radar; PPAR; u10; v_wind; u_mean; Inst.; Sol; Orvalho; Heliofania_Relativa; "
    "Radiacion_Neta; Velocidad_Viento_Maxima; Direccion_Viento_200cm; ra_mj_m2; dew_tmax_c; "
    "ws_gust_m_s; Temperatura del Aire Mínima % de datos; Température min (sol); Chuva (normal); "
    "Temp média 9h; Chuva média; Temperatura; Temp. máx. média; rs_low; rs_est; glo_max; TSSM_MX_D",
}


def recognise(header):
    return Vocabulary(names.WEATHER_WORDS, None, names.QUALIFIERS).recognise(header)


@pytest.mark.parametrize("column", KNOWN)
def test_headers_are_known_by_their_parts(column):
    headers = KNOWN[column].split("; ")
    assert {header: recognise(header) for header in headers} == dict.fromkeys(headers, column)


def test_the_shipped_words_are_plain():
    tables = tomllib.loads(words_file.SHIPPED.read_text(encoding="utf-8"))
    lists = [own for table in tables.values() for own in table.values() if isinstance(own, list)]
    assert [word for own in lists for word in own if words(word) != word] == []


@pytest.mark.parametrize(
    ("header", "metres"),
    [
        ("u2", 2),
        ("WS10M (m/s)", 10),
        ("Vento 10 m", 10),
        ("ws_2_m_s", 2),
        ("Ws_10 (m s-1)", 10),
        ("Wind (m s-1, 10 m)", 10),
        ("Velocidad_Viento_200cm_Media", 2),
        ("wind_speed_10m_mean (km/h)", 10),
        ("FFM", 10),
        ("Vento (m/s)", None),
        ("Wind (0.1 m s-1)", None),
        ("Vento (média de 10 min)", None),
    ],
)
def test_a_winds_height(header, metres):
    assert names.height_of(header) == metres


def one_day(write, header, row, **options):
    return read(write(f"date;{header}\n2021-03-13;{row}\n"), **options).iloc[0]


@pytest.mark.parametrize(
    ("header", "row", "column", "value"),
    [
        ("GLOT;INST", "1850;390", "rs", 18.5),
        ("GLOT;INST", "1850;390", "sunshine", 6.5),
        ("Velocidad_Viento_1000cm_Media;Velocidad_Viento_200cm_Media", "12;9", "wind", 2.5),
        ("ws_10_m_s;ws_2_m_s", "2;1.5", "wind", 1.5),
        ("Rad média (W/m2);Rad total (MJ/m2)", "400;18", "rs", 18),
        ("Umidade inst;Umidade média", "50;70", "rh", 70),
        ("RR;Chuva", "1;2", "rain", 2),
        ("Maximum temperature of air", "30", "tmax", 30),
        ("Vent (nœuds)", "10", "wind", 5.144),
    ],
)
def test_units_and_the_better_of_two_headers(write, header, row, column, value):
    assert one_day(write, header, row)[column] == approx(value, abs=1e-3)


def test_an_option_overrides_the_unit_of_a_code(write):
    assert one_day(write, "GLOT", "18.5", rs_unit="MJ")["rs"] == 18.5


@pytest.mark.parametrize(
    "header",
    [
        "tair_mean_c;tair_min_c;tair_max_c;dew_tmean_c;dew_tmax_c;rainfall_mm;rh_mean_porc;"
        "ws_10_m_s;ws_gust_m_s;sr_mj_m2;ra_mj_m2;station_code;station;latitude_degrees",
        "Tair_mean (c);Tair_min (c);Tair_max (c);Dew_tmean (c);Dew_tmax (c);Rainfall (mm);"
        "Rh_mean (porc);Ws_10 (m s-1);Ws_gust (m s-1);Sr (Mj m-2 day-1);Ra (Mj m-2 day-1);"
        "Station_code;Station;Latitude (degrees)",
    ],
)
def test_both_sets_of_brazilmet(write, header):
    day = one_day(write, header, "23;18;29;17;19;4;74;1.8;9;21;36;Z901;VALE;-16.4")
    columns = ["tmean", "tmin", "tmax", "tdew", "rain", "rh", "wind", "rs", "station", "latitude"]
    assert day[columns].tolist() == [23, 18, 29, 17, 4, 74, 1.8, 21, "Z901", -16.4]


@pytest.fixture
def own_words(tmp_path, monkeypatch):
    path = tmp_path / "words.toml"
    monkeypatch.setenv("GEOSOLAR_WORDS", str(path))
    return path


def test_a_user_adds_words(write, own_words):
    own_words.write_text(
        '[rain]\nwords = ["Pioggia"]\n[statistics]\nmax = ["màssima"]\n'
        '[parts]\nother_things = ["estufa"]\n'
        '[codes]\nVV_TORRE = { column = "wind", unit = "km/h", height = 6 }\n',
        encoding="utf-8-sig",
    )
    day = one_day(write, "Pioggia (cm);Temp. massima;Tmin (estufa);VV_TORRE", "1;30;22;9")
    assert day[["rain", "tmax", "wind"]].tolist() == [10, 30, 2.5]
    assert "tmin" not in day
    assert names.height_of("VV_TORRE") == 6


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "cannot be read"),
        ("[rain\n", "is not TOML.*line 1"),
        ("[snow]\nwords = []", "'snow' is not one of the tables"),
        ("rain = 1", "'rain' is not one of the tables"),
        ("[rain]\nword = []", "has no list 'word', only words"),
        ('[rain]\nwords = "pioggia"', "is not a list of words"),
        ('[rain]\nwords = ["?"]', "is not a list of words"),
        ('[codes]\nX = "rain"', "is not of the form"),
        ('[codes]\nX = { column = "rain", units = "mm" }', "is not of the form"),
        ('[codes]\nX = { column = "snow" }', "'snow' is none of"),
        ('[codes]\nX = { column = "rain", unit = "buckets" }', "the unit 'buckets'"),
    ],
)
def test_a_bad_file_of_words(write, own_words, text, message):
    if text is not None:
        own_words.write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message) as refusal:
        one_day(write, "Tmax;X", "30;1")
    assert "GEOSOLAR_WORDS" in str(refusal.value)


def test_numbers_that_look_like_weather_are_named(write):
    header, row = "Tmax;Tmin;Rad_piranometro;Chuva acumulada;Pressão", "30;18;21;4;950"
    columns = {"rs": "Rad_piranometro", "rain": "Chuva acumulada"}
    with pytest.warns(GeosolarWarning, match=f"passed over .*{re.escape(f'columns={columns}')}"):
        one_day(write, header, row)
    assert one_day(write, header, row, columns=columns)[["rs", "rain"]].tolist() == [21, 4]


@pytest.mark.parametrize("command", ["read", "estimate"])
def test_commands_name_them_too(write, cli, command):
    path = write("date;Tmax;Tmin;Vento_torre\n2021-03-13;30;18;2\n")
    assert "--columns wind=Vento_torre" in cli(command, path, "--lat", -15, "--lon", -47).stderr


def test_what_is_plainly_something_else_is_not_named(write, recwarn):
    header = "Tmax;Chuva;Chuva_pluv2;Temp mín solo;Ra (MJ/m2);Vento_rumo;Rajada de vento"
    one_day(write, header, "30;4;5;22;36;NE;9")
    assert not recwarn.list
