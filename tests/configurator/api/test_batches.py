import csv
import io

from configurator.models import GroupMember
from tests import shops
from tests.api import faults

NOTHING = dict.fromkeys(["queued", "running", "finished", "cancelled", "failed"], 0)


def test_a_grid_is_planned_and_comes_as_one_table(api, group, worker):
    shops.stock(group.store, "Newcomers")
    batch = api.post("batches/", 202, settings=[{}, {"social_weight": 0.9}], methods=["personal", "group"], seed=4)
    assert (batch["status"], batch["progress"]) == ("queued", NOTHING | {"queued": 8})

    worker.drain()

    assert api.get(f"batches/{batch['id']}/")["progress"] == NOTHING | {"finished": 8}
    rows = list(csv.DictReader(io.StringIO(api.download(f"batches/{batch['id']}/results.csv").decode("utf-8-sig"))))
    assert len({(row["group"], row["social_weight"], row["method"]) for row in rows}) == 8
    assert api.listed(f"runs/?batch={batch['id']}", "seed") == [4] * 8


def test_the_failed_are_retried_once_mended(api, group, worker):
    empty = api.post("groups/", name="Nobody yet")["id"]
    path = f"batches/{api.post('batches/', 202, methods=['personal'])['id']}/"
    worker.drain()
    assert api.get(path)["progress"] == NOTHING | {"finished": 1, "failed": 1}

    api.post(f"groups/{empty}/add-members/", 200, members=[GroupMember.objects.first().shopper_id])
    api.post(path + "retry/", 202)
    worker.drain()

    assert api.get(path)["progress"] == NOTHING | {"finished": 2}
    api.post(path + "retry/", 409)


def test_a_batch_is_published_whole_unless_its_plans_are_rivals(api, group, worker):
    shops.stock(group.store, "Newcomers")
    plain, rivals = (api.post("batches/", 202, methods=each)["id"] for each in (["group"], ["personal", "group"]))
    api.post(f"batches/{plain}/publish/", 409)
    worker.drain()

    api.post(f"batches/{rivals}/publish/", 409)
    assert api.listed("publications/") == []
    api.post(f"batches/{plain}/publish/", 200)
    assert sorted(api.listed("publications/", "run")) == sorted(api.listed(f"runs/?batch={plain}"))


def test_a_batch_is_cancelled_and_deleted(api, group):
    path = f"batches/{api.post('batches/', 202, groups=[group.pk], layouts=[group.layout_id], name='Spring')['id']}/"
    assert api.post(path + "cancel/", 202)["status"] == "cancelled"
    api.delete(path)
    assert api.listed("runs/") == api.listed("batches/") == []


def test_a_fault_in_a_list_is_placed(api, group):
    answer = api.post("batches/", 400, settings=[{}, {"max_views": 0}], methods=["auto", "magic"])
    assert faults(answer) == [("min_value", "settings[1].max_views"), ("invalid_choice", "methods[1]")]


def test_a_what_if_gives_a_curve(api, group, worker):
    run = shops.planned(group, method="group")
    batch = api.post("batches/what-if/", 202, run=run.pk, setting="max_subgroup_size", values=[None, 2])
    assert api.listed(f"batches/{batch['id']}/curve/", "figures") == [None, None]
    worker.drain()

    capped, free = api.get(f"batches/{batch['id']}/curve/")["results"]

    assert (capped["value"], free["value"]) == (2, None)
    assert free["figures"]["low"] == api.get(f"runs/{run.pk}/figures/")["low"] != capped["figures"]["low"]


def test_only_what_is_out_of_date_is_planned_again(api, group):
    shops.planned(group, method="personal")
    api.post("batches/out-of-date/", 409)
    api.patch(f"products/{group.catalog.products.first().pk}/", price=99)
    assert api.listed("runs/?out_of_date=true") == api.listed("runs/")
    assert api.post("batches/out-of-date/", 202)["progress"]["queued"] == 1


def test_a_value_that_the_setting_cannot_take_is_named(api, group):
    run = shops.planned(group, method="group")
    answer = api.post("batches/what-if/", 400, run=run.pk, setting="max_views", values=[1.5])
    assert faults(answer) == [("invalid", "values")]
