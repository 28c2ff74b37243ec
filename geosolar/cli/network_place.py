"""The work of `estimate` for a place, from a network alone."""

import re
import warnings
from pathlib import Path
from typing import Any

from geosolar.cli.network_map import Extent
from geosolar.cli.one_day import DAY_OR_MONTH_FIRST, Day
from geosolar.cli.reading_options import Reading
from geosolar.errors import InputError


def dates_and_reading(day: Day, extent: Extent, reading: Reading) -> dict[str, Any]:
    """--date-order settles the typed dates, and is the network's too."""
    from geosolar.files.dates import date

    options = reading.settings()
    for name, text in (("date", day.date), ("until", extent.until)):
        options[name] = None if text is None else date(text, reading.date_order)
        if text and re.match(DAY_OR_MONTH_FIRST, text):  # so it has served, whatever the files
            warnings.filterwarnings("ignore", "--date-order is not used")
    return options


def from_network(options: dict[str, Any], settings: dict[str, Any], output: Path | None) -> Any:
    from geosolar.estimation.network_only import series_at_place
    from geosolar.estimation.sources import coefficient_source
    from geosolar.export.crop_models import CROP_FORMATS

    if "latitude" not in options or "longitude" not in options:
        raise InputError(
            "With only --network, give --lat and --lon for a place, or --date and -o with a .tif, "
            ".nc or .zarr for a map."
        )
    if output and output.suffix.lower() in CROP_FORMATS:
        raise InputError(
            f"{output}: a crop model needs the site's temperatures and rain, and --network gives "
            "only Rs. Give weather files, or write a table."
        )
    of_source = (settings[name] for name in ("model", "atlas", "coefficients", "limits"))
    source = coefficient_source(*of_source)
    first, last = options.pop("date"), options.pop("until")
    reading: Any = options
    return series_at_place(settings["network"], first, last, source, settings["satellite"], reading)


def only_row(result: Any, reading: Reading) -> dict[str, Any]:
    from geosolar.files.tables import records

    return records(result if reading.station else result.drop(columns="station"))[0]
