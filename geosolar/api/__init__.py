"""The public functions. Each is a docstring, and then the stages in order."""
