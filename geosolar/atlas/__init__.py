"""The atlas: making it from a Calibration, storing it, and reading it.

- Making: a `plan`, then `surfaces` for the `layer_groups`, with coefficients as `fields` fitted to
  the stations' `curves`. `writing` and `rasters` fill the folder.
- Opening: `store` has the Atlas, `index` reads its atlas.json, and `dataset` gives it to xarray.
- Reading: `query` at a place, `points` for a table, and `zonal` over polygons. `support` finds the
  parts that are cut off from every station.
"""
