"""How the examples in the docstrings are run. The fixtures of other tests are in tests/."""

import io
import urllib.request
import zipfile
from pathlib import PurePosixPath

import allow
import pytest

from geosolar.models import MODELS


def pytest_collection_modifyitems(items):
    for item in items:
        if isinstance(item, pytest.DoctestItem):
            # The simulated network has planted faults.
            item.add_marker(allow.days_left_out)
            item.add_marker(allow.days_not_scored)


@pytest.fixture(autouse=True)
def example_on_its_own(request):
    """Each example has an empty folder and no internet, and leaves no model registered."""
    if not isinstance(request.node, pytest.DoctestItem):
        yield
        return

    known = set(MODELS)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(request.getfixturevalue("tmp_path"))
        patch.setattr(urllib.request, "urlopen", _made_up_archive)
        yield
    for name in set(MODELS) - known:
        del MODELS[name]


def _made_up_archive(request, timeout):
    """In place of INMET's answer for `<year>.zip`: one station's file, with 31 December."""
    year = PurePosixPath(request.full_url).stem
    response = io.BytesIO()
    with zipfile.ZipFile(response, "w") as archive:
        archive.writestr("station.csv", f"Data;Hora UTC\n{year}/12/31;2300 UTC\n")
    response.length = response.tell()
    response.seek(0)
    return response
