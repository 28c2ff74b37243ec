"""Headers that change their meaning in company, and columns that only a position can name."""

import pytest
from pytest import approx

from geosolar import InputError, read
from geosolar.files.name_parts import lexicon


def one_day(write, header, values, **options):
    return read(write(f"date,{header}\n2021-03-13,{values}\n"), **options).iloc[0]


@pytest.mark.parametrize(
    ("header", "values", "expected"),
    [
        ("tmax,wspd,wpgt,tsun", "30,9,20,90", {"wind": 2.5, "sunshine": 1.5}),
        ("tmax,wspd", "30,9", {"wind": 9}),
        ("tempmax,temp,solarradiation,solarenergy", "5,3,20,1.7", {"rs": 1.728, "tmean": 3}),
        ("tempmax,solarradiation", "30,20", {"rs": 20}),
        (
            "T,TM,Tm,H,VV,V,VM",
            "24,30,18,70,8,9,20",
            {"tmax": 30, "tmin": 18, "tmean": 24, "wind": 2.5},
        ),
        ("tx,h,vv,v,vm", "30,70,8,9,20", {"rh": 70, "wind": 2.5}),
        ("tx,vv", "30,8", {"wind": 8}),
        ("TXK,TNK,TGK,RSK,SDK", "9,2,1,4,0.5", {"tmax": 9, "tmin": 2, "rain": 4, "sunshine": 0.5}),
    ],
)
def test_a_header_is_read_in_its_company(write, header, values, expected):
    day = one_day(write, header, values)
    assert {name: day[name] for name in expected} == approx(expected)


def test_the_user_overrules_the_publisher(write):
    assert one_day(write, "tmax,wspd,wpgt", "30,9,20", wind_unit="m/s")["wind"] == 9
    assert one_day(write, "tx,vv,v,vm", "30,8,9,20", columns={"wind": "vv"})["wind"] == 8
    assert one_day(write, "tx,vv,v,vm", "30,8,9,18", columns={"wind": 4})["wind"] == 2.5


def test_the_highest_wind_is_not_the_mean(write):
    assert "wind" not in one_day(write, "tempmax,feelslikemax,windspeed", "30,31,9")


def test_a_gust_is_not_offered_as_wind():
    headers = ("windgust", "winddir", "precipprob", "windsensor")
    assert list(map(lexicon().resembled, headers)) == [None, None, None, "wind"]


def test_a_unit_may_follow_each_number(write):
    assert one_day(write, "tmax,rain", "30°C,4.5mm")["rain"] == 4.5
    assert one_day(write, "tmax,wind (km/h)", "30,9 Km/h")["wind"] == 2.5
    for cell in ("4.5mm/h", "4.5cm"):
        with pytest.raises(InputError, match=cell):
            read(write(f"date,rain (mm)\n2021-03-13,{cell}\n"))


@pytest.mark.parametrize("options", [{}, {"columns": {"tmean": "TempBulboSeco"}}])
def test_spot_readings_are_no_daily_mean(write, options):
    text = "Estacao;Data;Hora;TempBulboSeco;UmidadeRelativa;\n"
    text += "89999;13/03/2021;0000;22;80;\n89999;13/03/2021;1200;26;60;\n"
    with pytest.raises(InputError, match="Ask BDMEP for the station's daily data"):
        read(write(text), **options)


def test_positions_in_a_logger_file(write):
    text = "TOA5,Plot,CR300\nTIMESTAMP,A,A,B\nTS,Deg C,Deg F,Deg C\n,Max,Max,Min\n"
    text += "2021-03-14 00:00:00,25,86,18\n2021-03-15 00:00:00,26,95,17\n"
    table = read(write(text), columns={"tmax": 3, "tmin": 4})
    assert table[["tmax", "tmin"]].values.tolist() == [[30, 18], [35, 17]]


def test_positions_in_a_file_of_noaa(write):
    text = "STATION,DATE,TMAX,TOBS\nUSC00999999,2021-03-13,30.5,18.5\n"
    assert read(write(text), columns={"tmin": 4})["tmin"].tolist() == [18.5]


def test_positions_in_a_weatherlink_export(write):
    text = "\t\tTemp\tHi\tLow\tTemp\nDate\tTime\tOut\tTemp\tTemp\tOut\n"
    text += "".join(f"13/03/21\t{hour}:00\t20\t21\t19\t33\n" for hour in range(1, 24))
    assert read(write(text), columns={"tmax": 6})["tmax"].tolist() == [33]


@pytest.mark.parametrize("row", ["2021060030.5018.0", "2021 60 30.5-18.0", "2021060004.5"])
def test_the_packed_files_of_swat_are_refused(write, row):
    text = f"Station  t1,\nLati   -15.5\nLong   -47.0\nElev     900\n{row}\n"
    with pytest.raises(InputError, match="fixed-width file that SWAT runs on"):
        read(write(text, "Tmp1.Tmp"))


def test_a_home_station_whose_place_is_not_set_is_not_at_sea_level(write):
    text = "MONTHLY CLIMATOLOGICAL SUMMARY for MAR. 2021\n\nELEV:     0 m  LAT:   LONG: \n\n"
    text += "DAY TEMP  HIGH   TIME   LOW    TIME\n"
    text += " 1  24.0  30.0   15:00  18.0   5:00\n 2  25.0  31.0   15:00  19.0   5:00\n"
    table = read(write(text))
    assert table["tmax"].tolist() == [30, 31]
    assert "altitude" not in table
