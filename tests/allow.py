"""Marks for the warnings that a test's input is expected to cause. Any other fails the test.

Where the warning is what is being tested, use `pytest.warns`.
"""

import pytest


def _warning(start):
    """`start` is a regular expression, without a colon, for the start of the message."""
    return pytest.mark.filterwarnings(f"ignore:{start}:geosolar.errors.GeosolarWarning")


bad_transfer = _warning("http.* Trying again")
column_left_out = _warning(".* (The column is|They are) left out")
days_left_out = _warning("Left out .* days")
days_not_scored = _warning(".* validation days are not scored")
dssat_name = _warning(".*DSSAT (will not find|needs a station code)")
far_from_other_stations = _warning("Far from all other stations")
far_from_the_region = _warning("Left out .* far outside the region")
few_stations = _warning("Under 10 stations are too few for a variogram")
fits_with_a_note = _warning(".* fits have a note")
flagged_polygons = _warning(".* polygons are flagged")
from_the_date_alone = _warning("Without sunshine, or Tmax and Tmin")
misprinted_place = _warning(".* is printed at")
impossible_values = _warning(".* is impossible on")
missing_coordinates = _warning(".* rows are flagged missing_coordinates")
model_not_fitted = _warning("Not every model could be fitted")
nearest_cell = _warning(".*(used|took) the nearest cell")
no_estimate = _warning(".* (rows|cell-days) have no estimate")
no_structure = _warning("No spatial structure")
notes_left_out = _warning(".* left out totals or notes")
outside_atlas = _warning(".* places are flagged outside_atlas")
paired_stations = _warning("Paired")
published_out_of_bounds = _warning(".* coefficients are out of bounds")
unclosed_balance = _warning("The four measured components exceed")
zero_longitude = _warning(".* longitude = 0 is taken as not given")
auto_left_out = _warning("The series method of `auto` is left out")
estimates_not_measurements = _warning(".* are geosolar's own estimates")
faulty_temperatures = _warning("Some temperatures look faulty")
outside_the_domain = _warning(".* flagged (month_not_learned|far_from_stations|unseen_weather)")
own_columns_renamed = _warning("The input has its own")
part_of_the_year = _warning("The stations cover only these months")
repeated_dates = _warning(".* station-days are given twice")
split_series = _warning(".* several rows share a date")
stuck_reading = _warning(".* keeps one value for weeks")
days_stay_empty = _warning(".* days stay empty")
no_radiation = _warning("The input has no measured radiation")
unused_satellite_series = _warning(".* no site uses the rs of")
doubtful_input = _warning("Doubtful input")
