"""The Calibration, as it travels between the stages."""

from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from geosolar.calibration import fit_record, model_file
from geosolar.calibration.domain import Domain
from geosolar.calibration.learned import Learned

#: At the public edge a calibration is a DataFrame, with its model file's text under this key of
#: `attrs`. Only `as_frame` and the door, `storage`, know that.
ATTRS_KEY = "geosolar"


@dataclass(frozen=True)
class Calibration:
    """The fits at the stations, and what was learned from those very fits as a whole."""

    #: A row for each station, or for each station and `season`.
    table: pd.DataFrame
    learned: Learned = field(default_factory=Learned)
    #: Of a table that ships with geosolar: its usual region, its author, and what was corrected.
    region: str | None = None
    source: str | None = None
    notes: tuple[str, ...] = ()

    @property
    def is_bundled(self) -> bool:
        """Whether the table ships with geosolar, and is not the user's own."""
        return self.source is not None

    @property
    def domain(self) -> Domain:
        return self.learned.domain or Domain.of_table(self.table)

    def with_table(self, table: pd.DataFrame) -> "Calibration":
        """The same calibration at some of its stations, or with columns added."""
        return replace(self, table=table)

    def model_contents(self) -> dict[str, Any]:
        """What its model file holds."""
        fits = fit_record.record_of(self.table)
        return {"format": model_file.FORMAT} | self.learned.to_json() | {"fits": fits}

    def as_frame(self) -> pd.DataFrame:
        """The table as the public functions return it."""
        frame = self.table.copy()
        frame.attrs = {}
        if self.learned:
            frame.attrs[ATTRS_KEY] = model_file.as_text(self.model_contents())
        return frame
