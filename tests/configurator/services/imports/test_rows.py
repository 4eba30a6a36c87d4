import pytest

from configurator.models import Product
from configurator.services import imports
from configurator.services.errors import Refused
from configurator.services.setup import history
from tests.uploads import PRODUCTS, counts, imported


def upsert(store, rows, table="products", **options):
    return imports.upsert_rows(store, None, rows, imports.Choices(table=table), **options)


def test_each_row_changes_only_its_own_fields(store):
    imported(store, PRODUCTS)

    rows = [{"product": "JUG", "price": 1.234}, {"product": "RUG", "stock": 9, "cost": None, "name": "=A1"}]

    assert counts(upsert(store, rows)) == (0, 2, 0, 0)
    assert list(Product.objects.exclude(code="MUG").values_list("name", "price", "cost", "stock")) == [
        ("Jug", 1.234, 3, 10),
        ("=A1", 30, None, 9),
    ]


def test_a_dry_run_stores_nothing(store):
    assert counts(upsert(store, [{"product": "JUG"}], dry_run=True)) == (1, 0, 0, 0)
    assert not Product.objects.exists()


def test_one_bad_row_stops_them_all_and_is_counted_from_one(store):
    outcome = upsert(store, [{"product": "JUG", "price": 1}, {"product": "MUG", "price": -1}])

    assert [(fault["row"], fault["column"]) for fault in outcome.details["errors"]] == [(2, "price")]
    assert (outcome.ok, Product.objects.count()) == (False, 0)


def test_order_lines_can_come_as_rows(store):
    upsert(store, [{"shopper": "ann", "product": "007", "quantity": 2, "date": "2024-03-01"}], "history")

    assert list(history.rows_of(store.catalogs.get())) == [("ann", "007", 2, None, "2024-03-01", "")]


@pytest.mark.parametrize("row", [{"product": "A", "prise": 1}, {"product": ["A"]}, {"product": "\ud800"}])
def test_what_is_no_row_is_refused(store, row):
    with pytest.raises(Refused):
        upsert(store, [row])
