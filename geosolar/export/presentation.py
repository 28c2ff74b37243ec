"""Everything in an atlas folder that is for people rather than programs."""

from typing import Any

import pandas as pd
from matplotlib import rc_context

from geosolar.arrays import beside
from geosolar.atlas.store import Atlas
from geosolar.atlas.surfaces import Surfaces
from geosolar.export.diagnostics import Diagnostics
from geosolar.export.gis import write_styles
from geosolar.export.legends import legends
from geosolar.export.maps import FIGURES, write_maps, write_sheet
from geosolar.export.page import write_page
from geosolar.export.preview import Preview
from geosolar.export.qgis_project import write_project
from geosolar.export.style import Look
from geosolar.feedback import step

#: At these resolutions hinting cannot be seen, and takes a third of the time of text.
_QUICK_TEXT: Any = {"text.hinting": "no_hinting"}


@step("Drawing")
def present(
    atlas: Atlas, table: pd.DataFrame, surfaces: Surfaces, look: Look, figures: bool
) -> None:
    """The GIS styles and the page, and with `figures` the maps and plots."""
    preview = Preview(atlas)
    scales = legends(preview)

    # matplotlib keeps to this thread, and the rest is done beside it.
    with beside(write_page, preview, scales, look.lang):
        write_styles(atlas, scales, look)
        write_project(atlas, scales, look)
        if figures:
            with beside(Diagnostics.of, surfaces, look) as diagnostics, rc_context(_QUICK_TEXT):
                write_sheet(preview, table, scales, look)
                write_maps(preview, table, scales, look)
                diagnostics.result().write(atlas.path / FIGURES, look)
