"""Quality control: faults of single days, and periods of a faulty pyranometer."""

from geosolar.weather.limits import Limits
from geosolar.weather.quality.screening import Screened, Screening

__all__ = ["Limits", "Screened", "Screening"]
