"""The options of quality control."""

import dataclasses
from dataclasses import dataclass
from typing import Annotated, Any

from geosolar.cli.options import option
from geosolar.weather.limits import Limits


def _quality(*names: str, **settings: Any) -> Any:
    return option(*names, panel="Quality control", **settings)


@dataclass
class Thermometer:
    """The limits on temperatures."""

    stuck_days: Annotated[int, _quality(help="Days running with one value.")] = Limits.stuck_days
    spike: Annotated[float, _quality(help="Degrees from both adjacent days.")] = Limits.spike

    def limits(self) -> Limits:
        return Limits(stuck_days=self.stuck_days, spike=self.spike)


@dataclass
class Quality(Thermometer):
    correct: Annotated[
        bool, _quality("--correct", help="Rescale periods of steady wrong gain.")
    ] = False
    min_clearness: Annotated[float, _quality(help="Least Rs/Ra of a day.")] = Limits.min_clearness
    max_clearness: Annotated[float, _quality(help="Greatest Rs/Ra of a day.")] = (
        Limits.max_clearness
    )
    low_gain: Annotated[float, _quality(help="Clear days below this share are low.")] = (
        Limits.low_gain
    )
    high_gain: Annotated[float, _quality(help="Clear days above Rso by this are high.")] = (
        Limits.high_gain
    )
    neighbour_km: Annotated[float, _quality(help="Compare with stations this near.")] = (
        Limits.neighbour_km
    )

    def settings(self) -> dict[str, Any]:
        limits = dataclasses.asdict(self)
        return {"correct": limits.pop("correct"), "limits": Limits(**limits)}
