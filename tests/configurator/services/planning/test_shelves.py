"""What a store's plans are made from: the day's rules and prices, the house shelf, and what gives way."""

import io
import json
import zipfile
from dataclasses import replace
from datetime import date, timedelta

import pytest
from django.utils import timezone

import solvers
from configurator.models import Product, Run, Status
from configurator.services import imports, overview, rule_checks, snapshots
from configurator.services.data import problems
from configurator.services.errors import Refused
from configurator.services.planning import house_plan, publishing, runs, solving
from configurator.services.setup import groups, layouts, products, relaxations, rules, stores
from configurator.tables.problems import snapshot
from configurator.tables.problems.files import problem_zip, read_problem
from configurator.tables.rows import RuleRow
from solvers.conflicts import conflicts
from tests import edits, shops

TODAY = date(2030, 5, 10)


def day(offset):
    return TODAY + timedelta(days=offset)


@pytest.fixture(autouse=True)
def travel(monkeypatch):
    def to(offset):
        monkeypatch.setattr(timezone, "localdate", lambda: day(offset))

    to(0)
    return to


def captured(group, offset=0, **overrides):
    return snapshots.capture(group, group.layout, overrides, day(offset))


def product(group, code):
    return group.catalog.products.get(code=code)


def is_out_of_date(run):
    return Run.objects.with_freshness().get(pk=run.pk).out_of_date


@pytest.mark.parametrize(("offset", "in_force"), [(1, False), (2, True), (4, True), (5, False)])
def test_rules_and_sales_hold_from_their_first_day_to_their_last(group, travel, offset, in_force):
    rules.create(group.catalog, None, kind="hide", category="a", first_day=day(2), last_day=day(4))
    products.update(product(group, "p1"), None, sale_price=7, sale_from=day(2), sale_to=day(4))
    travel(offset)
    run = edits.planned(group)
    margin = products.with_margins(Product.objects.all()).get(code="p1").margin
    travel(30)

    for tables in (snapshots.tables_of(run), read_problem(problem_zip(snapshots.tables_of(run)), "problem.zip")[0]):
        assert (len(tables.problem.rules), tables.problem.values[1]) == ((1, 2) if in_force else (0, 6))
    assert margin == (2 if in_force else 6)


@pytest.mark.parametrize("dated", ["rule", "sale"])
@pytest.mark.parametrize(("made", "last"), [(0, 1), (2, 4)])
def test_a_plan_goes_out_of_date_when_one_starts_or_ends(store, group, travel, dated, made, last):
    if dated == "rule":
        rules.create(group.catalog, None, kind="hide", category="a", first_day=day(2), last_day=day(4))
    else:
        products.update(product(group, "p1"), None, sale_price=7, sale_from=day(2), sale_to=day(4))
    travel(made)
    run = edits.planned(group)
    travel(last)
    assert not is_out_of_date(run)
    travel(last + 1)
    assert list(overview.to_plan_again(store)) == [run]
    assert overview.standings(store, [group])[0].plans[0].changed


def test_a_plan_made_ahead_stands_once_its_day_has_come(store, group, travel):
    rules.create(group.catalog, None, kind="hide", category="a", first_day=day(2))
    now, ahead = shops.planned(group, method="personal"), shops.planned(group, method="personal", day=day(3))
    assert {row.product for row in snapshots.plan_rows(ahead)} <= {"p1", "p3", "p5", "p7"}
    assert list(overview.standing_plans(store)) == [now]
    travel(4)
    assert list(overview.standing_plans(store)) == [ahead]
    assert not is_out_of_date(ahead)
    assert runs.again(ahead, None).day is None


@pytest.mark.parametrize("options", [{"day": day(-1)}, {"day": day(1), "publish": True}])
def test_a_day_that_has_passed_is_refused_and_so_is_publishing_ahead(options):
    with pytest.raises(Refused):
        runs.RunOptions(**options)


def test_a_conflict_that_starts_later_is_told_today(store, group):
    rules.create(group.catalog, None, kind="at-least", category="a", count=4, first_day=day(5))
    assert rule_checks.check(store).conflicts[0].messages[0].startswith("From 2030-05-15: ")


def test_rules_that_ask_for_what_has_sold_out_give_way_with_a_warning(group):
    rules.create(group.catalog, None, kind="pin", product=product(group, "p0"), slot=group.layout.slots.first())
    rules.create(group.catalog, None, kind="at-least", category="a", count=3)
    for code in ("p0", "p2"):
        products.update(product(group, code), None, stock=0)

    run = shops.planned(group, method="exact")

    assert run.status == Status.FINISHED
    assert [warning["message"] for warning in run.warnings] == [
        "The pin of Product 0 at a0 is skipped: it has sold out.",
        "The rule to show at least 3 of a asks for only 2: the rest have sold out.",
    ]
    assert {row.product for row in snapshots.plan_rows(run) if row.shopper == "s0"} >= {"p4", "p6"}


def test_a_loaded_problem_that_pins_what_has_no_stock_has_no_plan_until_it_is_edited(store, group):
    products.update(product(group, "p0"), None, stock=0)
    tables = replace(captured(group).tables, rules=(RuleRow("pin", "p0", slot="a0"),))
    loaded = problems.load(store, tables, "Problem", None)
    assert shops.planned(loaded, method="personal").failure == "no_plan_exists"
    products.update(product(loaded, "p1"), None, stock=3)
    assert shops.planned(loaded, method="personal").status == Status.FINISHED


