"""Against a server of our own on loopback."""

import http.server
import threading
import zipfile
from io import BytesIO

import allow
import layouts
import pytest

import geosolar
from geosolar.errors import DownloadError


@pytest.fixture
def server(monkeypatch):
    """Answers each request by the next entry of `plan`, and then properly."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr("geosolar.weather.download.time.sleep", lambda seconds: None)
    archive, released = BytesIO(), threading.Event()
    with zipfile.ZipFile(archive, "w") as file:
        file.writestr("station.CSV", layouts.inmet())

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            action = server.plan.pop(0) if server.plan else "serve"
            if action == "stall":
                released.wait(5)
            elif isinstance(action, int):
                self.send_error(action)
            else:
                body = b"<html>maintenance</html>" if action == "page" else archive.getvalue()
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
