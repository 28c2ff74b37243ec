"""People's own tables: each spelling gives the clean file's result, or says what settles it."""

import datetime

import allow
import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from geosolar import GeosolarWarning, InputError, read
from geosolar.files.spelling import coordinate, number

CLEAN = "station,name,date,tmax,tmin,rs\n007,São João,2020-01-02,30.5,-1.5,21.6\n007,São João,2020-01-13,29.0,,18.0\n"
BRAZILIAN = CLEAN.replace(",", ";").replace(".", ",")
VARIANTS = {
    "semicolons": BRAZILIAN,
    "tabs": CLEAN.replace(",", "\t"),
    "portuguese": "Estação;Nome;Data;Temp. Máx (°C);TEMPERATURA MÍNIMA;Radiação Solar (MJ/m²)" + BRAZILIAN[BRAZILIAN.index("\n") :],
    "title": "Fazenda São João, dados de 2020\n\n" + CLEAN,
    "sep line": "sep=;\n" + BRAZILIAN,
    "empty rows": CLEAN.replace("6\n", "6\n\n,,,,,\n  \n"),
    "units row": CLEAN.replace("rs\n", "rs\n,,,°C,°C,MJ/m2\n"),
    "merged header": ",,,Temperatura,,\n" + CLEAN.replace("tmax,tmin", "Máx,Mín"),
    "totals": CLEAN + "Média,,,29.75,-1.5,19.8\nFonte: a fazenda\n",
    "old mac": CLEAN.replace("\n", "\r"),
    "spaces": CLEAN.replace(",", ", "),
    "minus sign": CLEAN.replace("-1.5", "−1.5"),
    **{f"missing {code}": CLEAN.replace(",,", f",{code},") for code in ("NA", "-9999", "-99.9", "#N/D", "-", "null")},
    **{
        f"dates {first}": CLEAN.replace("2020-01-02", first).replace("2020-01-13", second)
        for first, second in (
            ("02/01/2020", "13/01/2020"), ("1/2/2020", "1/13/2020"), ("02.01.20", "13.01.20"),
            ("43832", "43843"), ("20200102", "20200113"), ("2020002", "2020013"),
            ("2 de janeiro de 2020", "13-jan-20"), ("2020-01-02 00:00:00", "2020-01-13T00:00"),
        )
    },
    "three columns": CLEAN.replace("date", "ano,mês,dia").replace("2020-01-", "2020,1,"),
    "day of year": CLEAN.replace("date", "year,doy").replace("2020-01-", "2020,"),
    **{
        unit: CLEAN.replace(",rs", f",rs ({unit})").replace("21.6", first).replace("18.0", second)
        for unit, first, second in (
            ("kJ/m²", "21600", "18000"), ("kWh/m2", "6", "5"), ("W/m²", "250", "208.3333"),
            ("J/cm²", "2160", "1800"), ("cal/cm²", "515.907", "429.923"),
        )
    },
    "thousands": BRAZILIAN.replace(";rs", ";rs_kJ").replace("21,6", "21.600").replace("18,0", "18.000"),
}  # fmt: skip


def assert_clean(table):
    assert table[["station", "name"]].to_numpy().tolist() == [["007", "São João"]] * 2
    assert list(table["date"].astype(str)) == ["2020-01-02", "2020-01-13"]
    expected = np.array([[30.5, -1.5, 21.6], [29, np.nan, 18]])
    assert table[["tmax", "tmin", "rs"]].to_numpy() == approx(expected, nan_ok=True, abs=1e-4)


@pytest.mark.parametrize("name", VARIANTS)
@allow.notes_left_out
def test_spellings(write, name):
    assert_clean(read(write(VARIANTS[name])))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings(write, encoding):
    assert_clean(read(write(VARIANTS["portuguese"], encoding=encoding)))


def test_a_workbook_with_notes_a_title_and_mixed_cells(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notas"])
    for row in (
        ["Dados de 2020"],
        [None, "Estação", "Nome", "Data", "Tmax", "Tmin", "Rs"],
        [None, "007", "São João", datetime.date(2020, 1, 2), 30.5, "-1,5", 21.6],
        [],
        [None, "007", "São João", "13/01/2020", 29, None, 18],
    ):
        (book["dados"] if "dados" in book else book.create_sheet("dados")).append(row)
    book.save(tmp_path / "w.xlsx")
    assert_clean(read(tmp_path / "w.xlsx"))
    book.copy_worksheet(book["dados"])
    book.save(tmp_path / "w.xlsx")
    with pytest.raises(InputError, match="sheet="):
        read(tmp_path / "w.xlsx")
    assert_clean(read(tmp_path / "w.xlsx", sheet="dados"))


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        (CLEAN.replace("21.6", "21600").replace("18.0", "18000"), "cannot be MJ.*rs_unit=", {"rs_unit": "kj"}),
        (CLEAN.replace("date", "quando"), "no date.*columns=", {"columns": {"date": "quando"}}),
        (CLEAN.replace("tmax", "Tmax (C),Temp max").replace("30.5", "1,30.5").replace("29.0", "1,29"),
         "could each be tmax", {"columns": {"tmax": "Temp max"}}),
    ],
)  # fmt: skip
def test_the_option_that_a_message_names_settles_it(write, text, message, options):
    with pytest.raises(InputError, match=message):
        read(write(text))
    assert_clean(read(write(text), **options))


