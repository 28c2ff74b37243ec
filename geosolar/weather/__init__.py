"""The daily table: downloading it, reading it from any format, and checking it.

`reading` is the way in. `readers` has the formats, `subdaily` turns readings into days, and
`quality` screens the measurements.
"""
