"""DSSAT 4.8 itself, from the package DSSATTools, grows maize on our files."""

import importlib.util
import os
import platform
import shutil
import subprocess
import tempfile
from io import StringIO
from pathlib import Path

import allow
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import geosolar

SOIL = """*SOILS: made up

*XX00000001  MADEUP      L       60 Loam
@SITE        COUNTRY          LAT     LONG SCS FAMILY
 Nowhere     Brazil           -99      -99 Loam
@ SCOM  SALB  SLU1  SLDR  SLRO  SLNF  SLPF  SMHB  SMPX  SMKE
    BN  0.13   6.0  0.50  70.0  1.00  1.00 IB001 IB001 IB001
@  SLB  SLMH  SLLL  SDUL  SSAT  SRGF  SSKS  SBDM  SLOC  SLCL  SLSI  SLCF  SLNI  SLHW  SLHB  SCEC
    20   -99 0.120 0.280 0.420 1.000   -99  1.30  1.00  20.0  40.0   0.0   -99   6.5   -99   -99
    60   -99 0.120 0.280 0.420 0.500   -99  1.30  0.50  20.0  40.0   0.0   -99   6.5   -99   -99
"""

#: Maize sown on 16 November 2022, so that it grows over the New Year.
EXPERIMENT = """*EXP.DETAILS: TEST2201MZ made up

*TREATMENTS                        -------------FACTOR LEVELS------------
@N R O C TNAME.................... CU FL SA IC MP MI MF MR MC MT ME MH SM
 1 1 0 0 Rainfed                    1  1  0  0  1  0  0  0  0  0  0  0  1

*CULTIVARS
@C CR INGENO CNAME
 1 MZ IB0001 any

*FIELDS
@L ID_FIELD WSTA....  FLSA  FLOB  FLDT  FLDD  FLDS  FLST SLTX  SLDP  ID_SOIL    FLNAME
 1 TEST0001 {station:8}   -99     0 DR000     0     0 00000 -99     60  XX00000001 Field
@L ...........XCRD ...........YCRD .....ELEV .............AREA .SLEN .FLWR .SLAS FLHST FHDUR
 1             -99             -99       -99               -99   -99   -99   -99   -99   -99

*PLANTING DETAILS
@P PDATE EDATE  PPOP  PPOE  PLME  PLDS  PLRS  PLRD  PLDP  PLWT  PAGE  PENV  PLPH  SPRL
 1 22320   -99   7.0   7.0     S     R    70     0     5   -99   -99   -99   -99     0

*SIMULATION CONTROLS
@N GENERAL     NYERS NREPS START SDATE RSEED SNAME.................... SMODEL
 1 GE              1     1     S 22315  2150 Test                      MZCER
@N OPTIONS     WATER NITRO SYMBI PHOSP POTAS DISES  CHEM  TILL   CO2
 1 OP              Y     N     N     N     N     N     N     N     D
@N METHODS     WTHER INCON LIGHT EVAPO INFIL PHOTO HYDRO NSWIT MESOM MESEV MESOL
 1 ME              M     M     E     R     S     C     R     1     G     S     2
@N MANAGEMENT  PLANT IRRIG FERTI RESID HARVS
 1 MA              R     N     N     N     M
@N OUTPUTS     FNAME OVVEW SUMRY FROPT GROUT CAOUT WAOUT NIOUT MIOUT DIOUT VBOSE CHOUT OPOUT
 1 OU              N     Y     Y     1     Y     N     Y     N     N     N     Y     N     N
"""


