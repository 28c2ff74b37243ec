"""The advice on columns, units, series and the named formats."""

import json

import pandas as pd
import pytest
from pytest import approx

from geosolar import InputError, estimate, read

PLACE = {"latitude": -15, "longitude": -47}


def days(header, *rows):
    return f"date;{header}\n" + "".join(f"2021-03-{13 + n};{row}\n" for n, row in enumerate(rows))


@pytest.mark.parametrize("row", ["86;68", "303.15;293.15", "300;200"])
def test_the_likely_unit_of_temperature(follow, write, row):
    table = follow(read, write(days("Tmax;Tmin", row, row)))
    assert table.loc[0, ["tmax", "tmin"]].tolist() == approx([30, 20])


@pytest.mark.parametrize(
    ("text", "options", "known", "column", "value"),
    [
        (days("Tmax (F);Tmin", "86;50"), {}, {"temp_unit": "F"}, "tmin", 10),
        (days("Vento", 36, 36, 36), {}, {"wind_unit": "km/h"}, "wind", 10),
        (days("Chuva", 0.012, 0.001, 0.004), {}, {"rain_unit": "m"}, "rain", 12),
        (days("Chuva", 2), {"rain_unit": "buckets"}, {"rain_unit": "cm"}, "rain", 20),
        (days("X", 2), {"columns": {"chuva": "X"}}, {"columns": {"rain": "X"}}, "rain", 2),
        (days("Tmax;farm", "30;a"), {"by": "fazenda"}, {"by": "farm"}, "tmax", 30),
        ("YEAR,DOY,ALLSKY_SFC_SW_DWN\n2021,72,5\n", {}, {"rs_unit": "kWh"}, "rs", 18),
        ("STATION,DATE,TMAX\nUSC00999001,2021-03-13,50\n", {}, {"temp_unit": "F"}, "tmax", 10),
        (
            "USC00999001,20210313,TMAX,250,,,7,\n",
            {"columns": {"tmin": "X"}},
            {"columns": {"tmax": "TMAX"}},
            "tmax",
            25,
        ),
    ],
)
def test_what_only_the_user_knows(follow, write, text, options, known, column, value):
    assert follow(read, write(text), known=known, **options)[column][0] == approx(value)


def test_daymet_without_the_length_of_day(follow, write):
    path = write("Daymet\nyear,yday,srad (W/m^2),tmax (deg c)\n2021,80,400,30\n")
    # Twelve hours at the equator.
    assert follow(read, path, known={"latitude": 0})["rs"][0] == approx(17.28, rel=0.01)


def test_inmets_table_without_a_place(follow, write):
    hours = pd.date_range("2021-03-13", periods=48, freq="h")
    rows = "".join(f"{hour:%d/%m/%Y;%H%M};25;26;24\n" for hour in hours)
    path = write("Data;Hora (UTC);Temp. Ins. (C);Temp. Max. (C);Temp. Min. (C)\n" + rows)
    assert follow(read, path, known=PLACE)["tmax"][0] == 26


def test_inmets_json_without_a_place(follow, write):
    records = [
        {"CD_ESTACAO": "Z901", "DT_MEDICAO": f"{hour:%Y-%m-%d}", "HR_MEDICAO": f"{hour:%H%M}"}
        | {"TEM_MAX": "26", "TEM_MIN": "24", "TEM_INS": "25"}
        for hour in pd.date_range("2021-03-13", periods=48, freq="h")
    ]
    stations = pd.DataFrame([{"station": "Z901"} | PLACE])
    assert follow(read, write(json.dumps(records)), known={"stations": stations})["tmax"][0] == 26


def test_readings_of_two_stations(follow, write):
    hours = pd.date_range("2021-03-13", periods=24, freq="h")
    rows = "".join(f"{hour};{t};{mast}\n" for hour in hours for t, mast in ((20, "a"), (25, "b")))
    path = write("datetime;temp;mast\n" + rows)
    assert follow(read, path, known={"columns": {"station": "mast"}})["tmax"].tolist() == [20, 25]


def test_a_place_for_one_station_and_a_list_for_several(follow, write):
    assert follow(estimate, write(days("Tmax;Tmin", "30;18")), known=PLACE)["rs_est"][0] > 0
    path = write(days("station;Tmax;Tmin", "a;30;18", "b;30;18"))
    stations = pd.DataFrame([{"station": code} | PLACE for code in "ab"])
    assert (follow(estimate, path, known={"stations": stations})["rs_est"] > 0).all()


def pair(write, header="rs", date="2021-03-13"):
    return write(
        f"station;date;lat;lon;tmax;{header}\na;2021-03-13;-15;-47;30;\nb;{date};-15.1;-47;30;20\n"
    )


def test_a_column_that_is_needed(follow, write):
    table = follow(read, pair(write, "X"), pair_within=20, known={"columns": {"rs": "X"}})
    assert table["rs"].tolist() == [20, 20]


def test_the_distance_that_reaches_a_partner(follow, write):
    assert follow(read, pair(write), pair_within=5)["rs"].tolist() == [20, 20]
    with pytest.raises(InputError, match="Add files for the same period") as refusal:
        read(pair(write, date="2021-03-14"), pair_within=5)
    assert not refusal.value.remedy


def test_two_columns_that_could_tell_rows_apart(follow, write):
    rows = ["13;30;a;x", "13;31;b;y", "14;30;a;y", "14;31;b;x"]
    path = write("date;tmax;farm;run\n" + "".join(f"2021-03-{row}\n" for row in rows))
    assert len(follow(read, path)) == 4
