"""The advice about a table that is not understood leads to its right values."""

import re
import shlex

import pandas as pd
import pytest

from geosolar import InputError, estimate, read

PLAIN = "date,tmax,tmin\n2021-03-13,30,18\n2021-03-14,31,17\n"
NO_HEADER = "2021 3 13 0 30 18\n2021 3 14 4.5 31 17\n"
LONG = "date,variable,value\n2021-03-13,tmin,18\n2021-03-13,tmax,30\n2021-03-14,tmax,31\n"
HOURS = "".join(f"2021-03-13 {hour:02}:00,30,100\n" for hour in range(24))
HERE = {"latitude": -15, "longitude": -47}


@pytest.mark.parametrize(
    ("text", "options", "known"),
    [
        (NO_HEADER, {}, {}),
        ("13/03/2021;30\n14/03/2021;31\n", {}, {"columns": {"date": 1, "tmax": 2}}),
        (PLAIN.replace("date", "quando"), {}, {}),
        (PLAIN.replace("date,tmax,tmin", "aa,bb,cc"), {}, {}),
        (PLAIN.replace("tmin", "tmax"), {}, {}),
        (PLAIN.replace("tmax,tmin", "aa,aa"), {"columns": {"tmax": "aa"}}, {}),
        (PLAIN, {"columns": {"tmax": "9"}}, {"columns": {"tmax": 2}}),
        (LONG, {"columns": {"tmax": "value"}}, {}),
        (LONG.replace("tm", "zz"), {"columns": {"tmax": "value"}}, {"columns": {"tmax": "zzax"}}),
        (LONG.replace("tm", "zz"), {}, {"columns": {"tmax": "zzax"}}),
        ("Date Zq Temp Zr Rain\n2021-03-13 30 18\n2021-03-14 31.0 17.00\n", {}, {}),
        ("Year,Periodo,Day,Tmax\n2021,3,10,30\n2021,3,11,31\n", {}, {}),
        ("date,tmax\n01/02/2021,30\n02/02/2021,31\n", {}, {}),
        ("date,tmax\n2021-01-01,30\n2021-02-01,31\n2021-03-01,31\n", {}, {}),
        ("date,tmax,rs\n2021-03-13,30,21000\n", {}, {}),
        ("date,tmax,rs\n2021-03-13,30,250\n", {}, {"rs_unit": "W/m2"}),
        ("date,tmax,rs\n" + HOURS, {}, {"rs_unit": "W/m2"}),
        ("datetime UTC,tmax,x\n" + HOURS + HOURS.replace("-13", "-14"), {}, HERE),
        ("date,tmax,x\n" + HOURS, {"read_at": 9}, {}),
        ("date,tmax,x\n2021-03-13,30,Буви\n".encode("cp1251"), {}, {"encoding": "cp1251"}),
        (PLAIN, {"encoding": "nonsense"}, {"encoding": "utf-8"}),
        (PLAIN, {"header_row": 40}, {}),
        (PLAIN, {"header_row": -1}, {"header_row": 1}),
        (PLAIN, {"date_order": "ymd"}, {"date_order": "dmy"}),
        (PLAIN, {"latitude": 200}, HERE),
        (PLAIN, {"trust": "nothing"}, {"trust": "tmax"}),
        (PLAIN, {"only": "nowhere"}, {"only": "file"}),
    ],
)
def test_a_remedy_gives_the_first_days_tmax(follow, write, text, options, known):
    assert follow(read, write(text), known=known, **options)["tmax"][0] == 30


def test_weatherlink_in_fahrenheit(follow, write):
    text = "\t\tTemp\tHi\tIn\nDate\tTime\tOut\tTemp\tTemp\n"
    text += "".join(f"13/03/21\t{hour}:00\t80\t86\t70\n" for hour in range(1, 25))
    assert follow(read, write(text))["tmax"][0] == 30


def test_all_the_options_come_at_once_in_a_command_that_works(write, cli):
    text = "quando;Tmax;Tmax;Rs\n01/02/2021;30;28;21000\n02/02/2021;31;29;19000\n"
    said = cli("read", write(text, "my file.csv"), "--station", "A1", code=1).stderr
    assert re.search(r"1 +quando +- +01/02/2021 +02/02/2021", said)
    assert re.search(r"4 +Rs +rs +21000", said)

    command = shlex.split(said.split("Try:\n")[1].splitlines()[0])
    assert command[:2] == ["geosolar", "read"]
    assert "A1,2021-02-02,31,19" in cli(*command[1:]).stdout


