"""`check`."""

from dataclasses import dataclass

import pandas as pd

from geosolar.export.style import Look
from geosolar.files.output import check_target, new_folder
from geosolar.files.sources import PathLike
from geosolar.files.tables import write_table
from geosolar.weather.quality import Limits, Screening
from geosolar.weather.quality.report import check_days
from geosolar.weather.reading import Weather, as_daily
from geosolar.weather.table import as_network, require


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
        from geosolar.export.quality import write_quality_page

        check_target(folder, overwrite, folder=True)
        with new_folder(folder) as scratch:
            for name in ("days", "periods", "stations"):
                write_table(getattr(self, name), scratch / f"{name}.csv")
            if figures:
                write_quality_page(
                    scratch, self.days, self.periods, self.stations, Look(lang, formats)
                )


def check(
    weather: Weather, *, limits: Limits | None = None, correct: bool = False
) -> QualityReport:
    """Flag each day, and find the periods in which a pyranometer was faulty.

    With `correct`, periods of steady wrong gain are rescaled rather than left out.
    """
    screening = screen(weather, limits, correct)
    screened = screening.run()
    days = check_days(screening, screened)
    groups = days.groupby("station", observed=True)
    stations = groups.agg(
        first=("date", "min"), last=("date", "max"), days=("date", "size"), kept=("usable", "sum")
    )
    if "name" in days:
        stations.insert(0, "name", groups["name"].last())
    reasons = days.groupby(["station", "flag"], observed=True).size().unstack(fill_value=0)
    stations = stations.join(reasons.drop(columns="ok", errors="ignore"))
    return QualityReport(days, screened.periods, stations.reset_index())


def screen(
    weather: Weather, limits: Limits | None, correct: bool, purpose: str | None = None
) -> Screening:
    """Read a network and ready its checks. A `purpose` cannot do without radiation."""
    table = as_daily(weather)
    if purpose:
        require(table, ["rs"], purpose)
    return Screening(*as_network(table, purpose or "Checking"), limits or Limits(), correct)
