"""Cubes of daily temperature, on xarray and Dask. Needs the `grids` extra."""
