"""Fitting models at stations, judging the fits, and keeping them.

- Fitting: `stations` makes the table's rows for a `choice` of models, by `fitting` and `skill`.
  `classes` puts the skill into words.
- The result: `calibration`, with its `columns`, what was `learned` from it, and its `domain`.
- Its files: `storage` opens and saves a `table` and a `model_file`, which `fit_record` matches.
"""
