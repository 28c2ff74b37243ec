"""`example`."""

import shutil
from pathlib import Path

import pandas as pd

from geosolar import bundled
from geosolar.files.output import check_target, new_folder
from geosolar.files.sources import PathLike
from geosolar.files.tables import write_table

_FARM_HEADERS = {"date": "Data", "tmax": "Tmáx (°C)", "tmin": "Tmín (°C)", "rain": "Chuva (mm)"}


def example(folder: PathLike, *, overwrite: bool = False) -> Path:
    """Write a simulated network and a farm's spreadsheet, to try geosolar on.

    Nothing in them was measured. Rs was drawn around the Bristow-Campbell model with known
    coefficients, and four faults were planted for `check` to find.

    Parameters
    ----------
    folder : str or pathlib.Path
        The folder to write. It is made if it does not exist.
    overwrite : bool, default False
        Replace an earlier example in `folder`. Files that were added to it are kept.

    Returns
    -------
    pathlib.Path
        The folder, which holds:

        - ``simulated_network.csv``: 30 stations in and around São Paulo state, 2022-2023, with
          their coordinates, ``tmax`` and ``tmin`` (°C), ``rs`` (MJ m⁻² d⁻¹), ``rain`` (mm) and
          ``rh`` (%).
        - ``farm.xlsx``: temperatures and rain at latitude -22.7, longitude -47.6, altitude 550 m.
        - ``truth/``: the true coefficients as GeoTIFFs and as a table, the farm's true Rs, and
          the faults.
        - ``README.txt``: what to run, in English and Portuguese.

    Raises
    ------
    OutputError
        If `folder` holds other files, holds an earlier output and `overwrite` is not set, or
        cannot be written.

    Examples
    --------
    >>> import tempfile
    >>> import geosolar
    >>> with tempfile.TemporaryDirectory() as scratch:
    ...     folder = geosolar.example(scratch + "/example")
    ...     network = geosolar.read(folder / "simulated_network.csv")
    >>> network["station"].nunique(), len(network)
    (30, 21900)
    """
    check_target(folder, overwrite, folder=True)
    network = pd.read_parquet(bundled.EXAMPLE / "simulated_network.parquet")
    farm = pd.read_parquet(bundled.EXAMPLE / "simulated_farm.parquet")

    with new_folder(folder) as new:
        write_table(network, new / "simulated_network.csv")
        write_table(farm[list(_FARM_HEADERS)].rename(columns=_FARM_HEADERS), new / "farm.xlsx")
        write_table(farm[["date", "rs"]], new / "truth" / "farm_rs.csv")
        # Only the contents are copied, since an installation may be read-only.
        for file in [bundled.EXAMPLE / "README.txt", *bundled.EXAMPLE.glob("truth/*")]:
            shutil.copyfile(file, new / file.relative_to(bundled.EXAMPLE))
    return Path(folder).expanduser()
