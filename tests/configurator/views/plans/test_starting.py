import pytest

from configurator.models import Run, Status
from configurator.services import erasure
from configurator.services.planning import cell_rules, runs
from configurator.services.setup import groups
from tests import shops
from tests.plans import stored

DEFAULTS = {
    "social_weight": "50", "teleport_discount": "0", "max_views": "1", "crowd_factors": "1",
    "effort": "standard", "method": "auto", "seed": "0", "fairness": "0",
}  # fmt: skip


@pytest.fixture
def ask(read, url, campers):
    return lambda **fields: read(url("run-new"), DEFAULTS | {"group": campers.pk, "layout": campers.layout_id} | fields)


@pytest.fixture
def queued(campers, owner):
    return runs.start(campers, campers.layout, owner, runs.RunOptions())


def test_the_form_starts_from_the_groups_settings_over_the_stores(signed_in, url, group, store, owner):
    store.social_weight = 0.57
    store.save()
    groups.update(group, owner, settings={"max_subgroup_size": 2, "crowd_factors": [1, 0.8]})
    form = signed_in.get(url("run-new"), {"group": group.pk}).context["form"]
    shown = [form[name].value() for name in ("social_weight", "max_subgroup_size", "crowd_factors", "layout")]
    assert shown == ["57", 2, "1, 0.8", group.layout_id]


def test_only_what_was_changed_becomes_an_override_and_a_cleared_cap_is_lifted(ask, campers, owner):
    groups.update(campers, owner, settings={"max_subgroup_size": 2})
    assert "Waiting for its turn" in ask(social_weight="53", crowd_factors="1, 0.5", max_subgroup_size="")
    run = Run.objects.get()
    assert run.overrides == {"social_weight": 0.53, "crowd_factors": [1, 0.5], "max_subgroup_size": None}
    assert run.settings["max_subgroup_size"] is None


def test_advanced_options_reach_only_the_method_they_belong_to(ask):
    ask(method="avg-d", ratio="0.25", fairness="40", seed="7", time_limit="30")
    assert runs.RunOptions.of(Run.objects.get()) == runs.RunOptions(method="avg-d", ratio=0.25, seed=7, time_limit=30)


@pytest.mark.parametrize(
    ("field", "typed", "message"),
    [
        ("social_weight", "140", "less than or equal to 100"),
        ("crowd_factors", "1, lots", "Enter a number"),
        ("crowd_factors", "1, 0,9", "Write a decimal with a point"),
        ("crowd_factors", "none", "This field is required"),
        ("time_limit", "0", "The time limit must be"),
        ("max_subgroup_size", "9" * 30, "whole number from 1"),
    ],
)
def test_a_bad_option_is_named_and_starts_nothing(ask, field, typed, message):
    assert message in ask(**{field: typed})
    assert not Run.objects.exists()


def test_another_stores_group_cannot_be_planned(ask, other_store):
    assert "Select a valid choice" in ask(group=shops.stock(other_store).pk)


def test_changing_the_options_starts_from_those_of_the_run(signed_in, url, campers):
    run = stored(campers, max_views=2)
    Run.objects.update(seed=9)
    form = signed_in.get(url("run-new"), {"like": run.pk}).context["form"]
    assert (form["max_views"].value(), form["seed"].value(), form.shows_advanced()) == (2, 9, True)


@pytest.mark.parametrize("form", ["run-new", "batch-new"])
def test_an_empty_store_is_told_what_a_plan_needs(read, url, form):
    assert "A plan needs a group and a layout" in read(url(form))


def test_a_failure_names_a_shopper_until_they_are_erased_even_under_a_new_name(campers, owner):
    run = stored(campers)
    for kind in ("pin", "hide"):
        cell_rules.pin_or_hide(run, owner, kind=kind, product="lamp", slot="door", shopper="ann")
    campers.members.filter(shopper__code="ann").update(name="Nan")
    failed = shops.planned(campers)
    assert "pin Lamp for Nan" in failed.message
    erasure.erase(campers.shoppers.get(code="ann"), owner)
    failed.refresh_from_db()
    assert "Nan" not in failed.message


def test_progress_reloads_the_page_once_the_run_has_ended(signed_in, url, queued):
    def poll():
        return signed_in.get(url("run-progress", queued), headers={"HX-Request": "true"})

    assert "HX-Refresh" not in poll()
    Run.objects.update(status=Status.CANCELLED)
    assert poll()["HX-Refresh"] == "true"


@pytest.mark.parametrize(
    ("failure", "heading"),
    [
        ("no_plan_exists", "No plan exists"),
        ("no_plan_found", "No plan was found in time"),
        ("too_large", "This is too large"),
        ("crashed", "The plan could not be made"),
    ],
)
def test_each_kind_of_failure_has_its_own_words(read, url, queued, failure, heading):
    Run.objects.update(status=Status.FAILED, failure=failure, message="The reason.")
    words = read(url("run", queued))
    assert heading in words
    assert "The reason." in words


def test_the_tabs_of_a_run_without_a_plan_say_so(read, url, queued):
    assert "This run has no plan: it is queued" in read(url("run-profit", queued))
