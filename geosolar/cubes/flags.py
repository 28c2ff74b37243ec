"""The flags of a cube's cell-days, which are stored as numbers."""

from geosolar.calibration.domain import FAR_PLACE, UNSEEN_MONTH, UNSEEN_WEATHER
from geosolar.estimation.caveats import MODELLED_WEATHER
from geosolar.estimation.inputs import DOUBTFUL_TEMPERATURES

NO_ESTIMATE = (
    "outside_atlas",
    "missing_temperature",
    "temperature_out_of_range",
    "tmax_below_tmin",
    "model_undefined",
)
NO_RANGE = "no_daily_range"
#: Why a map from a network has no estimate.
OUTSIDE_REGION, OUT_OF_REACH = "outside_region", "out_of_reach"
#: A flag's number is its position. Programs rely on the numbers, so add only at the end.
FLAGS = (
    "ok",
    "nearest_cell",
    *NO_ESTIMATE,
    *DOUBTFUL_TEMPERATURES,
    UNSEEN_MONTH,
    FAR_PLACE,
    UNSEEN_WEATHER,
    NO_RANGE,
    MODELLED_WEATHER,
    OUTSIDE_REGION,
    OUT_OF_REACH,
)
