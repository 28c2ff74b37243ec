"""Figures, pages, and files for other programs.

- `presentation` writes what an atlas has for people: `maps` on a `basemap`, the kriging's
  `diagnostics`, the `page` for a browser, and `gis` styles with a `qgis_project`. All take their
  titles and colours from `legends`. The commands draw the maps in `workers`.
- `quality`, `comparison` and `series` are the figures of `check`, `compare` and `estimate`.
- `style` has every figure's language and formats, and `portuguese` its translations.
- `crop_models` writes weather files for DSSAT and APSIM.
"""
