"""`check`."""

from dataclasses import dataclass
from typing import Unpack

import pandas as pd

from geosolar.export.quality import write_quality_page
from geosolar.export.style import Look
from geosolar.feedback import warn_unused
from geosolar.files.output import check_target, new_folder
from geosolar.files.sources import PathLike
from geosolar.files.tables import write_table
from geosolar.weather.options import ReadOptions
from geosolar.weather.quality import Limits, Screening
from geosolar.weather.quality.report import check_days, station_summary
from geosolar.weather.reading import Weather, read_daily


@dataclass
class QualityReport:
    #: The daily table with `flag`, `usable`, both clear-sky curves, and `rs_checked`, which is
    #: the radiation that calibration uses: empty where rejected, rescaled where corrected.
    days: pd.DataFrame
    #: Each period of a faulty sensor, with its gain and the factor that would correct it.
    periods: pd.DataFrame
    #: For each station, the days kept, and those lost by reason.
    stations: pd.DataFrame

    def write(
        self,
        folder: PathLike,
        *,
        overwrite: bool = False,
        figures: bool = True,
        lang: str = "en",
        formats: tuple[str, ...] = ("png",),
    ) -> None:
        """The three tables as CSV, and with `figures` a page with a figure for each station."""
        look = Look.of(lang, formats, figures)
        if not figures:
            warn_unused("no figures are drawn", lang=lang != Look.lang)
        check_target(folder, overwrite, folder=True)
        with new_folder(folder) as scratch:
            for name in ("days", "periods", "stations"):
                write_table(getattr(self, name), scratch / f"{name}.csv")
            if figures:
                write_quality_page(scratch, self.days, self.periods, self.stations, look)


def check(
    weather: Weather,
    *,
    limits: Limits | None = None,
    correct: bool = False,
    **reading: Unpack[ReadOptions],
) -> QualityReport:
    """Flag each day, and find the periods in which a pyranometer was faulty.

    With `correct`, periods of steady wrong gain are rescaled rather than left out. `reading` takes
    the options of `read`.
    """
    daily = read_daily(weather, reading)
    screening = Screening.of(daily, "Checking", limits, correct, needs_rs=False)
    screened = screening.run()
    days = check_days(screening, screened)
    return QualityReport(days, screened.periods, station_summary(days))
