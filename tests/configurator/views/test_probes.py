from django.db import OperationalError
from django.test import Client
from django.urls import reverse

from configurator.models import WorkerHeartbeat
from configurator.services import access


def test_liveness_needs_neither_a_user_nor_the_database(client):
    assert client.get("/healthz").status_code == 200


def test_readiness_and_the_page_name_a_missing_worker(store, signed_in, client):
    assert client.get("/readyz").json() == {"ready": True, "missing": []}
    WorkerHeartbeat.objects.filter(queue="plans").delete()

    response = client.get("/readyz")
    assert (response.status_code, response.json()["missing"]) == (503, ["worker:plans"])
    assert "No worker is running for plans" in signed_in.get(reverse("store-home", args=[store.pk])).text


def test_a_page_says_so_when_the_database_fails(store, owner, monkeypatch):
    def fail(*_):
        raise OperationalError

    client = Client(raise_request_exception=False)
    client.force_login(owner)
    monkeypatch.setattr(access, "membership", fail)

    response = client.get(reverse("store-home", args=[store.pk]))
    assert response.status_code == 503
    assert "The database cannot be reached" in response.text


def test_a_null_character_in_the_address_is_refused(store, signed_in):
    assert signed_in.get(reverse("catalog", args=[store.pk]), {"q": "a\0"}).status_code == 400
