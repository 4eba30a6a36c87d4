"""Reading a plan: its shelves, its breakdowns and the reasons for a cell."""

import pytest
from django.http import Http404

from configurator.services.errors import Refused
from configurator.services.planning import runs
from configurator.services.reports import breakdowns, explanations, plans, shelves
from configurator.tables.problems.files import read_plan
from configurator.tables.rows import PlanRow, ProductRow
from tests.plans import PRODUCTS, WALKS, stored, trio


@pytest.fixture
def opened(store):
    return plans.open_plan(stored(trio(store)))


def test_a_run_without_a_plan_says_so(group):
    with pytest.raises(Refused, match="no plan: it is queued"):
        plans.open_plan(runs.start(group, group.layout, None, runs.RunOptions()))


def test_the_csv_reads_back_as_the_plan(store):
    run = stored(trio(store), WALKS | {"bo": "mug+lamp tent"}, max_views=2)
    rows = read_plan(plans.as_csv(run), "plan.csv")
    assert len(rows) == 7
    assert rows[2:4] == [PlanRow("bo", "door", "mug", 0), PlanRow("bo", "door", "lamp", 1)]


def test_a_plan_is_read_as_it_was_made_after_its_products_are_gone(opened):
    opened.run.group.catalog.products.all().delete()
    assert shelves.walk_of(plans.open_plan(opened.run), "bo")[0].views[0].product.name == "Mug"


def test_a_walk_tells_friends_from_others_who_see_the_same(opened):
    door, middle = (stop.views[0] for stop in shelves.walk_of(opened, "ann"))
    assert (door.product.code, door.friends, door.others) == ("lamp", (), 1)
    assert (middle.product.code, [friend.name for friend in middle.friends], middle.others) == ("tent", ["Bo"], 0)


def test_an_image_that_a_page_may_not_load_is_left_out(store):
    images = ["javascript:alert(1)", "https://shop.example/lamp.png", "", "", ""]
    group = trio(store, [row._replace(image=image) for row, image in zip(PRODUCTS, images, strict=True)])
    walk = shelves.walk_of(plans.open_plan(stored(group)), "ann")
    assert [stop.views[0].product.image for stop in walk] == ["https://shop.example/lamp.png", ""]


def test_every_breakdown_adds_up_to_the_headline(opened):
    earnings = breakdowns.earnings(opened)
    assert opened.figures.low == pytest.approx(2.3625)
    assert [sum(line.total for line in lines) for lines in earnings.values()] == pytest.approx([2.3625] * 4)
    tent = earnings["product"][0]
    assert (tent.name, tent.personal, tent.social, tent.share) == (
        "Tent",
        pytest.approx(1.05),
        pytest.approx(1.05),
        pytest.approx(84 / 94.5),
    )
    assert [line.name for line in earnings["category"]] == ["Camp", "Kitchen", "No category"]


def test_without_prices_amounts_are_points_of_score_whatever_the_conversion(store):
    run = stored(trio(store, [ProductRow(row.product) for row in PRODUCTS]))
    opened = plans.open_plan(run, conversion=0.3)
    assert sum(line.total for line in breakdowns.earnings(opened)["slot"]) == pytest.approx(run.score)
    assert explanations.why(opened, "cy", "door").total == pytest.approx(0.5)


def test_the_stock_warning_follows_the_conversion(store):
    run = stored(trio(store, [PRODUCTS[0]._replace(stock=1), *PRODUCTS[1:]]))
    assert breakdowns.above_stock(plans.open_plan(run)) == []
    (tent,) = breakdowns.above_stock(plans.open_plan(run, conversion=0.5))
    assert (tent.code, tent.units) == ("tent", pytest.approx(0.5 * 1.5 * (0.7 + 0.7)))


def test_regrets_come_worst_first(store):
    worst, *others = breakdowns.regrets(plans.open_plan(stored(trio(store), WALKS | {"cy": "pan map"})))
    assert (worst.shopper.name, worst.regret, worst.alone) == ("Cy", pytest.approx(2 / 3), 1)
    assert all(each.regret < worst.regret for each in others)


def test_why_prices_own_taste_each_friend_and_the_next_best(opened):
    why = explanations.why(opened, "ann", "middle")
    (bo,) = why.company
    assert (why.personal, bo.adds, bo.gains, why.total) == pytest.approx((0.6, 0.45, 0.6, 1.65))
    assert (why.alternatives[0].product.name, why.alternatives[0].change) == ("Pan", pytest.approx(0.15 - 1.65))


@pytest.mark.parametrize("cell", [("nobody", "door", 0), ("ann", "roof", 0), ("ann", "door", 1), ("ann", "door", -1)])
def test_why_of_a_cell_that_is_not_there_is_not_found(opened, cell):
    with pytest.raises(Http404):
        explanations.why(opened, *cell)
