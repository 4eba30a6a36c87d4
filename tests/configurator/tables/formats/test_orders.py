from dataclasses import asdict

from configurator.tables.rows import HistoryRow, ProductRow, ShopperRow
from configurator.tables.variants import Variant
from tests.configurator.tables.samples import places, read, rows

SHOPIFY = """Name,Email,Financial Status,Created at,Lineitem quantity,Lineitem name,Lineitem price,Lineitem sku,\
Billing Street,Phone,Cancelled at,Payment Reference
#1,ann@example.com,paid,2024-03-01,2,Tee - S,18.00,,1 High St,555-0100,,pay_77
#1,,,2024-03-01,1,Tee - L,22.00,T-L,,,,
#2,,paid,2024-03-02,1,Mug,6.00,,,,,
#3,bob@example.com,paid,2024-03-03,1,Mug,1.00,,,,2024-03-04,
#3,,,2024-03-03,1,Cap,9.00,,,,,
#4,bob@example.com,refunded,2024-03-05,1,Mug,6.00,,,,,
"""
LINES = """InvoiceNo,StockCode,Description,Quantity,UnitPrice,CustomerID
1,A1,Jug,3,7.50,c1
1,A1,Jug,3,7.00,c1
C2,A1,damaged,-1,0,c1
3,B2,,1,2,
4,,,1,2,c2
"""


def test_shopify_lines_take_their_orders_customer():
    assert rows("history", SHOPIFY) == [
        HistoryRow("ann@example.com", "Tee", 2, None, "2024-03-01", "#1"),
        HistoryRow("ann@example.com", "T-L", 1, None, "2024-03-01", "#1"),
        HistoryRow("", "Mug", 1, None, "2024-03-02", "#2"),
    ]


def test_cancelled_and_refunded_orders_are_skipped_with_all_their_lines():
    reading = read("history", SHOPIFY)
    assert [fault.row for fault in reading.skipped] == [5, 6, 7]
    assert reading.undone_orders == {"#3", "#4"}


def test_no_address_phone_or_payment_detail_is_kept():
    kept = repr(asdict(read("history", SHOPIFY)))
    assert "ann@example.com" in kept
    assert not any(detail in kept for detail in ("High St", "555-0100", "pay_77"))


def test_an_order_export_gives_a_catalog_to_a_store_without_one():
    reading = read("products", SHOPIFY)
    assert reading.rows == [ProductRow("Tee", "Tee", price=18), ProductRow("Mug", "Mug", price=6)]
    assert reading.variants["Tee"] == (Variant("", "Tee - S"), Variant("T-L", "Tee - L"))
    assert reading.row_numbers == [2, 4]


def test_repeats_returns_and_guests_stay_lines_of_their_own():
    reading = read("history", LINES)
    assert [row[:3] for row in reading.rows] == [("c1", "A1", 3), ("c1", "A1", 3), ("c1", "A1", -1), ("", "B2", 1)]
    assert places(reading.skipped) == [(6, "StockCode", "")]


def test_customer_zero_is_a_guest_in_a_shops_export_only():
    assert rows("history", "Customer ID,SKU,Order Status\n0,A1,completed\n")[0].shopper == ""
    assert rows("history", "user,item\n0,A1\n")[0].shopper == "0"


def test_an_implied_product_has_its_commonest_name_and_lowest_real_price():
    assert rows("products", LINES) == [ProductRow("A1", "Jug", price=7), ProductRow("B2", price=2)]


def test_shopify_customers_go_by_the_email_that_their_orders_have():
    content = (
        "Customer ID,First Name,Last Name,Email,Accepts Email Marketing,Total Orders\n'71,Ann,Lee,a@example.com,no,2"
    )
    assert rows("shoppers", content) == [ShopperRow("a@example.com", "Ann Lee")]
