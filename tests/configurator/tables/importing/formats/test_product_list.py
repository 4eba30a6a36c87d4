import pytest

from tests.configurator.tables.samples import read, rows, told


@pytest.mark.parametrize(
    ("text", "stocks"),
    [
        ("sku,stock,status\nA,5,active\nB,7,Draft\nC,7,discontinued\n", [5, 0, 0]),
        ("sku,active\nA,TRUE\nB,FALSE\nC,\n", [None, 0, None]),
        ("sku,In Stock\nA,yes\nB,no\nC,Out of stock\n", [None, 0, 0]),
        ("sku,In Stock\nA,1\nB,0\n", [None, 0]),
        ("sku,In Stock\nA,12\nB,1\nC,0\n", [12, 1, 0]),
    ],
)
def test_what_is_not_on_sale_has_no_stock(text, stocks):
    assert [row.stock for row in rows("products", text)] == stocks


def test_a_parent_of_0_is_none():
    assert [row.product for row in rows("products", "sku,Parent ID\n1,0\n2,0\n3,1\n")] == ["1", "2"]


def test_variants_fold_where_no_parent_has_a_row_of_its_own():
    found = rows("products", "sku,parent,price,stock\nT-S,T,20,3\nC,,9,1\nT-M,T,18,4\n")
    assert [(row.product, row.price, row.stock) for row in found] == [("T", 18, 7), ("C", 9, 1)]


def test_a_capacity_in_litres_is_no_limit_on_shoppers():
    assert [row.capacity for row in rows("products", "sku,Capacity (L)\nKettle,2\n")] == [None]


@pytest.mark.parametrize(
    ("text", "words", "is_told"),
    [
        ("sku,price,stock,value\nA,10,100,1000\n", "worth of the whole stock", True),
        ("sku,price,stock,value\nA,10,100,4\n", "worth of the whole stock", False),
        ("sku,price,cost\nA,$10,¥28\n", "Prices are in $ and costs in ¥", True),
        ("sku,Price (USD),Cost (CNY)\nA,10,28\n", "Prices are in USD and costs in CNY", True),
        ("sku,In Stock\nA,next week\n", "count as in stock", True),
        ("sku,In Stock\nA,Yes\nB,\n", "count as in stock", False),
        ("sku,price,cost\nA,$10,$4\n", "Prices are in", False),
    ],
)
def test_columns_that_may_be_misread_get_a_warning(text, words, is_told):
    assert (words in told(read("products", text).warnings)) == is_told
