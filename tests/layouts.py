"""Each publisher's layout, with made-up values."""

import numpy as np
import pandas as pd

INMET_COLUMNS = (
    "PRECIPITAÇÃO TOTAL, HORÁRIO (mm);RADIACAO GLOBAL (Kj/m²);TEMPERATURA DO AR - BULBO SECO, "
    "HORARIA (°C);"
    "TEMPERATURA MÁXIMA NA HORA ANT. (AUT) (°C);TEMPERATURA MÍNIMA NA HORA ANT. (AUT) (°C);"
)
#: kJ/m² in the hours that end at 10 to 21 UTC: 19,200 in all, centred on 15 UTC.
LIGHT = dict(
    zip(
        range(10, 22),
        [200, 800, 1500, 2100, 2400, 2600, 2600, 2400, 2100, 1500, 800, 200],
        strict=True,
    )
)


def hours(first="2021-03-20", days=3):
    """Rain 0.2 an hour. The maximum is 20 + the UTC hour, and the minimum 10 + it."""
    stamps = pd.date_range(first, periods=24 * days, freq="h")
    light = [LIGHT.get(hour, np.nan) for hour in stamps.hour]
    return pd.DataFrame(
        {
            "rain": 0.2,
            "rs": light,
            "tair": 15.0,
            "tmax": 20.0 + stamps.hour,
            "tmin": 10.0 + stamps.hour,
        },
        stamps,
    )


def inmet(table=None, dialect=2020, name="VILA NOVA", latitude="-15,5"):
    table = hours() if table is None else table
    region, station = {2018: ("REGIÃO", "ESTAÇÃO"), 2019: ("REGI?O", "ESTAC?O")}.get(
        dialect, ("REGIAO", "ESTACAO")
    )
    head = f"{region}:;CO\nUF:;GO\n{station}:;{name}\nCODIGO (WMO):;X901\nLATITUDE:;{latitude}\nLONGITUDE:;-45\nALTITUDE:;NULL\n"
    old = dialect == 2018
    head += ("DATA (YYYY-MM-DD);HORA (UTC);" if old else "Data;Hora UTC;") + INMET_COLUMNS + "\n"
    stamp, blank = ("%Y-%m-%d;%H:%M", "-9999") if old else ("%Y/%m/%d;%H%M UTC", "")
    for when, *values in table.itertuples():
        cells = [
            blank if np.isnan(v) else f"{v:g}".replace(".", ",").replace("0,", ",", v < 1)
            for v in values
        ]
        head += f"{when:{stamp}};{';'.join(cells)};\n"
    return head.encode("latin-1")


BDMEP_HEAD = (
    "Nome: VILA NOVA\nCodigo Estacao: 08001\nLatitude: -15.5\nLongitude: -45\nAltitude: 700\n\n"
)
DAILY = {
    "bdmep": BDMEP_HEAD
    + "Data Medicao;TEMPERATURA MINIMA, DIARIA(°C);INSOLACAO TOTAL, DIARIO(h);TEMPERATURA MAXIMA, DIARIA(°C);\n"
    "2021-03-02;18,5;,8;31;\n2021-03-03;null;7;29,5;\n",
    "bdmep_old": "BDMEP - INMET\nEstação : VILA NOVA - GO (OMM: 08001)\nLatitude  (graus) : -15.5\n"
    "Longitude (graus) : "
    "-45\n------\nEstacao;Data;Hora;Precipitacao;TempMaxima;TempMinima;Insolacao;\n"
    "08001;02/03/2021;0000;;31;;0.8;\n08001;02/03/2021;1200;4;;18.5;;\n08001;03/03/2021;0000;;29.5;;7;\n</pre>\n",
    "portal": '\ufeff"Data";"Hora (UTC)";"Umi. (%)";"Temp. Max. [Diaria] (h)";"Temp. Min. [Diaria] (h)"\n'
    '"02/03/2021";"0000";"80,0";"31,0";""\n"02/03/2021";"1200";"";"";"18,5"\n"03/03/2021";"0000";"";"29,5";""\n',
    "power": "-BEGIN HEADER-\nLocation: Latitude  -15.5   Longitude -45.0\nT2M_MAX   Warmest (C)\n"
    "ALLSKY_SFC_SW_DWN   Sunlight (kW-hr/m^2/day)\n-END "
    "HEADER-\nYEAR,DOY,T2M_MAX,T2M_MIN,ALLSKY_SFC_SW_DWN\n"
    "2021,61,31,18.5,5\n2021,62,29.5,-999,6\n",
    "dssat": "*WEATHER : VILA NOVA\n@ INSI      LAT     LONG  ELEV\n  VILA  -15.500  -45.000   "
    "-99\n"
    "@DATE  SRAD  TMAX  TMIN  DEWP  WIND\n21061  18.0  31.0  18.5        86.4\n! a "
    "comment\n21062  21.6  29.5 -99.0\n",
    "apsim": "[weather.met.weather]\nlatitude = -15.5 (DECIMAL DEGREES)\nlongitude = -45\n"
    "year day\tradn maxt mint\n() () (mj/m2\t) (oC) (oC)\n2021 61\t18 31 18.5\n2021 62 21.6 29.5 "
    "-99 ! dry\n",
}
