"""From a user's choice of layers and options to a map. `export.maps` does the drawing itself.

`subjects` says what is to be drawn, `view` reads the cells that are shown, and `overlays` the
user's own shapes. `drawing` puts those together, and `output` sets them on a figure or an Axes.
"""
