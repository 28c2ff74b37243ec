"""What sets the world model apart: it knows nothing of a place but the sun's geometry."""

from geosolar.auto.ranges import RANGE_COLUMNS

#: The name that asks for it in place of an atlas.
WORLD = "world"
#: In place of a map, every site has this typical ΔT in °C, with no yearly cycle.
RANGES = dict(zip(RANGE_COLUMNS, (10.5, 0.0, 0.0, 0.0, 0.0), strict=True))
#: The features that would tie it to the places where it learned, and so are hidden from it.
OF_PLACE = (
    *("latitude", "longitude", "season_cos", "season_sin", "log_mapped_range", "mapped_season"),
)
