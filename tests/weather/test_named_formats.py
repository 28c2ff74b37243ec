"""The ways in which each publisher's files vary. Values are made up, and worked out by hand."""

import csv
import json
import random
import warnings
import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from layouts import DAILY
from pytest import approx

from geosolar import GeosolarWarning, InputError, read

NAN = np.nan


def holds(table, **columns):
    for name, expected in columns.items():
        assert table[name].tolist() == approx(expected, abs=0.005, nan_ok=True), name


def days_of(table):
    return table["date"].dt.strftime("%Y-%m-%d").tolist()


def noaa(header, *rows):
    lines = [f"USC00999001,FARM,2021-03-{day},{row}" for day, row in enumerate(rows, 13)]
    return "\n".join([f"STATION,NAME,DATE,{header}", *lines, ""])


@pytest.mark.parametrize(
    "row", ["0.50,51,10.00", "12.7,10.6,4.5", "  127,  106,   45"], ids=["us", "metric", "tenths"]
)
def test_noaa_shows_its_units_by_how_it_writes_numbers(write, row):
    table = read(write(noaa("PRCP,TMAX,AWND", row)))
    assert table.loc[0, ["rain", "tmax", "wind"]].tolist() == approx([12.7, 10.6, 4.5], abs=0.05)


def test_noaa_asks_where_the_numbers_do_not_tell(write):
    file = write(noaa("TMAX", "50", "41"))
    with pytest.raises(InputError, match="temp_unit="):
        read(file)
    holds(read(file, temp_unit="F"), tmax=[10, 5])


def test_noaa_values_that_failed_a_check_are_left_out(write):
    with pytest.warns(GeosolarWarning, match="1 value of TMAX"):
        table = read(write(noaa("TMAX,TMAX_ATTRIBUTES", '10.5,",,7"', '11.5,",I,7"')))
    holds(table, tmax=[10.5, NAN])


def test_an_ordinary_table_in_capitals_is_not_noaas(write):
    holds(read(write("STATION,DATE,TMAX,PRCP\nA001,2021-03-13,31,0.25\n")), tmax=[31], rain=[0.25])


def dly(element, *cells):
    return f"BR000999001202102{element}" + "".join([*cells, *["-9999   "] * 31][:31]) + "\n"


@pytest.mark.parametrize(
    "text",
    [
        dly("TMAX", "  305  S", "  412 OS")
        + dly("SNWD", "    0  S")
        + dly("PRCP", *["   53  S"] * 2),
        "BR000999001,20210201,TMAX,305,,,S,\nBR000999001,20210202,TMAX,412,,O,S,\n"
        "BR000999001,20210201,PRCP,53,,,S,\nBR000999001,20210202,PRCP,53,,,S,0700\n",
    ],
    ids=["dly", "long"],
)
def test_ghcn_with_a_row_an_element(write, text):
    with pytest.warns(GeosolarWarning, match="suspect"):
        table = read(write(text))
    assert days_of(table) == ["2021-02-01", "2021-02-02"]
    holds(table, tmax=[30.5, NAN], rain=[5.3, 5.3])


def test_knmi_with_two_stations_and_blanks(write):
    text = (
        "# STN      LON(east)   LAT(north)     ALT(m)  NAME\n"
        "# 901:         5.100       52.200      -1.50  OOST\n"
        "# 902:         4.300       51.400       9.00  WEST\n"
        "# STN,YYYYMMDD,   TX,   SQ,   RH\n# \n"
        "  901,20210313,   -1,   -1,     \n  902,20210313,   55,   31,   12\n"
    )
    table = read(write(text))
    holds(table, tmax=[-0.1, 5.5], sunshine=[0, 3.1], rain=[NAN, 1.2], latitude=[52.2, 51.4])


