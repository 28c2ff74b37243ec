"""The model `auto`: Rs from a series of temperatures, and whatever else a row has."""
