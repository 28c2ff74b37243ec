"""The options for fitting models at stations."""

from dataclasses import dataclass
from typing import Annotated, Any

from geosolar.cli.options import listed, option
from geosolar.feedback import warn_unused

Models = Annotated[
    list[str] | None,
    option(
        "--model",
        metavar="NAMES",
        panel="Method",
        help="Models, separated by commas; see `geosolar models`.",
        show_default="hs,bc,auto",
    ),
]
MinDays = Annotated[
    int, option(min=1, metavar="DAYS", panel="Method", help="Good days that a station needs.")
]


@dataclass
class Fitting:
    model: Models = None
    group: Annotated[
        str,
        option(metavar="NAME", panel="Method", help="Fit by station, season or month, or pooled."),
    ] = "station"
    min_days: MinDays = 60
    withhold: Annotated[
        bool, option(panel="Method", help="Score withheld stations and train auto.")
    ] = True

    def settings(self) -> dict[str, Any]:
        models = {"models": listed(self.model)} if self.model else {}
        return models | {"group": self.group, "min_days": self.min_days, "withhold": self.withhold}

    def object_to_no_withhold(self, stations: int) -> None:
        """Where none of the `stations` would have been withheld in any case."""
        from geosolar.validation.folds import FEWEST_TO_VALIDATE

        if self.group != "station":
            reason = f"no station is withheld with --group {self.group}"
            warn_unused(reason, no_withhold=not self.withhold)
        elif stations < FEWEST_TO_VALIDATE:
            reason = f"withholding needs {FEWEST_TO_VALIDATE} stations"
            warn_unused(reason, no_withhold=not self.withhold)
