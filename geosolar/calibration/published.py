"""The calibration tables that ship with geosolar, by name."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from geosolar import bundled
from geosolar.calibration.table import read_calibration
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


@dataclass
class BundledTable:
    table: pd.DataFrame
    region: str
    source: str
    notes: list[str] = field(default_factory=list)


def bundled_table(name: Any) -> BundledTable | None:
    """Geosolar's own table for None, a published one for its name, and None for anything else."""
    if name is None:
        return BundledTable(read_calibration(bundled.CALIBRATION), "brazil", "INMET")
    if not isinstance(name, str | Path) or str(name) not in _TABLES or Path(name).is_file():
        return None
    file, region, source = _TABLES[str(name)]
    folder = bundled.DATA / "published"
    # The seasonal table has no coordinates; they are those of the annual one.
    stations = folder / f"{_TABLES['martim2020'][0]}.csv" if "seasonal" in file else None
    result = BundledTable(
        read_calibration(folder / f"{file}.csv", stations=stations), region, source
    )
    for station, printed, right, note in _MISPRINTS:
        rows = (result.table["station"] == station) & (result.table["longitude"] == printed)
        if rows.any():
            result.table.loc[rows, list(right)] = list(right.values())
            result.notes.append(note)
            warn(note)
    return result
