from pathlib import Path

import pytest

import configurator
import solvers
from configurator.models import Run
from configurator.services import snapshots
from configurator.services.planning import solving
from configurator.tables.problems.files import problem_zip, read_plan, read_problem
from tests.api import Api, faults

CAMERA_SHOP, _ = read_problem(Path(configurator.__file__).parent / "examples" / "camera-shop")


def test_an_uploaded_problem_is_planned_polled_and_fetched(api, worker):
    store = api.post("/stores/", name="Cameras")["id"]
    path = f"/stores/{store}/"
    loaded = api.upload(path + "problems/", 201, "cameras.zip", problem_zip(CAMERA_SHOP))
    accepted = api.ask("post", path + "runs/", 202, {"group": loaded["group"], "method": "exact"})
    address = accepted["Location"].removeprefix("http://testserver/api/v1")
    assert (api.get(address)["status"], api.get(address)["figures"]) == ("queued", None)
    assert faults(api.get(address + "plan/", 409)) == [("refused", None)]

    worker.drain()

    run, rows = api.get(address), read_plan(api.download(address + "plan.csv"), "plan.csv")
    assert (run["status"], run["layout"], run["group_name"]) == ("finished", loaded["layout"], "cameras")
    assert run["score"] == pytest.approx(solvers.score(CAMERA_SHOP.problem, CAMERA_SHOP.start_plan(rows)))
    assert api.get(address + "plan/")["rows"] == [row._asdict() for row in rows]
    assert [other["method"] for other in run["figures"]["baselines"]] == ["personal", "group"]


def test_every_option_reaches_the_run(api, group):
    options = {"method": "avg-d", "effort": "quick", "seed": 7, "time_limit": 2.5, "ratio": 0.25, "publish": True}
    group.settings = {"max_subgroup_size": 2, "max_views": 2}
    group.save()

    run = api.post("runs/", 202, group=group.pk, settings={"max_subgroup_size": None, "social_weight": 0.2}, **options)

    assert Run.objects.values(*options).get() == options == {name: run[name] for name in options}
    assert run["overrides"] == {"max_subgroup_size": None, "social_weight": 0.2}
    in_force = snapshots.tables_of(Run.objects.get()).settings
    assert (in_force.max_subgroup_size, in_force.max_views, in_force.social_weight) == (None, 2, 0.2)


@pytest.mark.parametrize(
    ("body", "fault"),
    [
        ({"method": "magic"}, ("invalid_choice", "method")),
        ({"ratio": 0.5}, ("invalid", "ratio")),
        ({"method": "avg", "fairness": 0.5}, ("invalid", "fairness")),
        ({"time_limit": 0}, ("invalid", "time_limit")),
        ({"time_limit": 1e6}, ("max_value", "time_limit")),
        ({"settings": {"teleport_discount": 1}}, ("invalid", "settings.teleport_discount")),
        ({"settings": {"max_view": 2}}, ("unknown_field", "settings.max_view")),
        ({"settings": {"crowd_factors": [1, -1]}}, ("min_value", "settings.crowd_factors[1]")),
        ({"publish": "no"}, ("invalid", "publish")),
        ({"group": 1.5}, ("invalid", "group")),
        ({"group": 10**30}, ("does_not_exist", "group")),
    ],
)
def test_a_bad_option_is_named_and_starts_nothing(api, group, body, fault):
    assert faults(api.post("runs/", 400, **{"group": group.pk} | body)) == [fault]
    assert not Run.objects.exists()


def test_a_group_with_no_usual_layout_needs_one(api, group):
    api.patch(f"groups/{group.pk}/", layout=None)
    assert faults(api.post("runs/", 400, group=group.pk)) == [("invalid", "layout")]
    assert api.post("runs/", 202, group=group.pk, layout=group.layout_id)["layout"] == group.layout_id


def test_a_run_is_repeated_or_started_from(api, group):
    first = api.post("runs/", 202, group=group.pk, method="personal", seed=3)["id"]
    assert faults(api.post("runs/", 400, group=group.pk, start=first)) == [("invalid", "start")]
    solving.perform(first)

    again, onward = api.post(f"runs/{first}/again/", 202), api.post(f"runs/{first}/again/", 202, from_its_plan=True)

    assert (again["method"], again["seed"], again["start"]) == ("personal", 3, None)
    assert (onward["method"], onward["start"]) == ("auto", first)
    assert api.post("runs/", 202, group=group.pk, start=first)["start"] == first


def test_a_run_is_stopped_cancelled_and_deleted_only_when_that_makes_sense(api, group):
    waiting, running = (api.post("runs/", 202, group=group.pk)["id"] for _ in range(2))
    Run.objects.filter(pk=running).update(status="running")

    api.post(f"runs/{waiting}/stop/", 409)
    api.post(f"runs/{running}/stop/", 202)
    assert Run.objects.get(pk=running).halt == "stop"
    assert api.post(f"runs/{waiting}/cancel/", 202)["status"] == "cancelled"
    api.post(f"runs/{waiting}/cancel/", 409)
    api.delete(f"runs/{waiting}/")
    assert api.listed("runs/") == [running]


def test_too_many_runs_are_told_how_long_to_wait(editor, group, settings):
    settings.RUNS_PER_MINUTE = 1
    api = Api(editor, group.store)
    api.post("runs/", 202, group=group.pk)

    refused = api.ask("post", "runs/", 429, {"group": group.pk})

    assert faults(refused.json()) == [("throttled", None)]
    assert 0 < int(refused["Retry-After"]) <= 60


@pytest.mark.parametrize("method", solvers.METHODS)
def test_every_method_plans_under_every_setting(api, group, method):
    settings = {
        "social_weight": 0.7, "teleport_discount": 0.5, "crowd_factors": [1, 0.8], "max_views": 2,
        "max_subgroup_size": 3, "max_subgroup_changes": 8, "one_category_per_section": True, "max_per_family": 1,
    }  # fmt: skip
    own = {"avg-d": {"ratio": 0.25}, "group": {"fairness": 0.5}}.get(method, {})
    started = api.post("runs/", 202, group=group.pk, method=method, effort="quick", settings=settings, **own)
    solving.perform(started["id"])

    run = api.get(f"runs/{started['id']}/")

    assert (run["status"], run["method"], run["settings"]) == ("finished", method, settings)
    assert 0 < run["score"] <= run["bound"] + 1e-9