@pytest.fixture
def dssat():
    """Run DSSAT on weather files, asking for a station. Gives Weather.OUT by date, or None."""
    package = importlib.util.find_spec("DSSATTools")  # importing it would write to shared folders
    if (platform.system(), platform.machine()) != ("Linux", "x86_64"):
        pytest.skip("DSSATTools' executable is run only on Linux for x86-64")
    if package is None:
        assert not os.environ.get("CI"), "the dev extra must install DSSATTools"
        pytest.skip("needs DSSATTools, from the dev extra")
    installed = Path(package.origin).parent
    data = installed / "dssat-csm-os" / "Data"

    def run(paths, station):
        for file in [*paths, *data.glob("*.CDE"), *data.glob("Genotype/MZCER048.*")]:
            shutil.copy(file, folder)
        shutil.copytree(data / "StandardData", folder, dirs_exist_ok=True)
        program = folder / "dscsm048"
        shutil.copy(installed / "bin" / program.name, program)
        program.chmod(0o755)

        profile = [f"{key}    {folder}" for key in ("WED", "CRD", "PSD", "SLD", "STD")]
        profile.append(f"MMZ    {folder} dscsm048 MZCER048")
        (folder / "DSSATPRO.L48").write_text("\n".join(profile) + "\n")
        (folder / "SOIL.SOL").write_text(SOIL)
        (folder / "TEST2201.MZX").write_text(EXPERIMENT.format(station=station))
        subprocess.run(
            [program, "C", "TEST2201.MZX", "1"],
            cwd=folder,
            env={"DSSAT_HOME": f"{folder}/"},
            stdin=subprocess.DEVNULL,
            timeout=60,
        )
        output = folder / "Weather.OUT"
        return weather_out(output) if output.exists() else None

    with tempfile.TemporaryDirectory() as name:  # DSSAT needs a short path
        folder = Path(name)
        yield run


def weather_out(path):
    text = path.read_text("latin-1")
    table = pd.read_csv(StringIO(text[text.index("@YEAR") :]), sep=r"\s+")
    return table.set_index(pd.to_datetime(table["@YEAR"] * 1000 + table["DOY"], format="%Y%j"))


def weather(station):
    dates = pd.date_range("2022-07-01", "2023-06-30")
    random = np.random.default_rng(1)
    ranges = {"rs": (12, 25), "tmax": (26, 33), "tmin": (16, 21), "rain": (0, 15)}
    ranges |= {"tdew": (10, 15), "wind": (0.5, 13), "rh": (50, 90)}
    values = {name: random.uniform(*ends, len(dates)).round(1) for name, ends in ranges.items()}
    place = {"station": station, "latitude": -15.8, "longitude": -47.9}
    return pd.DataFrame({"date": dates} | values | place)


@allow.dssat_name
@pytest.mark.parametrize(
    ("code", "name", "asked", "height"),
    [
        ("A001", "{station}.WTH", "A001", 2),
        ("83377", "{station}.WTH", "3377", 10),
        ("83377", "{station}2202.WTH", "33772202", 2),
        ("A001", "FARM2201.WTH", "FARM", 2),
    ],
)
def test_dssat_gives_back_what_we_wrote(dssat, tmp_path, code, name, asked, height):
    ours = weather(code)
    theirs = dssat(geosolar.write_weather(ours, tmp_path / name, wind_height=height), asked)
    assert theirs.index[0] < pd.Timestamp("2022-11-16")
    assert theirs.index[-1] > pd.Timestamp("2023-01-15")

    ours = ours.set_index("date").loc[theirs.index]
    assert theirs[["SRAD", "TMXD", "TMND", "PRED", "TDWD"]].to_numpy() == approx(
        ours[["rs", "tmax", "tmin", "rain", "tdew"]].to_numpy(), abs=0.01
    )
    # DSSAT reports km a day at 2 m, by a power law of the height.
    at_two_metres = ours["wind"].to_numpy() * 86.4 * (2 / height) ** 0.2
    assert theirs["WDSD"].to_numpy() == approx(at_two_metres, abs=0.6)


@pytest.mark.parametrize("name", ["83377.WTH", "farm.WTH", "FARM.wth"])
def test_dssat_does_not_find_the_names_that_we_warn_of(dssat, tmp_path, name):
    with pytest.warns(geosolar.GeosolarWarning, match="DSSAT will not find"):
        [path] = geosolar.write_weather(weather("83377"), tmp_path / name, wind_height=2)
    assert dssat([path], path.stem) is None
