"""The papers' calibration tables that ship with geosolar, by name."""

from pathlib import Path
from typing import Any

from geosolar import bundled
from geosolar.calibration.calibration import Calibration
from geosolar.calibration.table import read_table
from geosolar.feedback import warn

_AMAZON = "AC,AM,AP,MA,MT,PA,RO,RR,TO"
_TABLES = {
    "ramos2017": ("ramos2017_stations", "brazil", "Ramos (2017)"),
    "martim2020": ("martim2020_bristow_campbell", _AMAZON, "Martim (2020)"),
    "martim2020-seasonal": ("martim2020_bristow_campbell_seasonal", _AMAZON, "Martim (2020)"),
    "martim2020-ap": ("martim2020_angstrom_prescott", _AMAZON, "Martim (2020)"),
    "monteiro2017": ("monteiro2017_stations", "MG", "Monteiro (2017)"),
}
# The files keep the misprints. Each is a station, its wrong longitude, and the right values.
_MISPRINTS = (
    (
        "A232",
        -49.12,
        {"longitude": -55.52},
        "Óbidos (A232) is printed at longitude -49.12; used INMET's -55.52.",
    ),
    (
        "A104",
        -72.66,
        {"latitude": -9.95, "longitude": -68.15},
        "Rio Branco (A104) is printed at Cruzeiro do Sul; used -9.95, -68.15 from the other table.",
    ),
)


def is_published(name: Any) -> bool:
    """Whether this names a published table, and no file of the user's."""
    return isinstance(name, str | Path) and str(name) in _TABLES and not Path(name).is_file()


def read_published(name: str) -> Calibration:
    """A paper's table, with its misplaced stations put right."""
    file, region, source = _TABLES[name]
    folder = bundled.DATA / "published"
    # The seasonal table has no coordinates; they are those of the annual one.
    stations = folder / f"{_TABLES['martim2020'][0]}.csv" if "seasonal" in file else None
    table = read_table(folder / f"{file}.csv", stations=stations)

    notes = []
    for station, printed, right, note in _MISPRINTS:
        rows = (table["station"] == station) & (table["longitude"] == printed)
        if rows.any():
            table.loc[rows, list(right)] = list(right.values())
            notes.append(note)
            warn(note)
    return Calibration(table, region=region, source=source, notes=tuple(notes))
