"""Figures, pages, and files for other programs.

- `presentation` writes what an atlas has for people: `maps` on a `basemap`, the kriging's
  `diagnostics`, the `page` for a browser, and `gis` styles with a `qgis_project`. All take their
  titles and colours from `legends`. The commands draw the maps in `workers`.
- A map is drawn from `map_parts`: its `bands` and the other `artists` of a layer, and `furniture`
  for which `placing` finds room among the `neighbours`. `layout` and `lettering` fit it to a page.
- `quality`, `comparison` and `series` are the figures of `check`, `compare` and `estimate`.
- `style` has every figure's language and formats, and `portuguese` its translations.
- `crop_models` writes weather files for DSSAT and APSIM.
"""
