"""Places, regions, grids and kriging. Knows nothing of radiation."""
