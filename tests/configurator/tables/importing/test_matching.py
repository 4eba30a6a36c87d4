import pytest

from configurator.tables.importing.matching import Matcher, match_history
from configurator.tables.importing.result import OrderItem
from configurator.tables.rows import HistoryRow, ProductRow
from configurator.tables.variants import Variant
from tests.configurator.tables.samples import read

PRODUCTS = [
    ProductRow("tee", "Tee"),
    ProductRow("long", "Tee - Long"),
    ProductRow("m1", "Mug"),
    ProductRow("m2", "Mug"),
]
VARIANTS = {"tee": [Variant("T-S", "Tee - S")], "long": [Variant("", "Tee - Long - S")]}


@pytest.mark.parametrize(
    ("sku", "name", "product"),
    [
        ("T-S", "Tee - Long", "tee"),
        ("t-s", "", "tee"),
        ("m2", "Mug", "m2"),
        ("gone", "tee - long - s", "long"),
        ("", "Tee - Long - XXL", "long"),
        ("Tee - Long", "", "long"),
        ("", "Mug", None),
        ("", "Teapot", None),
    ],
)
def test_a_line_matches_by_sku_then_by_a_name_that_only_one_product_has(sku, name, product):
    assert Matcher(PRODUCTS, VARIANTS).match(OrderItem(sku, name)) == product


def test_lines_that_match_nothing_are_counted():
    history = read("history", "customer,sku,title\nann,T-S,\nann,X,Fan\nbob,X,Fan\n")
    assert match_history(history, PRODUCTS, VARIANTS) == ([HistoryRow("ann", "tee")], {OrderItem("X", "Fan"): 2})