def test_the_zip_of_ecad_is_one_station_with_its_place(tmp_path):
    with zipfile.ZipFile(tmp_path / "eca.zip", "w") as archive:
        for element, value, quality in (("TX", 215, 1), ("TN", 104, 0), ("QQ", 200, 0)):
            archive.writestr(
                f"{element}_STAID000901.txt",
                f"Made up\n\nSTAID, SOUID,    DATE,   {element}, Q_{element}\n"
                f"   901,{value},20210613,{value},    0\n"
                f"   901,{value},20210614,{value},{quality}\n",
            )
        archive.writestr("elements.txt", "ELEID,DESC,UNIT\n")
        archive.writestr(
            "stations.txt",
            "STAID,STANAME   ,CN,      LAT,       LON,HGHT\n"
            "  901,VALE, ALTO,PT,+38:30:00,-000:15:00,  77\n",
        )
    with pytest.warns(GeosolarWarning, match="1 value of TX"):
        table = read(tmp_path / "eca.zip")
    holds(table, tmax=[21.5, NAN], tmin=[10.4] * 2, rs=[17.28] * 2)
    holds(table, latitude=[38.5] * 2, longitude=[-0.25] * 2, altitude=[77] * 2)


def test_daymet_without_the_length_of_day(write):
    text = "Latitude: 0.0  Longitude: -80.0\nDaymet\nyear,yday,srad (W/m^2),tmax (deg c)\n"
    table = read(write(text + "2021.0,80.0,500,30\n"))
    holds(table, rs=[21.6])  # 12 hours at the equator
    assert table["rs_origin"][0] == "modelled"


METEO = "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"


def test_open_meteo_at_two_places_in_other_units(write):
    text = (
        f"location_id,{METEO}0,-10.0,-45.0,500.0,-10800,a,b\n1,-20.0,-50.0,NaN,-10800,a,b\n\n"
        "location_id,time,temperature_2m_max (°F),rain_sum (inch),wind_speed_10m_max (km/h),"
        "sunshine_duration (s)\n0,2021-03-13,86,0.5,20,36000\n1,2021-03-13,95,0,20,NaN\n"
    )
    table = read(write(text))
    holds(table, tmax=[30, 35], rain=[12.7, 0], sunshine=[10, NAN], latitude=[-10, -20])
    assert "wind" not in table


def test_open_meteo_days_in_utc_are_said_to_be(write):
    text = f"{METEO}-10.0,-45.0,5.0,0,GMT,GMT\n\ntime,temperature_2m_max (°C)\n2021-03-13,30\n"
    with pytest.warns(GeosolarWarning, match="midnight UTC"):
        read(write(text))


@pytest.mark.parametrize("unit", ["iso8601", "unixtime"])
def test_open_meteo_hours_in_utc_become_local_days(write, unit):
    times = pd.date_range("2021-03-13 04:00", periods=24, freq="h")  # 01:00 to 24:00 at 45° W
    spelled = [
        t.strftime("%Y-%m-%dT%H:%M") if unit == "iso8601" else t.value // 10**9 for t in times
    ]
    answer = {"latitude": -10, "longitude": -45, "utc_offset_seconds": 0, "elevation": 5}
    answer["hourly_units"] = {"time": unit, "precipitation": "mm", "shortwave_radiation": "W/m²"}
    light = [0] * 7 + [500] * 10 + [0] * 7
    answer["hourly"] = {"time": spelled, "precipitation": [0.5] * 24, "shortwave_radiation": light}
    table = read(write(json.dumps(answer), "answer.json"))
    assert days_of(table) == ["2021-03-13"]
    holds(table, rain=[12], rs=[18])


def test_pcse_and_cabo_may_hold_sunshine_in_place_of_radiation(write):
    pcse = (
        "Station = 'Vale, Alto'\n"
        "Longitude = -45; Latitude = -10; Elevation = 5; HasSunshine = True\n"
        "DAY,IRRAD,TMIN,TMAX,VAP,WIND,RAIN,SNOWDEPTH\n20210313,7.5,18,30,2.1,NaN,0,NaN\n"
    )
    cabo = (
        "* note\n-45. -10. 5. 0.25 0.50\n-999 2021 72 1 1 1 1 1 1\n1 2021 72 7.5 18 30 2.1 -99. 0\n"
    )
    for text in (pcse, cabo):
        table = read(write(text))
        assert days_of(table) == ["2021-03-13"]
        assert "rs" not in table
        holds(table, sunshine=[7.5], tmax=[30], ea=[2.1], wind=[NAN], longitude=[-45])


def aquacrop(kind, titles, rows):
    return (
        f"Farm\n {kind} : kind\n 31 : day\n 12 : month\n 2020 : year\n\n {titles}\n=======\n{rows}"
    )


