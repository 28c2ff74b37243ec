"""Against a server of our own on loopback."""

import http.server
import os
import threading
import zipfile
from io import BytesIO

import allow
import layouts
import pandas as pd
import pytest

import geosolar
from geosolar.errors import DownloadError


def zipped(*last_days):
    """An archive with a station's file for each of `last_days`."""
    archive = BytesIO()
    with zipfile.ZipFile(archive, "w") as file:
        for day in last_days:
            start = pd.Timestamp(day) - pd.Timedelta(days=2)
            file.writestr(f"station_{day}.CSV", layouts.inmet(layouts.hours(start)))
    return archive.getvalue()


def with_field(archive, offset, value):
    """Change a byte of the first file's entry in the zip's directory."""
    changed = bytearray(archive)
    changed[archive.index(b"PK\x01\x02") + offset] = value
    return bytes(changed)


WHOLE = zipped("2020-12-31")
UNUSABLE = {
    "empty": zipped(),
    "unknown compression": with_field(WHOLE, 10, 9),
    "password": with_field(WHOLE, 8, 1),
}


@pytest.fixture
def server(monkeypatch):
    """Answers each request by the next entry of `plan`, and then properly."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("geosolar.weather.download.time.sleep", lambda seconds: None)
    released = threading.Event()

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            action = server.plan.pop(0) if server.plan else "serve"
            if action == "stall":
                released.wait(5)
            elif isinstance(action, int):
                self.send_error(action)
            else:
                bodies = UNUSABLE | {"page": b"<html>closed</html>", "early": zipped("2020-11-30")}
                body = bodies.get(action) or zipped(f"{self.path[1:5]}-12-31")
                self.send_response(200)
                self.send_header("Content-Length", str(2**40 if action == "huge" else len(body)))
                self.end_headers()
                self.wfile.write(body[:100] if action == "cut" else body)

        def log_message(self, *_):
            pass

    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.asked, server.plan, server.url = [], [], f"http://127.0.0.1:{server.server_port}"
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    released.set()
    server.shutdown()
    server.server_close()


def test_fetches_each_year_once(server, cli):
    for _ in range(2):
        paths = cli("download", "2020-2021", "-o", "zips", "--url", server.url).stdout.split()
    assert server.asked == ["/2020.zip", "/2021.zip"]
    assert geosolar.read(paths[0])["station"][0] == "X901"


@pytest.mark.parametrize("failure", [503, "cut", "page", "stall"])
@allow.bad_transfer
def test_tries_again(server, tmp_path, failure):
    server.plan = [failure]
    [path] = geosolar.download(2020, folder=tmp_path, url=server.url, timeout=0.5)
    assert len(server.asked) == 2 and zipfile.is_zipfile(path)


@pytest.mark.parametrize(
    ("plan", "message"), [([404], "404"), (["cut"] * 3, "stopped after 100"), (["huge"], "limit")]
)
@allow.bad_transfer
def test_gives_up_and_keeps_the_old_file(server, tmp_path, plan, message):
    server.plan = list(plan)
    (tmp_path / "2020.zip").write_text("old")
    with pytest.raises(DownloadError, match=message):
        geosolar.download(2020, folder=tmp_path, url=server.url, retries=2)
    assert len(server.asked) == len(plan) and [p.read_text() for p in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("years", ["1990", "2024-2020", "soon"])
def test_bad_years(server, tmp_path, years):
    with pytest.raises(geosolar.InputError):
        geosolar.download(years, folder=tmp_path, url=server.url)
    assert not server.asked


@pytest.mark.parametrize("fault", UNUSABLE)
def test_an_unusable_zip_is_neither_saved_nor_kept(server, cli, tmp_path, fault):
    server.plan = [fault]
    line = ["download", 2020, "-o", ".", "--url", server.url, "--retries", 0]
    assert "fetch it in a browser" in cli(*line, code=1).stderr
    assert not list(tmp_path.iterdir())

    (tmp_path / "2020.zip").write_bytes(UNUSABLE[fault])
    cli(*line)
    assert geosolar.read(tmp_path / "2020.zip")["station"][0] == "X901"


def test_a_year_is_kept_for_good_only_when_it_is_whole(server, cli, tmp_path):
    server.plan = ["early"]
    line = ["download", 2020, "-o", ".", "--url", server.url]
    for _ in range(2):
        assert "stops before 31 December 2020" in cli(*line).stderr
    assert len(server.asked) == 1

    for fetched in ("2021-01-02", "2020-06-01"):
        os.utime(tmp_path / "2020.zip", (pd.Timestamp(fetched).timestamp(),) * 2)
        assert "stops before" not in cli(*line).stderr
        assert len(server.asked) == 2
