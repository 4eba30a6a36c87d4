import pytest

from configurator.tables.importing.guessing import guess_table
from configurator.tables.importing.reading import TABLES
from configurator.tables.writing import csv_bytes


@pytest.mark.parametrize("table", TABLES)
def test_our_own_exports_are_told_apart(table):
    assert guess_table(csv_bytes(TABLES[table]._fields, [])) == table


@pytest.mark.parametrize(
    ("content", "name", "table"),
    [
        ("Name,Email,Lineitem name\n", "", "history"),
        ("Handle,Title,Variant Price\n", "", "products"),
        ("InvoiceNo,StockCode,Quantity,UnitPrice,CustomerID\n", "", "history"),
        ("SKU;Name;Price\n", "", "products"),
        ("SKU,Name,Price,Order\n", "", "products"),
        ("product_id,product_name,aisle_id\n", "", "products"),
        ("order_id,product_id,price\n", "", "history"),
        ("order_id,user_id,order_dow\n", "", ""),
        ("customer_id,article_id,price\n", "", "history"),
        ("Member_number,Date,itemDescription\n", "", "history"),
        ("order_id,customer_id,line_item_1\n", "", "history"),
        ("UserId,ProductId,Score\nann,A1,5\n", "", "history"),
        ("UserId,ProductId,Score\nann,A1,0.5\n", "", "preferences"),
        ("Email,Name\n", "", "shoppers"),
        ("1 2 1\n", "trust.txt", "friendships"),
        ("1 2 1\n", "ratings.txt", "history"),
        ("Vare,Navn\nA1,Kande\n", "", ""),
        ("", "", ""),
    ],
)
def test_other_files_are_told_by_their_header_or_their_name(content, name, table):
    assert guess_table(content.encode(), name) == table
