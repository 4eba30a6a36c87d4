from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone

from configurator.models import Token
from tests.api import Api, faults


def status_with(secret):
    return Client().get("/api/v1/stores/", headers={"Authorization": f"Bearer {secret}"}).status_code


def test_a_secret_is_shown_once_and_never_stored(api):
    issued = api.post("/tokens/", name="Nightly job")
    secret = issued.pop("secret")
    assert api.get(f"/tokens/{issued['id']}/") == issued
    assert secret[len(issued["prefix"]) :] not in str(list(Token.objects.values()))
    assert (status_with(secret), status_with(Token.objects.get(pk=issued["id"]).digest)) == (200, 401)
    assert api.get(f"/tokens/{issued['id']}/")["last_used_at"]


@pytest.mark.parametrize("end", ["revoked", "expired", "account closed"])
def test_a_token_stops_working(api, owner, end):
    api.get("/stores/")
    if end == "revoked":
        api.delete(f"/tokens/{api.token.pk}/")
    elif end == "expired":
        Token.objects.update(expires_at=timezone.now())
    else:
        owner.is_active = False
        owner.save()
    refused = api.ask("get", "/stores/", 401)
    assert (faults(refused.json()), refused["WWW-Authenticate"]) == ([("authentication_failed", None)], "Bearer")


def test_a_token_makes_none_that_outlasts_it(owner, store):
    ends = timezone.now() + timedelta(hours=1)
    api = Api(owner, store, expires_at=ends)
    assert Token.objects.get(pk=api.post("/tokens/", name="Heir")["id"]).expires_at == ends
    for when in ("2999-01-01T00:00:00Z", "2001-01-01T00:00:00Z"):
        assert faults(api.post("/tokens/", 400, name="Heir", expires_at=when)) == [("invalid", "expires_at")]


def test_a_read_only_token_makes_no_other(owner, store):
    api = Api(owner, store, read_only=True)
    assert api.listed("/tokens/", "read_only") == [True]
    assert faults(api.post("/tokens/", 403, name="Writer")) == [("read_only_token", None)]


def test_a_session_is_no_token(signed_in):
    assert faults(signed_in.get("/api/v1/stores/").json()) == [("not_authenticated", None)]


def test_a_token_can_be_limited_to_one_of_ones_own_stores(api, store, other_store):
    made = api.post("/tokens/", name="Headsets", store=store.pk, visits_only=True)
    assert (made["store"], made["visits_only"]) == (store.pk, True)
    assert api.post("/tokens/", 400, name="Theirs", store=other_store.pk)["errors"][0]["field"] == "store"


def test_the_root_leads_on_without_a_token(client, db):
    links = client.get("/api/v1/").json()
    assert [client.get(links[name]).status_code for name in ("docs", "stores")] == [200, 401]
