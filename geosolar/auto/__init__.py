"""The model `auto`: Rs from a series of temperatures, and whatever else a row has.

- What is stored: `model`, and the `methods` that it may keep.
- What the networks see: `features`, made by `site_features` from the site's weather and its typical
  `ranges`, and by `neighbours` and `weighting` from other stations.
- The networks: `perceptron`, fitted by `descent` to the examples of `training`.
- Sunshine and satellites: `blends`.
"""
