"""Tables on disk, as people save them. Knows nothing of what the columns mean."""
