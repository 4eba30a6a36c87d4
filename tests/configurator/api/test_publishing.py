import pytest

from configurator.services.reports import plans as plan_reading
from tests import plans
from tests.api import Api, faults

SHELF = "shelf/?shopper=ann"


@pytest.fixture
def run(store):
    return plans.stored(plans.trio(store))


def test_publishing_and_rolling_back_change_the_shelf(api, run):
    later = plans.stored(run.group, plans.WALKS | {"ann": "pan tent"})
    api.get(SHELF, 404)
    first, second = (api.post("publications/", run=each.pk) for each in (run, later))
    assert api.get(SHELF) == api.get(f"runs/{later.pk}/{SHELF}")
    assert api.listed("publications/?current=true", "run") == api.listed("runs/?published=true") == [later.pk]
    api.delete(f"runs/{later.pk}/", 409)

    assert api.post(f"publications/{second['id']}/roll-back/", 200) == {"restored": first}
    assert api.get(SHELF)["run"] == run.pk
    api.post(f"publications/{second['id']}/roll-back/", 409)
    assert api.post(f"publications/{first['id']}/roll-back/", 200) == {"restored": None}
    api.get(SHELF, 404)


@pytest.mark.parametrize("encoding", ["identity", "gzip"])
def test_an_unchanged_shelf_opens_no_plan(api, run, viewer, encoding, monkeypatch, django_assert_num_queries):
    api.post("publications/", run=run.pk)
    headset = Api(viewer, api.store, read_only=True)
    etag = headset.ask("get", SHELF, 200, accept_encoding=encoding)["ETag"]
    monkeypatch.delattr(plan_reading, "open_plan")

    with django_assert_num_queries(4):
        assert headset.ask("get", SHELF, 304, if_none_match=etag).content == b""


def test_the_etag_changes_with_a_new_plan_and_with_an_erased_friend(api, run):
    api.post("publications/", run=run.pk)
    etag = api.ask("get", SHELF, 200)["ETag"]
    api.post("publications/", run=plans.stored(run.group).pk)
    etag = api.ask("get", SHELF, 200, if_none_match=etag)["ETag"]
    api.delete(f"shoppers/{api.listed('shoppers/?code=bo')[0]}/")
    assert b"Bo" not in api.ask("get", SHELF, 200, if_none_match=etag).content


def test_a_shopper_of_two_groups_needs_one_named(api, run):
    other = plans.stored(plans.trio(api.store, name="Hikers"))
    for each in (run, other):
        api.post("publications/", run=each.pk)
    assert faults(api.get(SHELF, 400)) == [("invalid", "group")]
    assert api.get(f"{SHELF}&group={other.group_id}")["run"] == other.pk
