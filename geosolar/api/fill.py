"""`fill`."""

from typing import Unpack

import pandas as pd

from geosolar.atlas.store import Atlas
from geosolar.auto.methods import AUTO
from geosolar.estimation.gaps import fill_gaps
from geosolar.estimation.sources import atlas_source
from geosolar.files.sources import PathLike
from geosolar.weather.limits import Limits
from geosolar.weather.options import ReadOptions
from geosolar.weather.reading import Weather, read_daily


def fill(
    weather: Weather,
    *,
    atlas: Atlas | PathLike | None = None,
    limits: Limits | None = None,
    correct: bool = False,
    **reading: Unpack[ReadOptions],
) -> pd.DataFrame:
    """Every date from each station's first to its last, with radiation measured or estimated.

    `rs` keeps each good measurement untouched, and `rs_measured` keeps them all. `source` is
    `measured`, `corrected` or the method of the estimate, which `rs_low` and `rs_high` bound.
    `flag` says why a measurement was not used, and `estimate_flag` what is doubtful in its
    estimate, as in `estimate`.

    Stations outside the atlas are filled from their
    own calibration. `reading` takes the options of `read`.
    """
    source = atlas_source(AUTO, atlas, limits or Limits())
    return fill_gaps(read_daily(weather, reading), source, correct)
