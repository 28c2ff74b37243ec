"""Scores at withheld stations, and what a calibration learns from them."""
