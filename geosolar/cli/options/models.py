"""The options for fitting models at stations, and for coefficients without an atlas."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from geosolar.cli.options import by_name, listed, option, typed
from geosolar.errors import InputError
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


@dataclass
class Own:
    """Coefficients from elsewhere than an atlas."""

    coefficients: Annotated[
        list[str] | None,
        option(
            panel="Without an atlas",
            metavar="VALUES",
            help="Your own: kt=0.17, or a=0.7,b=0.02,c=1.8.",
        ),
    ] = None
    defaults: Annotated[
        bool, option("--defaults", panel="Without an atlas", help="The model's published ones.")
    ] = False
    table: Annotated[
        Path | None,
        option(panel="Without an atlas", metavar="FILE", help="Those of a calibration table."),
    ] = None

    def file(self) -> Path | None:
        """The table, unless it is the name of a published one."""
        return self.table if self.table and self.table.exists() else None

    def chosen(self) -> Any:
        if sum(map(bool, (self.coefficients, self.defaults, self.table))) > 1:
            raise InputError("Give only one of --coefficients, --defaults and --table.", remedy={})
        if not self.coefficients:
            return "default" if self.defaults else self.table
        texts = list(dict.fromkeys(self.coefficients))
        if not all("=" in text for text in texts):
            if len(texts) > 1:
                raise InputError(
                    "--coefficients is given several times. Name each value, as in a=0.7, or give "
                    "them all at once.",
                    remedy={},
                )
            return [typed(part, "--coefficients") for part in texts[0].split(",")]
        pairs = [pair for text in texts for pair in re.split(r"[,;]\s*(?=[A-Za-z])", text)]
        named = by_name(pairs, "--coefficients")
        return {name: typed(value, "--coefficients") for name, value in named.items()}
