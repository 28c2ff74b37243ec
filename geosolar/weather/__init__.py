"""The daily table: reading it from any format, and checking it."""
