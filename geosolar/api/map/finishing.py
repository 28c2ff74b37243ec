"""The last steps of `make_atlas` and `build`: from a calibration to a folder."""

from geosolar.atlas.plan import MapPlan
from geosolar.atlas.store import Atlas
from geosolar.atlas.writing import krige, write_atlas
from geosolar.calibration.calibration import Calibration
from geosolar.export.presentation import present
from geosolar.export.style import Look
from geosolar.files.output import new_folder
from geosolar.files.sources import PathLike
from geosolar.validation.worth import appraise


def mapped(
    calibration: Calibration, plan: MapPlan, output: PathLike, look: Look, figures: bool
) -> Atlas:
    """Krige the fits in or near the region, and write the atlas to `output`."""
    calibration = plan.fits_near(calibration)
    surfaces = krige(calibration, plan)
    worth = appraise(calibration, plan)
    with new_folder(output) as folder:
        atlas = write_atlas(folder, calibration, surfaces, plan, worth)
        present(atlas, calibration.table, surfaces, look, figures)
    return Atlas(output)