@pytest.fixture
def tidy(store, group):
    """A store with the pages' shelf limits, and one section of three slots."""
    stores.update(store, None, **stores.SHELF_LIMITS)
    layouts.apply_sections(group.layout, None, "aisle")
    return group


@pytest.mark.parametrize(
    ("categories", "families", "sections", "cap"),
    [
        ("abababab", "        ", True, 1),
        ("abababab", "xyxy    ", True, 1),
        ("abababab", "xyxyzwzw", True, 2),
        ("abababab", "xyxyxyxy", True, 3),
        ("aaaaabbb", "     xxx", True, 3),  # under a lower cap there is a plan, but b would never be seen
        ("aaaaaaaa", "xxxxxxxx", True, 3),
        ("aaabcdef", "        ", False, 1),
        ("aaabcdef", "xyxyxyxy", False, 2),
    ],
)
def test_the_stores_limits_give_way_no_further_than_the_catalog_needs(tidy, categories, families, sections, cap):
    for each, category, family in zip(tidy.catalog.products.all(), categories, families, strict=True):
        products.update(each, None, category=category, family=family)

    run = shops.planned(tidy, method="exact")

    assert run.status == Status.FINISHED
    assert (run.settings["one_category_per_section"], run.settings["max_per_family"]) == (sections, cap)
    assert len(run.warnings) == (not sections) + (cap > 1)


def test_a_limit_that_a_group_or_a_run_sets_never_gives_way(tidy):
    products.update_many(tidy.catalog.products.all(), None, family="x")
    assert "cap of 1" in conflicts(captured(tidy, max_per_family=1).tables.problem)[0]
    groups.update(tidy, None, settings={"max_per_family": 2})
    assert "cap of 2" in conflicts(captured(tidy).tables.problem)[0]
    groups.update(tidy, None, settings={"max_per_family": None})
    assert (captured(tidy).tables.settings.max_per_family, captured(tidy).warnings) == (None, [])


def test_the_stores_limits_give_way_too_where_only_solving_finds_the_conflict(tidy, monkeypatch):
    monkeypatch.setattr(relaxations, "conflicts", lambda problem: [])
    for category in "ab":
        rules.create(tidy.catalog, None, kind="at-most", category=category, count=2)

    run = shops.planned(tidy, method="exact")

    assert (run.status, run.settings["max_per_family"], len(run.warnings)) == (Status.FINISHED, None, 2)
    assert solvers.violations(snapshots.tables_of(run).problem, snapshots.plan_of(run)) == []


def test_a_shop_with_no_orders_gets_its_best_margins_and_then_what_sells(store):
    rows = [{"product": f"p{n}", "price": 20, "cost": 19 - n, "stock": 0 if n == 8 else 9} for n in range(9)]
    imports.upsert_rows(store, None, rows, imports.Choices(table="products"))

    def shelf():
        run = house_plan.start(store.catalogs.get(), None, runs.RunOptions(method="personal", publish=True))
        solving.perform(run.pk)
        run = Run.objects.get(pk=publishing.find_shelf(store, house_plan.SHOPPER_CODE).run_id)
        assert run.score > 0
        assert [warning["kind"] for warning in run.warnings] == ["house-shelf"]
        return {row.product for row in snapshots.plan_rows(run)}

    assert shelf() == {"p7"}
    sales = [{"product": "p3", "quantity": 1, "order": str(n)} for n in range(3)]
    imports.upsert_rows(store, None, [*sales, {"product": "p2", "quantity": 500}], imports.Choices(table="history"))
    assert shelf() == {"p3"}
    assert store.groups.count() == 1


def test_only_the_unknown_member_gets_the_house_shelf_and_nobody_in_a_loaded_problem(store, group):
    before = captured(group).tables
    group.catalog.preferences.filter(shopper__code="s1").delete()
    after = captured(group).tables.preferences.toarray()
    assert after[1].all()
    assert (after[[0, 2, 3]] == before.preferences.toarray()[[0, 2, 3]]).all()

    loaded = problems.load(store, replace(before, preferences=before.preferences * 0), "Problem", None)
    assert captured(loaded).tables.preferences.sum() == 0


def test_in_a_version_1_snapshot_a_rule_covers_no_subcategory(group):
    products.update(product(group, "p1"), None, category="a > small")
    rules.create(group.catalog, None, kind="hide", category="a")
    today = captured(group)
    catalog, older = bytes(today.catalog.data), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(snapshot.pack_problem(today.tables))) as new, zipfile.ZipFile(older, "w") as old:
        contents = json.loads(new.read("contents.json")) | {"version": 1}
        del contents["flat_categories"], contents["day"]
        for name in new.namelist():
            old.writestr(name, json.dumps(contents) if name == "contents.json" else new.read(name))

    stored = snapshot.unpack_problem(older.getvalue(), catalog)

    assert today.tables.problem.allowed(0, 0)[:2].tolist() == [False, False]
    assert stored.catalog.categories[1] == "a > small"
    in_a_visit = snapshot.unpack_problem(snapshot.pack_problem(stored), catalog)
    for tables in (stored, in_a_visit, read_problem(problem_zip(stored), "problem.zip")[0]):
        assert tables.problem.allowed(0, 0)[:2].tolist() == [False, True]
