"""Suggestions, charges, and products and lines that an earlier reading stored otherwise."""

import pytest

from configurator.models import Product
from configurator.services import imports
from configurator.services.setup import history, products
from configurator.tables import limits
from tests.configurator.tables import shop_files
from tests.uploads import counts, imported, preview

CLOCKS = "sku,name,category,price\nA,Red wall clock,,9\nB,Blue wall clock,,9\nC,Oak clock,,9\nD,Tent,Outdoors,9\n"
WITH_POSTAGE = "order,customer,sku,description,price\n1,ann,A,Oar,40\n1,ann,P,POSTAGE,4\n1,ann,S,Sample,1\n"


def stored(*names):
    return list(Product.objects.values_list(*names))


def lines(store):
    return sorted((row.shopper, row.product, row.quantity) for row in history.rows_of(store.catalogs.get()))


def as_read_before(store, table, *rows):
    names = ("product", "name") if table == "products" else ("shopper", "product", "quantity", "date", "order")
    rows = [dict(zip(names, row, strict=False)) for row in rows]
    assert imports.upsert_rows(store, None, rows, imports.Choices(table=table)).ok


def test_blank_families_and_categories_are_suggested_and_marked(store):
    job = imported(store, CLOCKS)

    assert stored("category", "category_suggested", "family", "family_suggested")[::3] == [
        ("Clocks", True, "Wall clock", True),
        ("Outdoors", False, "", False),
    ]
    assert job.summary["suggested_categories"] == 3


def test_a_correction_outlasts_the_next_import_and_the_shops_own_value_is_no_suggestion(store):
    imported(store, CLOCKS)
    products.update(Product.objects.get(code="A"), None, category="Gifts", family="")

    assert counts(imported(store, CLOCKS.replace("Oak clock,", "Oak clock,Time"))) == (0, 1, 3, 0)
    assert stored("category", "category_suggested")[:3] == [("Gifts", False), ("Clocks", True), ("Time", False)]


def test_suggestions_can_be_declined_and_asked_for_later(store):
    imported(store, CLOCKS, suggest=False)
    assert counts(imported(store, CLOCKS))[1] == 0
    assert counts(imported(store, CLOCKS, suggest=True))[1] == 3


def test_charges_are_kept_off_the_shelves_until_they_are_put_back(store):
    job = imported(store, WITH_POSTAGE, put_back=["S"])
    assert stored("code", "stock") == [("A", None), ("P", 0), ("S", None)]
    assert [charge["is_put_back"] for charge in job.details["charges"]] == [False, True]

    products.update(Product.objects.get(code="P"), None, stock=5)
    assert counts(imported(store, WITH_POSTAGE, table="products"))[1] == 0
    imported(store, WITH_POSTAGE, table="products", put_back=[])
    assert stored("stock") == [(None,), (0,), (0,)]


def test_a_product_stored_under_a_shops_id_takes_its_sku_and_its_variants_leave_the_shelves(store):
    as_read_before(store, "products", ("7", "Oar"), ("81", "[RB]Wood=Ash"), ("9", "Another shop's ninth"))
    key = Product.objects.get(code="7").pk

    job = imported(store, shop_files.BIGCOMMERCE)

    assert stored("code", "stock") == [("OAR", 5), ("81", 0), ("9", None), ("8", None), ("ROD", 0)]
    assert Product.objects.get(code="OAR").pk == key
    imports.undo(job, None)
    assert stored("code", "stock") == [("7", None), ("81", None), ("9", None)]


def test_codes_stored_with_their_entities_are_not_doubled(store):
    as_read_before(store, "products", ("R&amp;D", "Kit"))
    as_read_before(store, "history", ("O&#39;Neill", "R&amp;D", 1, "", "1"))

    for text in ("order,customer,sku\n1,O&#39;Neill,R&amp;D\n", "sku,name,price\nR&amp;D,Kit,3\n"):
        assert imported(store, text, add_products=True).summary["added"] == 0
    assert lines(store) == [("O&#39;Neill", "R&D", 1)]


@pytest.mark.parametrize(("order", "date"), [("1", "2024-03-01"), ("", "2024-03-01"), ("", "")])
def test_a_guests_line_moves_to_the_shopper_whom_the_file_now_names(store, order, date):
    as_read_before(store, "history", ("", "OAR", 2, date, order), ("", "OAR", 5, "2023-01-01", "8"))

    job = imported(store, f"order,date,customer email,billing email,sku,qty\n{order},{date},,jo@example.com,OAR,2\n")

    assert (lines(store), job.summary["replaced"]) == ([("", "OAR", 5), ("jo@example.com", "OAR", 2)], 1)


def test_products_once_folded_under_their_vendor_are_parted_with_their_lines(store):
    text = "Name,Email,Lineitem name,Lineitem quantity,Vendor\n#1,ann,Tern - Oar,1,Tern\n#2,bob,Tern - Net,3,Tern\n"
    imported(store, text.replace(",Tern\n", ",\n"))
    assert stored("code") == [("Tern",)]

    for table in ("products", "history"):
        imported(store, text, table=table)

    assert stored("code") == [("Tern - Oar",), ("Tern - Net",)]
    assert lines(store) == [("ann", "Tern - Oar", 1), ("bob", "Tern - Net", 3)]


def test_a_basket_once_read_as_one_product_is_not_counted_twice(store):
    as_read_before(store, "history", ("ann", "OAR|NET", None, "", "1"))
    imported(store, "order,customer,sku\n1,ann,OAR|NET\n", add_products=True)
    assert lines(store) == [("ann", "NET", None), ("ann", "OAR", None)]


def test_lines_stored_without_their_order_are_replaced_and_a_skipped_product_is_no_obstacle(store):
    as_read_before(store, "history", ("ida@example.com", "OAR-A", 8), ("ida@example.com", "NET", 1))
    imported(store, shop_files.MAGENTO_ORDERS)
    assert lines(store) == [("ida@example.com", "NET", 1), ("ida@example.com", "OAR-A", 2)]
    assert imported(store, shop_files.AMAZON).summary["replaced"] == 0


def test_a_guests_line_stays_when_a_shopper_in_another_file_bought_the_same_that_day(store):
    for shopper in ("", "ann"):
        imported(store, f"customer,sku,date\n{shopper},OAR,2024-03-01\n")
    assert lines(store) == [("", "OAR", None), ("ann", "OAR", None)]


def test_an_order_that_two_files_share_keeps_the_lines_of_both(store):
    for line in ("OAR,Oar", "NET,Net"):
        imported(store, f"order,customer,sku,description\n1,ann,{line}\n", add_products=True)
    assert len(lines(store)) == 2


def test_a_file_past_a_limit_names_it_though_its_table_was_not_given(store, monkeypatch):
    monkeypatch.setattr(limits, "MOST_LINE_BYTES", 5)
    assert "a line is over 5 bytes" in preview(store, "sku,name,price").details["errors"][0]["message"]
