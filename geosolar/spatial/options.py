"""What a user can say about the kriging."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from geosolar.arguments import argument
from geosolar.errors import InputError
from geosolar.feedback import some, warn, warn_unused
from geosolar.files.sources import PathLike
from geosolar.files.text import words
from geosolar.spatial.rasters import warn_of_assumptions
from geosolar.spatial.variogram import EXPONENTIAL, FAMILIES, Family

#: The `variogram` that lets leave-one-out choose the family.
CHOSEN = "auto"
#: With no nugget at all, two stations at one place could not differ.
_SMALLEST_NUGGET = 1e-4
#: No two places on Earth are farther apart.
_LONGEST_RANGE_KM = 20_040
#: A nugget under this share of the sill is more likely a variance.
_DOUBTFUL_NUGGET = 0.001
_FIXED = ("range_km", "sill", "nugget")
_OF_PYKRIGE = ("exponential", "spherical")


@dataclass(frozen=True)
class KrigingOptions:
    variogram: str = EXPONENTIAL.name
    #: These three hold for the coefficients, and are fitted where they are None. `sill` is in the
    #: squared unit of the map's first coefficient, and `nugget` is a share of it.
    range_km: float | None = None
    sill: float | None = None
    nugget: float | None = None
    covariates: tuple[Path, ...] = ()
    classic: bool = False
    #: The column of that first coefficient.
    sill_column: str | None = None

    @classmethod
    def of(
        cls,
        variogram: str,
        range_km: float | None,
        sill: float | None,
        nugget: float | None,
        covariates: PathLike | Iterable[PathLike],
        classic: bool = False,
    ) -> "KrigingOptions":
        """Check the arguments of `geosolar.make_atlas` of the same names."""
        family = words(variogram)
        if family not in (*FAMILIES, CHOSEN):
            raise InputError(
                f"{argument('variogram', variogram)}: choose from {some([*FAMILIES, CHOSEN])}.",
                remedy={"variogram": CHOSEN},
            )
        for name, value in (("range_km", range_km), ("sill", sill)):
            if value is not None and not 0 < value < np.inf:
                raise InputError(
                    f"{argument(name, value)}: must be positive. Leave it out to have it fitted.",
                    remedy={name: None},
                )
        if range_km is not None and range_km > _LONGEST_RANGE_KM:
            raise InputError(
                f"{argument('range_km', range_km)}: is over half way round the Earth. It is in km, "
                f"whatever the CRS: if you meant metres, give {range_km / 1000:g}.",
                remedy={"range_km": range_km / 1000},
            )

        paths = [covariates] if isinstance(covariates, str | os.PathLike) else list(covariates)
        rasters = tuple(dict.fromkeys(Path(path).expanduser() for path in paths))
        for raster in rasters:
            warn_of_assumptions(raster)  # and refuse a bad one now, not later
        if len({raster.name for raster in rasters}) < len(rasters):
            raise InputError(f"Two of {some(rasters)} have one name. Rename one of the files.")

        if classic:
            _check_classic(family, (range_km, sill, nugget))
            warn_unused("the classic method has no drift", covariates=rasters)
            rasters = ()
        return cls(family, range_km, sill, _nugget_share(nugget, sill), rasters, classic)

    @property
    def families(self) -> list[Family]:
        """Those to choose from."""
        return list(FAMILIES.values()) if self.variogram == CHOSEN else [FAMILIES[self.variogram]]

    def for_columns(self, coefficients: list[str]) -> "KrigingOptions":
        """With the `sill` given to the first of the map's `coefficients`."""
        if self.sill is None or not coefficients:
            return self
        return replace(self, sill_column=coefficients[0])

    def sill_of(self, column: str) -> float | None:
        return self.sill if column == self.sill_column else None

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"covariates": [path.name for path in self.covariates]}


def _nugget_share(nugget: float | None, sill: float | None) -> float | None:
    if nugget is None:
        return None
    if not 0 <= nugget <= (sill or 1):
        raise InputError(
            f"{argument('nugget', nugget)}: must lie between 0 and the {argument('sill')}, which "
            "includes it. Without a sill, give the nugget as a share from 0 to 1.",
            remedy={"nugget": ...},
        )
    if sill is None and 0 < nugget < _DOUBTFUL_NUGGET:
        warn(
            f"{argument('nugget', nugget)} is taken as a share of the sill, so as next to none. "
            f"If it is a variance, give {argument('sill')} too."
        )
    return max(nugget / (sill or 1), _SMALLEST_NUGGET)


def _check_classic(family: str, fixed: tuple[float | None, ...]) -> None:
    classic = argument("classic", True)
    if family not in _OF_PYKRIGE:
        raise InputError(
            f"{argument('variogram', family)} does not go with {classic}, whose distances suit "
            f"only {' and '.join(_OF_PYKRIGE)}.",
            remedy={"variogram": _OF_PYKRIGE[0]},
        )
    if None in fixed and any(value is not None for value in fixed):
        names = some(map(argument, _FIXED))
        raise InputError(
            f"With {classic}, give all of {names}, or none.",
            remedy={name: ... for name, value in zip(_FIXED, fixed, strict=True) if value is None},
        )
