import zipfile

import pytest

import geosolar
from geosolar.files import sources

DAY = "station,date,tmax,tmin\n{},2020-01-13,30,20\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a [1].csv").write_text(DAY.format("A"))
    (tmp_path / "b.dat").write_text(DAY.format("B"))
    (tmp_path / "~$a.xlsx").write_text("lock")
    with zipfile.ZipFile(tmp_path / "archive.bin", "w") as archive:
        archive.writestr("2020/c.csv", DAY.format("C"))
        archive.writestr("__MACOSX/._c.csv", "junk")
    return tmp_path


@pytest.mark.parametrize(
    ("name", "stations"), [("", "ABC"), ("a [1].csv", "A"), ("*.dat", "B"), ("archive.bin", "C")]
)
def test_folders_globs_and_zips(folder, name, stations):
    assert "".join(geosolar.read(folder / name)["station"]) == stations


def test_a_bad_file_is_named_and_fails_the_batch_unless_skipped(folder):
    (folder / "notes.txt").write_text("nothing to see")
    with pytest.raises(geosolar.InputError, match=r"(?s)notes\.txt.*skip_bad=True"):
        geosolar.read(folder)
    with pytest.warns(geosolar.GeosolarWarning, match=r"Skipped .*notes\.txt"):
        assert len(geosolar.read(folder, skip_bad=True)) == 3


@pytest.mark.parametrize(
    ("limit", "value", "name"),
    [
        ("MAX_FILE_BYTES", 10, "b.dat"),
        ("MAX_EXPANDED_BYTES", 10, "archive.bin"),
        ("MAX_MEMBERS", 0, "archive.bin"),
    ],
)
def test_limits(folder, monkeypatch, limit, value, name):
    monkeypatch.setattr(sources, limit, value)
    with pytest.raises(geosolar.InputError, match="limit"):
        geosolar.read(folder / name)
