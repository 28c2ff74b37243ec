"""Errors at withheld stations, and what a calibration and a map learn from them.

- `folds`: which stations are withheld together (group k-fold, by place or by block).
- `cross_validation`: daily Rs at the withheld stations, by every method. It takes the kriged
  coefficients from `kriged`, and the neural networks' estimates from `auto`.
- `scores`: the table of errors by method and region, which `validate` returns.
- `learning`: what a calibration keeps of this: its intervals, its `auto` and its scores.
- `worth`, `verdict`: a map's error beside that of one pooled fit, and whether to trust its pattern.

One rule holds throughout: an estimate at a withheld station uses nothing that comes from its
radiation, or from that of a co-located station. `tests/science/test_withholding.py` checks it.
"""
