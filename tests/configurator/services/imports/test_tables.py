import pytest

from configurator.models import Friendship, Product, Rule
from configurator.services import limits
from configurator.services.data import problems
from configurator.services.setup import layouts
from tests.uploads import PRODUCTS, counts, imported, preview


def stored(code, *names):
    return Product.objects.values_list(*names).get(code=code)


def test_a_preview_stores_nothing(store):
    job = preview(store, PRODUCTS)

    assert (job.table, counts(job)) == ("products", (3, 0, 0, 0))
    assert not store.catalogs.exists()


def test_importing_twice_changes_nothing(store):
    imported(store, PRODUCTS)
    before = store.catalogs.get().revision, store.activity.count()

    assert counts(imported(store, PRODUCTS)) == (0, 0, 3, 0)
    assert (store.catalogs.get().revision, store.activity.count()) == before


def test_columns_that_the_file_lacks_are_left_alone_and_blanks_clear(store):
    imported(store, PRODUCTS)
    revision = store.catalogs.get().revision

    job = imported(store, "sku,price,stock\nJUG,8,\nMUG,4,\nPAN,9,1\n")

    assert counts(job) == (1, 1, 1, 0)
    assert stored("JUG", "name", "price", "cost", "stock") == ("Jug", 8, 3, None)
    assert store.catalogs.get().revision > revision


def test_a_product_goes_out_of_stock_only_if_it_loses_its_price(store):
    imported(store, PRODUCTS)

    imported(store, "sku,value\nJUG,\nMUG,2\n")
    assert stored("JUG", "stock") == (10,)
    imported(store, "sku,price,stock\nJUG,,5\nMUG,4,\n")
    assert stored("JUG", "stock") == (0,)
    assert counts(imported(store, "sku,price,stock\nJUG,,5\nMUG,4,\n")) == (0, 0, 2, 0)


def test_every_bad_row_is_named_and_nothing_is_stored(store):
    job = preview(store, "sku,price\nA,cheap\nB,2\nC,-3\n")

    faults = [(fault["row"], fault["column"], fault["value"]) for fault in job.details["errors"]]
    assert (job.state, faults) == ("blocked", [(2, "price", "cheap"), (4, "price", "-3")])


def test_a_catalog_past_the_limit_is_refused_in_the_preview(store, monkeypatch):
    monkeypatch.setattr(limits, "MOST_PRODUCTS_IN_A_CATALOG", 2)

    assert "the limit is 2" in preview(store, PRODUCTS).details["errors"][0]["message"]


def test_shoppers_are_renamed_by_code(store, group):
    assert counts(imported(store, "shopper,name\ns0,Ann\ns1,\nnew,Bob\n")) == (1, 1, 1, 0)
    assert store.shoppers.get(code="s0").name == "Ann"


def test_a_friend_list_adds_strangers_and_marks_plans(store, group):
    job = imported(store, "shopper,friend\ns0,s1\ns0,s2\ns0,new\n")

    group.refresh_from_db()
    assert (counts(job), job.summary["new_shoppers"], group.revision > 0) == ((2, 0, 1, 0), 1, True)
    assert Friendship.objects.get(shopper__code="s0", friend__code="s1").strength == 0.5


def test_friendships_can_count_both_ways_without_overruling_a_listed_one(store):
    imported(store, "shopper,friend,strength\na,b,0.2\nb,a,0.9\na,c,0.4\n", mutual=True)

    ties = set(Friendship.objects.values_list("shopper__code", "friend__code", "strength"))
    assert ties == {("a", "b", 0.2), ("b", "a", 0.9), ("a", "c", 0.4), ("c", "a", 0.4)}


def test_preferences_skip_unknown_products_and_keep_the_others(store, group):
    before = problems.export(group).preferences.toarray()

    job = imported(store, "shopper,product,preference\ns0,p1,0.125\ns0,nothing,1\nnew,p1,1\n")

    before[0, 1] = 0.125
    assert (counts(job), job.details["skipped"][0]["row"]) == ((1, 1, 0, 1), 3)
    assert (problems.export(group).preferences.toarray() == before).all()


@pytest.mark.parametrize(
    ("text", "walk"),
    [
        ("slot,aisle\nnew,9\na1,9\n", [("a0", 1), ("a1", 2), ("a2", 3), ("new", 1)]),
        ("slot\na2\nnew\na0\na1\n", [("a2", 3), ("new", 1), ("a0", 1), ("a1", 2)]),
    ],
)
def test_only_a_file_with_every_slot_sets_the_walking_order(store, group, text, walk):
    imported(store, text, table="slots")

    assert [row[:2] for row in layouts.rows_of(group.layout)] == walk
    assert counts(imported(store, text, table="slots"))[:2] == (0, 0)


def test_slots_can_go_into_a_new_layout_just_once(store, group):
    for _ in range(2):
        imported(store, "slot,weight\nx,2\n", layout_name="Pop-up")

    assert [layout.slots.count() for layout in store.layouts.all()] == [3, 1]


def test_rules_that_name_the_unknown_are_skipped(store, group):
    job = imported(store, "rule,product,category,shopper,slot\npin,p0,,s1,a0\npin,p1,,,nowhere\nhide,,zz,,\n")

    assert [(fault["row"], fault["column"]) for fault in job.details["skipped"]] == [(3, "slot"), (4, "category")]
    assert [str(rule) for rule in Rule.objects.all()] == ["Pin Product 0 at a0 for s1"]


def test_a_blank_in_a_price_list_does_not_lose_the_stock_count(store):
    imported(store, PRODUCTS)

    job = imported(store, "sku,price\nMUG,5\nJUG,\n")

    assert counts(job) == (0, 1, 0, 1)
    assert store.catalogs.get().products.values_list("price", "stock").get(code="JUG") == (7, 10)