def test_a_dataframe_gets_the_same_advice(follow):
    frame = pd.DataFrame({"quando": ["01/02/2021", "02/02/2021"], "tmax": 30.0})
    assert str(follow(read, frame)["date"][1].date()) == "2021-02-02"


def test_several_files(follow, write):
    alike = [write(NO_HEADER, "a.txt"), write(NO_HEADER, "b.txt")]
    assert list(follow(read, alike)["tmax"]) == [30, 31, 30, 31]
    assert len(follow(read, [write(PLAIN), write("nothing", "bad.csv")])) == 2


def test_only_a_sheet_that_will_do_is_advised(follow, tmp_path):
    days = pd.DataFrame({"date": ["2021-03-13"], "tmax": 30})
    months = pd.DataFrame({"date": ["2021-03", "2021-04"], "tmax": 25})

    def book(*tables):
        with pd.ExcelWriter(tmp_path / "w.xlsx") as writer:
            for number, table in enumerate(tables):
                table.to_excel(writer, sheet_name=f"s{number}", index=False)
        return tmp_path / "w.xlsx"

    assert follow(read, book(months, days))["tmax"][0] == 30
    assert follow(read, book(days), sheet="absent")["tmax"][0] == 30
    with pytest.raises(InputError, match="is a monthly table") as refusal:
        read(book(months, months))
    assert "sheet=" not in str(refusal.value) and not refusal.value.remedy


def test_the_remedy_is_aimed_at_its_input(follow, write):
    satellite = write("quando,rs\n2021-03-13,21000\n2021-03-14,19000\n", "satellite.csv")
    with pytest.raises(InputError) as refusal:
        estimate(write(PLAIN), satellite=satellite, **HERE)
    wanted = {"satellite_columns": {"date": "quando"}, "satellite_rs_unit": "kJ"}
    assert refusal.value.remedy == wanted
    assert len(follow(estimate, write(PLAIN), satellite=satellite, **HERE)) == 2


def test_a_plain_option_that_was_meant_for_another_input(follow, write):
    satellite = write("date,zq\n2021-03-13,21\n2021-03-14,19\n", "satellite.csv")
    assert (
        len(follow(estimate, write(PLAIN), satellite=satellite, columns={"rs": "zq"}, **HERE)) == 2
    )


def test_a_plain_and_an_aimed_option_that_differ(follow, write):
    assert len(follow(estimate, write(PLAIN), temp_unit="F", site_temp_unit="C", **HERE)) == 2


@pytest.mark.parametrize(
    ("header", "row"),
    [("YEAR,MO", "2021,{}"), ("YEAR,MO,DY", "2021,{},1"), ("date", "2021-{:02}-01")],
)
@pytest.mark.parametrize("options", [{}, {"satellite_rs_unit": "kWh"}])
def test_a_monthly_satellite_is_not_asked_for_its_unit(write, header, row, options):
    rows = "".join(f"{row.format(month)},5.5\n" for month in range(1, 13))
    satellite = write(f"{header},ALLSKY_SFC_SW_DWN\n{rows}", "satellite.csv")
    with pytest.raises(InputError, match="is a monthly table") as refusal:
        estimate(write(PLAIN), satellite=satellite, **HERE, **options)
    assert "rs_unit" not in str(refusal.value)


def test_a_unit_in_the_cells_is_advised(write, follow):
    assert follow(read, write("date,tmax\n2021-03-13,86°F\n"))["tmax"].tolist() == [30]


@pytest.mark.parametrize("period", ["Anos;Meses", "Jahr;Monat"])
def test_days_across_with_unknown_names(write, follow, period):
    days = ";".join(f"Dia{day}" for day in range(1, 32))
    text = (
        f"{period};Total;{days}\n2021;1;7.5;7.5{';0' * 30}\n2021;2;3.5{';0' * 27};3.5;888;888;888\n"
    )
    table = follow(read, write(text, "gauge.txt"))
    assert len(table) == 59
    assert table["rain"].iloc[[0, 1, -1]].tolist() == [7.5, 0, 3.5]


def test_rain_is_not_guessed_among_many_columns(write):
    rows = "".join(f"2021-03-1{day},{day % 2 * 5}{',70' * 9}\n" for day in range(3, 9))
    with pytest.raises(InputError) as refusal:
        read(write(f"quando,{','.join(f'z{letter}' for letter in 'abcdefghij')}\n{rows}"))
    assert "rain=" not in str(refusal.value).replace("'rain': ", "rain=")
