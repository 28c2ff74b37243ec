"""Tables on disk: finding and parsing them as people save them, and writing them safely.

Knows nothing of what the columns mean.
"""
