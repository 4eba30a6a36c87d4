import gzip

import pytest
from django.test import RequestFactory

from storeplanner.middleware import behind_proxy
from tests.api import Api

SCRIPT = "/static/js/base.js"


@pytest.mark.parametrize(
    ("proxies", "forwarded", "client"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.9, 192.0.2.1", "192.0.2.1"),
        (2, "192.0.2.9, 192.0.2.1,192.0.2.2", "192.0.2.1"),
        (2, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.1:5000", "192.0.2.1"),
        (1, "[2001:db8::1]:5000", "2001:db8::1"),
    ],
)
def test_forwarded_addresses_are_trusted_as_far_as_the_setting_says(settings, proxies, forwarded, client):
    settings.TRUSTED_PROXIES = proxies
    request = RequestFactory().get("/", headers={"X-Forwarded-For": forwarded})
    assert behind_proxy(lambda request: request.META["REMOTE_ADDR"])(request) == client


def test_links_start_with_the_public_address_whatever_the_host(settings, owner, group):
    settings.PUBLIC_URL = "https://planner.example:8443"
    api = Api(owner, group.store)
    assert api.get("products/?page_size=1")["next"] == f"{settings.PUBLIC_URL}{api.url('products/')}?page=2&page_size=1"
    assert api.ask("post", "catalogs/", 201, {"name": "New"})["Location"].startswith(f"{settings.PUBLIC_URL}/api/v1/")


def test_only_the_probes_answer_under_another_host_name(store, client):
    assert "STOREPLANNER_URL" in client.get("/", headers={"Host": "10.0.0.7"}).text
    statuses = [client.get(path, headers={"Host": "pod-7:8000"}).status_code for path in ("/healthz", "/readyz", "/")]
    assert statuses == [200, 200, 400]


def test_a_static_file_is_compressed_for_those_who_ask_and_still_cached(client):
    plain, packed = client.get(SCRIPT), client.get(SCRIPT, headers={"Accept-Encoding": "gzip, br"})
    assert gzip.decompress(packed.content) == plain.getvalue()
    assert (packed["Content-Type"], packed["Vary"]) == (plain["Content-Type"], "Accept-Encoding")
    assert client.get(SCRIPT, headers={"Accept-Encoding": "gzip", "If-None-Match": packed["ETag"]}).status_code == 304
    for headers in ({"Accept-Encoding": "gzip;q=0"}, {"Accept-Encoding": "gzip", "Range": "bytes=0-9"}):
        assert "Content-Encoding" not in client.get(SCRIPT, headers=headers)
