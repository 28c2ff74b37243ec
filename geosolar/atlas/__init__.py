"""The atlas: building it, storing it, and estimating from it."""