def test_the_files_of_an_aquacrop_climate_merge(tmp_path):
    (tmp_path / "farm.Tnx").write_text(aquacrop(1, "Tmin (C) TMax (C)", "18\t30\n19\t31\n"))
    (tmp_path / "farm.PLU").write_text(aquacrop(1, "Total Rain (mm)", "0\n4.5\n"))
    (tmp_path / "farm.ETo").write_text(aquacrop(1, "Average ETo (mm/day)", "5\n6\n"))
    with pytest.warns(GeosolarWarning, match="Skipped .*farm.ETo"):
        table = read(tmp_path)
    assert days_of(table) == ["2020-12-31", "2021-01-01"]
    holds(table, tmin=[18, 19], rain=[0, 4.5])


def toa5(names, units, processing, rows):
    head = f'"TOA5","Pivo","CR300"\nTIMESTAMP,{names}\nTS,{units}\n,{processing}\n'
    return head + "".join(f'"{time}",{row}\n' for time, row in rows)


def test_toa5_half_hours_end_at_their_stamp(write):
    times = pd.date_range("2021-03-13 00:30", periods=48, freq="30min")
    rows = [(t, f"50,{77 if t.hour else 59},{0.5 * (7 <= t.hour < 17)},0.1") for t in times]
    names = "PTemp_C_Avg,AirTF_Avg,SlrkW_Avg,Rain_mm_Tot"
    table = read(write(toa5(names, "Deg C,Deg F,kW/m^2,mm", "Avg,Avg,Avg,Tot", rows)))
    assert days_of(table) == ["2021-03-13"]
    holds(table, tmax=[25], tmin=[15], rs=[18], rain=[4.8])


def test_toa5_days_take_no_spot_reading_and_ask_between_two_sensors(write):
    rows = [("2021-03-13 23:59:00", "30,31,90,200"), ("2021-03-14 23:59:00", "28,29,90,7999")]
    names = "AirTC_Max,AirTC_2_Max,RH,SlrW_Avg"
    file = write(toa5(names, "Deg C,Deg C,%,W/m^2", "Max,Max,Smp,Avg", rows))
    with pytest.warns(GeosolarWarning, match="left out tmax"):
        assert not {"tmax", "rh"} & set(read(file))
    table = read(file, columns={"tmax": "AirTC_2_Max"})
    assert days_of(table) == ["2021-03-13", "2021-03-14"]
    holds(table, tmax=[31, 29], rs=[17.28, NAN])


def test_weatherlink_in_american_units(write):
    text = "\t\tTemp\tHi\tWind\t\tIn \nDate\tTime\tOut\tTemp\tSpeed\tRain\tTemp\n"
    for time in pd.date_range("2021-03-13 01:00", periods=24, freq="h"):
        high = "---" if time.hour == 3 else 50
        half = "ap"[time.hour > 11]
        text += f"{time:%m/%d/%y}\t{time:%I:%M} {half}\t41\t{high}\t10\t0.01\t68\n"
    with pytest.raises(InputError, match="Fahrenheit"):
        read(write(text))
    with pytest.warns(GeosolarWarning, match="(wind|rain)_unit="):
        assert not {"wind", "rain"} & set(read(write(text), temp_unit="F"))
    table = read(write(text), temp_unit="F", rain_unit="in", wind_unit="mph")
    holds(table, tmax=[10], tmin=[5], rain=[6.1], wind=[4.47])


def test_weatherlinks_web_export(write):
    text = '"Farm"\n"Date & Time","Inside Temp - °C","Temp - °C","High Temp - °C","Rain - mm"\n'
    for time in pd.date_range("2021-03-13 01:00", periods=24, freq="h"):
        text += f'"{time:%m/%d/%y %I:%M %p}","35","20,5","21,5","0,2"\n'
    holds(read(write(text.encode("cp1252"))), tmax=[21.5], tmin=[20.5], rain=[4.8])


