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

    stuck_days: Annotated[
        int, _quality(metavar="DAYS", help="One value for this many days is a stuck sensor.")
    ] = Limits.stuck_days
    spike: Annotated[
        float,
        _quality(metavar="CELSIUS", help="A day this far from both adjacent days is a fault."),
    ] = Limits.spike

    def limits(self) -> Limits:
        return Limits(stuck_days=self.stuck_days, spike=self.spike)


@dataclass
class Quality(Thermometer):
    correct: Annotated[
        bool, _quality("--correct", help="Rescale periods of steady wrong gain.")
    ] = False
    min_clearness: Annotated[float, _quality(metavar="RATIO", help="Least Rs/Ra of a day.")] = (
        Limits.min_clearness
    )
    max_clearness: Annotated[float, _quality(metavar="RATIO", help="Greatest Rs/Ra of a day.")] = (
        Limits.max_clearness
    )
    low_gain: Annotated[
        float,
        _quality(
            metavar="RATIO",
            help="A sensor is low if its clear days are under this share of a sound one's.",
        ),
    ] = Limits.low_gain
    high_gain: Annotated[
        float,
        _quality(
            metavar="RATIO", help="A sensor is high if it passes the clear sky's Rs by this factor."
        ),
    ] = Limits.high_gain
    neighbour_km: Annotated[
        float, _quality(metavar="KM", help="Compare with stations this near.")
    ] = Limits.neighbour_km

    def settings(self) -> dict[str, Any]:
        limits = dataclasses.asdict(self)
        return {"correct": limits.pop("correct"), "limits": Limits(**limits)}
