import pytest

from configurator.services import snapshots
from configurator.services.errors import Refused
from configurator.services.setup import catalogs, products
from tests.edits import watching


@pytest.fixture
def product(group):
    return group.catalog.products.get(code="p0")


def test_an_edit_outdates_plans_is_logged_and_reaches_the_next_plan(store, owner, group, product):
    snapshots.capture(group, group.layout)
    with watching(store) as seen:
        products.update(product, owner, price=12.5, stock=None)
    assert seen.stale == {("Regulars", "Main floor")}
    assert seen.log == ["Changed Product 0: price from 10 to 12.5"]
    assert snapshots.capture(group, group.layout).tables.catalog.rows[0].price == 12.5


def test_saving_the_same_values_changes_nothing(store, owner, product):
    with watching(store) as seen:
        products.update(product, owner, price=10, name=" Product 0 ")
    assert (seen.stale, seen.log) == (set(), [])


def test_two_people_editing_different_fields_both_keep_theirs(owner, product):
    products.update(product, owner, price=20)
    saved = products.update(product, owner, cost=7)
    assert (saved.price, saved.cost) == (20, 7)


def test_adding_and_deleting_outdate_only_the_groups_of_that_catalog(store, owner, group):
    outlet = catalogs.create(store, owner, "Outlet")
    store.groups.create(name="Bargain hunters", catalog=outlet)
    with watching(store) as seen:
        products.delete(products.create(outlet, owner, code="x", name="Kettle"), owner)
    assert seen.stale == {("Bargain hunters", "Main floor")}
    assert seen.log == ["Added the product Kettle", "Deleted the product Kettle"]


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("price", -1), ("price", float("nan")), ("cost", float("inf")), ("stock", 1e300), ("capacity", -1),
        ("capacity", 2**40), ("code", ""), ("code", "p1"), ("code", "x" * 256), ("name", "a\0b"), ("catalog", None),
    ],
)  # fmt: skip
def test_a_bad_value_is_refused_by_its_field(store, owner, product, field, value):
    with watching(store) as seen, pytest.raises(Refused) as refusal:
        products.update(product, owner, **{field: value})
    assert refusal.value.field == field
    assert (seen.stale, seen.log) == (set(), [])


@pytest.mark.parametrize(
    ("image", "shown"),
    [
        ("https://shop.example/a.png", True), ("data:image/png;base64,AAAA", True),
        ("http://shop.example/a.png", False), ("/sign-out/", False), ("//shop.example/a.png", False),
        ("javascript:void(0)", False), ("data:text/html,hello", False), ("", False),
    ],
)  # fmt: skip
def test_only_https_and_data_images_are_shown(image, shown):
    assert products.shown_image(image) == (image if shown else "")


def test_search_needs_every_word_and_takes_wildcards_as_text(owner, group):
    products.create(group.catalog, owner, code="k", name="100% Copper kettle", category="Kitchen")
    for words, found in {"KETTLE kitchen": ["k"], "%": ["k"], "kettle garden": [], "_": []}.items():
        assert [product.code for product in products.search(group.catalog.products.all(), words)] == found


def test_unknown_margins_sort_last_in_both_directions(owner, group):
    products.create(group.catalog, owner, code="uncosted", price=99)
    products.create(group.catalog, owner, code="valued", price=1, cost=1, value=50)
    for order, first in {"margin": "p0", "-margin": "valued"}.items():
        codes = [product.code for product in products.ordered(group.catalog.products.all(), order)]
        assert (codes[0], codes[-1]) == (first, "uncosted")


def test_the_summary_says_what_is_assumed_for_missing_costs(owner, group):
    assert catalogs.summary(group.catalog).notices == ()
    products.create(group.catalog, owner, code="uncosted", price=99, stock=0)
    group.catalog.refresh_from_db()
    summary = catalogs.summary(group.catalog)
    assert summary.concerns == {"out-of-stock": 1, "no-cost": 1, "no-price": 0, "loss": 0, "low-stock": 0, "on-sale": 0}
    assert summary.notices == snapshots.capture(group, group.layout).tables.catalog.notices != ()


def test_a_catalog_in_use_cannot_be_deleted(owner, group):
    with pytest.raises(Refused, match="used by 1 group"):
        catalogs.delete(group.catalog, owner)