@pytest.mark.parametrize("codes", [["A901"], ["A901", "A902"]])
@pytest.mark.parametrize("as_json", [True, False])
def test_inmet_api_hours_are_in_utc(write, codes, as_json):
    records = [
        {"CD_ESTACAO": code, "VL_LATITUDE": "-10", "VL_LONGITUDE": "-45", "CHUVA": "0.2"}
        | {"DT_MEDICAO": f"{time:%Y-%m-%d}", "HR_MEDICAO": f"{time:%H%M}", "TEM_MAX": time.hour}
        | {"RAD_GLO": "1500" if 11 <= time.hour <= 20 else "-3.5"}
        for code in codes
        for time in pd.date_range("2021-03-13 04:00", periods=24, freq="h")
    ]
    table = read(write(json.dumps(records) if as_json else pd.DataFrame(records).to_csv()))
    assert table["station"].tolist() == codes
    holds(table[-1:], tmax=[23], rain=[4.8], rs=[15])


@pytest.mark.parametrize(
    "text",
    [
        "@DATE  SRAD  TMAX  TMIN  RAIN\n21072        30.0  18.0   4.0  no sensor\nSeen in 2022\n",
        "@DATE  SRAD  TMAX  TMIN  RAIN\n21072  20.0  30.0  18.0   4.0  2 gauges\n",
        "[weather.met.weather]\nyear day maxt mint rain\n() () () () ()\n"
        "2021 72 30 18 4 gauge = new\nChecked by the farm in 2022\n",
    ],
)
def test_notes_in_the_files_of_crop_models(write, text):
    with pytest.warns(GeosolarWarning, match="notes on line"):
        holds(read(write(text)), tmax=[30], tmin=[18], rain=[4])


def test_power_in_utc_is_said_to_be(write):
    end = "-END HEADER-"
    text = DAILY["power"].replace(end, f"Dates (month/day/year): 03/02/2021 in UTC\n{end}")
    with pytest.warns(GeosolarWarning, match="midnight UTC"):
        read(write(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (aquacrop(3, "Tmin (C) TMax (C)", "18 30\n"), "monthly"),
        (aquacrop(1, "Tmin (C) TMax (C)", "18 30\n19\n"), "line 10: 1 values"),
        ("STATION,DATE,TMAX\nUSC00999001,2021-03,10.5\n", "monthly"),
        ("# STN,YYYYMMDD,   HH,    T\n901,20210313,1,55\n", "KNMI's hours"),
        (dly("TMAX") + dly("TMIN")[:90], "line 2"),
        ('[{"DT_MEDICAO": "2021-03-13", "TEMP_', "damaged JSON"),
        ('{"utc_offset_seconds": 0, "daily": {}}', "not a whole answer"),
        ("@DATE  SRAD  TMAX\n21072  20.0  30.0\n2l073  20.0  30.0\n", "line 3"),
    ],
)
def test_what_cannot_be_read_is_named(write, text, message):
    with pytest.raises(InputError, match=message):
        read(write(text))


SAMPLES = sorted((Path(__file__).parent / "cases").glob("[cfij]_*"))


@pytest.mark.parametrize(
    "sample", [s for s in SAMPLES if s.suffix != ".xlsx"], ids=lambda s: s.name
)
def test_a_damaged_file_gives_a_table_or_a_clear_error(write, sample):
    text, chance = sample.read_text("utf-8"), random.Random(0)
    for _ in range(6):
        start = chance.randrange(len(text))
        end = start + chance.choice([0, 1, 5, 60, len(text)])
        damaged = text[:start] + chance.choice(["", *',"\n-x9 :']) + text[end:]
        with warnings.catch_warnings(), suppress(InputError):
            warnings.simplefilter("ignore", GeosolarWarning)
            assert "date" in read(write(damaged))


@pytest.mark.parametrize(
    ("name", "tmax"),
    [("j_open_meteo.csv", 29.8), ("j_toa5_daily.dat", 29.8), ("f_weatherlink.txt", 30.1)],
)
def test_a_format_saved_as_a_workbook(tmp_path, name, tmax):
    is_davis = "weatherlink" in name
    lines = (SAMPLES[0].parent / name).read_text("utf-8").splitlines()
    book = openpyxl.Workbook()
    for row in csv.reader(lines, delimiter="\t" if is_davis else ","):
        book.active.append(row)
    book.save(tmp_path / "saved.xlsx")
    table = read(tmp_path / "saved.xlsx", wind_unit="km/h" if is_davis else None)
    assert table.set_index("date")["tmax"]["2021-03-12"] == tmax
