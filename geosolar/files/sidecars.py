"""The files that a GIS derives from a map and leaves beside it, where it trusts them ever after.

They describe one version of the map, so they must go when it is replaced. Styles, projects and
metadata that a person wrote are not among them.
"""

import mmap
import re
from pathlib import Path

_OPENED_BY_A_GIS = (".tif", ".tiff", ".nc", ".gpkg", ".png", ".pdf")
#: What follows the map's whole name: pyramids, masks and statistics, also of one another and of a
#: NetCDF file's numbered variables; ArcGIS's table of values; and a GeoPackage's journals.
_ENDINGS = r"(_\d+(?=\.ovr))?(\.ovr|\.msk|\.aux\.xml)+|\.vat\.(dbf|cpg)|-(wal|shm|journal)"
#: Pyramids and statistics in Erdas's format. The name is not enough: LaTeX also writes .aux.
_ERDAS_SUFFIXES, _ERDAS_MARK = (".aux", ".rrd"), b"EHFA_HEADER_TAG"


def sidecars_of(file: Path) -> list[Path]:
    """Those that are there now, even if the `file` itself has been deleted."""
    if file.suffix.lower() not in _OPENED_BY_A_GIS or not file.parent.is_dir():
        return []
    # Where case tells files apart, RS.tif.ovr belongs to RS.tif if there is one.
    by_name = re.compile(f"({re.escape(file.name)})(?:{_ENDINGS})", re.IGNORECASE)

    found = []
    for other in filter(Path.is_file, file.parent.iterdir()):
        if match := by_name.fullmatch(other.name):
            if not _is_another_file(file.with_name(match[1]), file):
                found.append(other)
        elif _is_erdas_file_of(other, file):
            found.append(other)
    return found


def _is_another_file(namesake: Path, file: Path) -> bool:
    return namesake.exists() and not (file.exists() and namesake.samefile(file))


def _is_erdas_file_of(other: Path, file: Path) -> bool:
    """Such a file holds the name of the map that it was made from."""
    if other.suffix.lower() not in _ERDAS_SUFFIXES or other.stem not in (file.stem, file.name):
        return False
    with other.open("rb") as stream:
        if stream.read(len(_ERDAS_MARK)) != _ERDAS_MARK:
            return False
        with mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as contents:
            return contents.find(file.name.encode()) >= 0
