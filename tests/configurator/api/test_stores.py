import pytest
from django.contrib.auth import authenticate

from tests import plans
from tests.api import Api, faults


def test_a_store_is_opened_changed_and_closed(api, other_store):
    store = api.post("/stores/", name="Annex", currency="€")
    path = f"/stores/{store['id']}/"
    assert (store["role"], store["conversion"]) == ("owner", 0.05)
    assert api.listed("/stores/", "name") == ["Annex", "Corner shop"]
    assert api.patch(path, nightly="publish") == store | {"nightly": "publish"}
    assert faults(api.patch(path, 400, conversion=2)) == [("max_value", "conversion")]
    api.delete(path)
    api.get(path, 404)


def test_each_member_sees_their_own_role(api, editor, viewer):
    assert [Api(user, api.store).listed("/stores/", "role") for user in (editor, viewer)] == [["editor"], ["viewer"]]


def test_the_overview_adds_up_the_standing_plans(api):
    group = plans.trio(api.store)
    plans.stored(group, walks=None)
    latest = plans.stored(group)
    api.patch(f"products/{group.catalog.products.first().pk}/", price=31)

    overview = api.get("overview/")

    assert overview["totals"] == [
        {"label": "Expected profit", "currency": "$", "amount": pytest.approx(94.5 * 0.025), "groups": 1}
    ]
    assert overview["published_totals"] == []
    assert (overview["out_of_date"], api.listed("runs/standing/")) == (1, [latest.pk])


def test_the_team_is_managed(api, outsider):
    added = api.post("team/", username="outsider", role="viewer")
    new = api.post("team/", username="kim", role="editor", new_account=True)
    assert added["password"] is None
    assert authenticate(username="kim", password=new["password"])
    assert api.patch(f"team/{added['id']}/", role="editor")["role"] == "editor"
    api.delete(f"team/{new['id']}/")
    assert api.listed("team/?role=editor", "username") == ["outsider"]
    assert faults(api.post("team/", 400, username="nobody", role="viewer")) == [("invalid", "username")]


def test_the_last_owner_stays(api):
    (own,) = api.listed("team/")
    assert faults(api.patch(f"team/{own}/", 400, role="viewer")) == [("invalid", "role")]
    assert faults(api.delete(f"team/{own}/", 409).json()) == [("refused", None)]


def test_the_log_says_who_did_what(api, editor):
    Api(editor, api.store).post("catalogs/", name="Winter")
    assert api.listed("activity/?username=editor", "text") == ["Created the catalog Winter"]
    assert api.listed("activity/?since=2999-01-01T00:00:00Z") == []
