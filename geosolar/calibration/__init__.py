"""Fitting models at stations, and judging the fits."""
