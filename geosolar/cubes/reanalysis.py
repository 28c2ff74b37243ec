"""Recognising a cube whose temperatures are a weather model's."""

import re

from geosolar.cubes.choosing import Parts
from geosolar.cubes.opening import Opened
from geosolar.files.text import words

#: The variables of ERA5 and ERA5-Land; of AgERA5; and of MERRA-2 and NASA POWER.
_VARIABLES = "t2m|(var )?2t|m[xn]2t(24)?|temperature air 2m (max|min).*|t2m ?(max|min)"
#: The attributes that say what a file is. Its history and references may name any other product.
_IDENTITY = "title|source( id)?|institution|dataset|product|project|long ?name|grib centre"
_PRODUCTS = (
    r"\b((ag)?era ?5|era interim|merra|reanalys[ie]s|nasa power|prediction of worldwide energy"
    r"|ecmf\b|european centre for medium range)"
)


def is_reanalysis(files: list[Opened], parts: Parts) -> bool:
    """By the names of the `parts` that are used, or by their attributes or their files'."""
    arrays = [array for periods in parts.values() for array in periods]
    if any(re.fullmatch(_VARIABLES, words(str(array.name))) for array in arrays):
        return True

    names = {array.name for array in arrays}
    used = [file.dataset for file in files if names.intersection(file.dataset.data_vars)]
    return any(
        re.fullmatch(_IDENTITY, words(str(key))) and re.search(_PRODUCTS, words(str(text)))
        for holder in (*arrays, *used)
        for key, text in holder.attrs.items()
    )