def test_day_or_month_first_is_never_guessed(write):
    path = write("date,tmax\n01/02/2020,30\n02/02/2020,31")
    with pytest.raises(InputError, match=r"line 2.*'01/02/2020'.*date_order="):
        read(path)
    assert [str(read(path, date_order=o)["date"][0])[:10] for o in ("dmy", "mdy")] == [
        "2020-02-01",
        "2020-01-02",
    ]


def test_kwh_without_a_unit_is_caught_by_the_latitude(write):
    path = write("date,rs\n" + "".join(f"2020-01-{day:02},{day % 7 + 1}\n" for day in range(1, 32)))
    with pytest.raises(InputError, match="perhaps kWh"):
        read(path, latitude=-15, longitude=-47)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("29.0", "quente"), "line 3, column 'tmax': 'quente' is not a number"),
        (CLEAN.replace("29.0", "inf"), "line 3.*not a number"),
        (CLEAN.replace("2020-01-13", "2020-02-30"), "line 3.*not a date"),
        (CLEAN.replace("30.5", "30,5"), "line 2: 7 values under 6"),
        (CLEAN.replace("007,São João,2020-01-02", '007,"São João,2020-01-02'), "quotation mark"),
        (CLEAN[:-10], "line 3: the file ends in the middle"),
        (CLEAN.split("\n")[0], "no rows"),
        ("", "empty"),
        (
            "date,hour,tmax\n" + "".join(f"2020-01-13,{h},30\n" for h in range(12)),
            "several rows a day",
        ),
        (CLEAN.replace("São João", "Буви").encode("cp1251"), "encoding="),
    ],
)
def test_bad_input_names_the_line_and_value(write, text, message):
    with pytest.raises(InputError, match=message):
        read(write(text))


def test_totals_are_not_dropped_silently(write):
    with pytest.warns(GeosolarWarning, match="line 4 .'Média'., line 5"):
        read(write(VARIANTS["totals"]))


def test_stations_from_a_catalogue_or_a_vector_file(write, tmp_path):
    catalogue = write(
        "DC_NOME;VL_LATITUDE;VL_LONGITUDE;VL_ALTITUDE;CD_ESTACAO\nX;12°40'39\"S;39°06'23\"O;1.225;7\nY;-1,5;-40,5;9;8",
        "s.csv",
    )
    expected = [-12.6775, -39.10639, 1225]
    assert read(write(CLEAN), stations=catalogue).loc[
        0, ["latitude", "longitude", "altitude"]
    ].tolist() == approx(expected)
    points = geopandas.points_from_xy([expected[1]], [expected[0]], crs=4326).to_crs(31984)
    geopandas.GeoDataFrame({"codigo": ["007"]}, geometry=points).to_file(tmp_path / "s.shp")
    assert read(write(CLEAN), stations=tmp_path / "s.shp").loc[
        0, ["latitude", "longitude"]
    ].tolist() == approx(expected[:2])


def test_a_dataframe_is_read_like_a_file_and_left_unchanged():
    frame = pd.DataFrame(
        {"Tmax": ["30,5", -9999]}, pd.DatetimeIndex(["2020-01-02", "2020-01-03"], name="Data")
    )
    before = frame.copy()
    assert read(frame)["tmax"].tolist() == approx([30.5, np.nan], nan_ok=True)
    pd.testing.assert_frame_equal(frame, before)


@given(
    st.integers(0, 89),
    st.integers(0, 59),
    st.integers(0, 59),
    st.sampled_from(["{}°{}'{}\"S", "-{} {} {}", "S {}º{}’{}”", "{}:{}:{} s"]),
)
def test_sexagesimal(degrees, minutes, seconds, pattern):
    assert coordinate(pattern.format(degrees, minutes, seconds), "latitude") == approx(
        -(degrees + minutes / 60 + seconds / 3600)
    )


@given(st.floats(-1e7, 1e7))
def test_both_ways_of_grouping(value):
    english = f"{value:,.2f}"
    assert (
        number(english)
        == number(english.translate(str.maketrans(",.", ".,")))
        == approx(value, abs=0.0051)
    )
