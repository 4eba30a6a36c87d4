"""A web server behind nginx, set up as docs/operations.md says."""

import socket
from http.client import HTTPResponse

import pytest
import requests
from requests.adapters import HTTPAdapter

from tests.installation import Installation
from tests.servers import Nginx, nginx_program
from tests.support import require

pytestmark = pytest.mark.faults


@pytest.fixture(scope="module")
def nginx():
    require(nginx_program(), "nginx is not installed")
    with Nginx() as server:
        yield server


@pytest.fixture(scope="module")
def installation(tmp_path_factory, nginx):
    settings = {"STOREPLANNER_URL": nginx.url, "STOREPLANNER_PROXIES": "1", "WEB_CONCURRENCY": "1"}
    with Installation(tmp_path_factory.mktemp("proxied"), nginx.upstream_port, **settings) as installation:
        installation.run("migrate")
        installation.password = installation.run("create_account", "manager").split()[-1]
        installation.serve()
        yield installation


def client_at(address, nginx):
    session, adapter = requests.Session(), HTTPAdapter()
    adapter.init_poolmanager(1, 1, source_address=(address, 0))
    session.mount("https://", adapter)
    session.trust_env, session.verify, session.headers["Origin"] = False, nginx.certificate, nginx.url
    return session


def test_wrong_passwords_lock_out_only_the_address_that_sent_them(installation, nginx):
    def sign_in(address, password, **headers):
        with client_at(address, nginx) as browser:
            token = browser.get(f"{nginx.url}/sign-in/").cookies["csrftoken"]
            form = {"username": "manager", "password": password, "csrfmiddlewaretoken": token}
            return browser.post(f"{nginx.url}/sign-in/", form, headers=headers).text

    for _ in range(10):
        assert "Too many" not in sign_in("127.0.0.2", "")

    assert "Too many" in sign_in("127.0.0.2", installation.password, **{"X-Forwarded-For": "127.0.0.3"})
    assert "Sign out" in sign_in("127.0.0.3", installation.password)


def test_the_api_takes_a_large_body_and_links_to_the_public_address(analyst, nginx):
    body = '{"name": "Shop"' + " " * 3_000_000 + "}"
    headers = analyst.headers | {"Content-Type": "application/json"}
    with client_at("127.0.0.1", nginx) as client:
        made = client.post(f"{nginx.url}/api/v1/stores/", body, headers=headers)
        assert client.get(made.headers["Location"], headers=headers).json()["name"] == "Shop"


def test_static_files_arrive_compressed(installation, nginx):
    with client_at("127.0.0.1", nginx) as browser:
        plotly = browser.get(f"{nginx.url}/static/plotly/plotly.min.js")
    assert int(plotly.headers["Content-Length"]) < len(plotly.content) / 2


@pytest.mark.parametrize(
    ("path", "kind", "length"),
    [("/api/v1/stores/", "application/json", 25_000_001), ("/stores/1/data/", "multipart/form-data", 1_001_000_001)],
)
def test_a_body_declared_too_large_is_refused_before_it_is_sent(installation, path, kind, length):
    head = f"Host: localhost\r\nX-Forwarded-Proto: https\r\nContent-Type: {kind}\r\nContent-Length: {length}"
    with socket.create_connection(("127.0.0.1", installation.port), timeout=30) as client:
        client.sendall(f"POST {path} HTTP/1.1\r\n{head}\r\n\r\n".encode())
        response = HTTPResponse(client)
        response.begin()
        assert response.status == 413


def test_a_web_server_that_stops_leaves_nothing_in_the_log_of_sqlite(installation):
    log = installation.folder / "data" / "storeplanner.sqlite3-wal"
    requests.get(f"{installation.url}/readyz")
    installation.run("create_account", "another")
    assert log.stat().st_size > 0

    installation.web_server.terminate()
    installation.web_server.wait()

    assert not log.exists() or log.stat().st_size == 0
