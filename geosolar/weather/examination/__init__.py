"""Holding each input against the temperatures and against physics, whatever its label says.

`stage.examine` puts three questions, of `level`, `variation` and `timing`, and gives `doubts`.
"""
