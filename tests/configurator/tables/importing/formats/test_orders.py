from dataclasses import asdict

import pytest

from configurator.tables.rows import HistoryRow, ProductRow, ShopperRow
from configurator.tables.variants import Variant
from tests.configurator.tables.samples import places, read, rows, told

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
WIDE = """order_id,status,customer_email,Product Item 1 Name,Product Item 1 SKU,Product Item 1 Quantity,\
Product Item 1 Subtotal,Product Item 2 Name,Product Item 2 SKU,Product Item 2 Quantity,Product Item 2 Subtotal
1,completed,ann@example.com,Jug,J1,2,14,Mug,,3,12
2,cancelled,bob@example.com,Jug,J1,1,7,Cap,C1,1,9
3,completed,,Jug,J1,1,7,,,,
"""
PACKED = """order_id,status,customer_email,line_item_1,line_item_2
1,completed,ann@example.com,name:Jug|sku:J1|quantity:2|total:1|sub_total:14,name:Mug|sku:|quantity:3|sub_total:12
2,cancelled,bob@example.com,name:Jug|sku:J1|quantity:1,name:Cap|sku:C1|quantity:1
3,completed,,name:Jug|product_id:5|sku:J1|quantity:1,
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


def test_names_that_fold_into_one_product_are_told():
    assert "'Tee - L' and 'Tee - S' count as one product, 'Tee'" in told(read("products", SHOPIFY).warnings)


def test_an_order_in_shopifys_style_may_go_by_order_id():
    content = "Order ID,Email,Lineitem name\n7,ann@example.com,Jug\n7,,Mug\n"
    assert [(row.shopper, row.order) for row in rows("history", content)] == [("ann@example.com", "7")] * 2


@pytest.mark.parametrize("status", ["Returned", "expired", "wc-failed", "trash"])
def test_an_order_that_came_to_nothing_is_skipped(status):
    assert [row.order for row in rows("history", f"order,sku,status\n1,A1,{status}\n2,A1,paid\n")] == ["2"]


def test_a_placeholder_for_a_shopper_is_a_guest():
    assert [row.shopper for row in rows("history", "customer,sku\nNA,A1\nn/a,A1\nnat1,A1\n")] == ["", "", "nat1"]


def test_a_weight_counts_plays_but_not_what_an_order_weighs():
    assert rows("history", "user,artist,weight\nann,A1,40\n")[0].quantity == 40
    assert rows("history", "Order ID,SKU,Weight\n1,A1,0.25\n")[0].quantity is None


def test_line_totals_give_the_least_discounted_price_and_lines_give_a_category():
    content = "Order ID,Product ID,Category,Sales,Quantity\n1,A1,Home,12,2\n2,A1,Home,22.5,3\n3,A1,,0,0\n"
    assert rows("products", content) == [ProductRow("A1", category="Home", price=7.5)]


def test_line_totals_are_not_read_beside_prices():
    assert "total" not in read("history", "Order ID,SKU,Price,Sales,Quantity\n1,A1,7,12,2\n").mapping


def test_woocommerce_lines_are_net_of_refunds_and_their_number_is_no_product():
    content = "Order Number,Email (Billing),Item #,Name,Quantity,Quantity (- Refund)\n9,ann@example.com,1,Jug,3,2\n"
    assert rows("history", content) == [HistoryRow("ann@example.com", "Jug", 2, order="9")]


@pytest.mark.parametrize("content", [WIDE, PACKED])
def test_an_order_on_one_row_gives_a_line_for_each_item(content):
    reading = read("history", content)
    assert [(*row[:3], row.order) for row in reading.rows] == [
        ("ann@example.com", "J1", 2, "1"),
        ("ann@example.com", "Mug", 3, "1"),
        ("", "J1", 1, "3"),
    ]
    assert (list(reading.row_numbers), reading.undone_orders) == ([2, 2, 4], {"2"})
    assert rows("products", content) == [ProductRow("J1", "Jug", price=7), ProductRow("Mug", "Mug", price=4)]


def test_a_fault_in_a_later_item_names_that_items_column():
    assert places(read("history", WIDE.replace(",3,12", ",few,12")).errors) == [(2, "Product Item 2 Quantity", "few")]
    assert places(read("history", PACKED.replace(":3|", ":few|")).errors)[0][:2] == (2, "line_item_2")


def test_a_later_item_that_lacks_a_column_is_still_read():
    content = "order_id,Product Item 1 SKU,Product Item 1 Quantity,Product Item 2 SKU\n1,J1,2,M1\n"
    assert [(row.product, row.quantity) for row in rows("history", content)] == [("J1", 2), ("M1", None)]


def test_a_return_goes_with_a_purchase_that_is_skipped():
    text = "order,sku,quantity,status\n1,A,1,completed\n1,A,-1,refunded\n2,A,1,refunded\n2,A,-1,refunded\n"
    assert [(row.order, row.quantity) for row in rows("history", text)] == [("1", 1), ("1", -1)]


def test_a_status_is_known_by_its_words_or_else_named():
    statuses = ["VOID", "Payment failed", "Cancelled by customer", "Storniert", "partially_refunded", "Paid", "Unpaid"]
    reading = read("history", "order,sku,status\n" + "".join(f"{at},A,{each}\n" for at, each in enumerate(statuses)))
    assert [row.order for row in reading.rows] == ["4", "5", "6"]
    assert "whose status is: Unpaid." in told(reading.warnings)


def test_a_cancelled_column_may_say_no():
    assert [row.order for row in rows("history", "order,sku,cancelled\n1,A,No\n2,A,Yes\n3,A,\n")] == ["1", "3"]


def test_a_tills_refund_is_a_return():
    text = "customer,sku,qty,transaction type\nann,A,2,Sale\nann,A,1,Refund\nWalk-in,A,1,Sale\n"
    assert [(row.shopper, row.quantity) for row in rows("history", text)] == [("ann", 2), ("ann", -1), ("", 1)]


def test_lines_under_merged_cells_are_of_the_order_above():
    reading = read("history", "Order,Customer,SKU,Date\n1,ann,A,2024-03-01\n,,B,\n,,C,\n2,,A,2024-03-02\n,,B,\n")
    assert [(row.order, row.shopper, row.date[-1]) for row in reading.rows] == [("1", "ann", "1")] * 3 + [
        ("2", "", "2")
    ] * 2
    assert "of the order above them: 3." in told(reading.warnings)


EVENT_LOG = """event_time,event_type,product_id,user_id
2024-03-01,view_item,A1,c1
2024-03-01,add_to_cart,A1,c1
2024-03-01,purchase,A1,c1
2024-03-02,Product Viewed,B2,c2
2024-03-02,checkout_completed,C3,c2
2024-03-03,gift,D4,c2
"""


def test_of_an_event_log_only_the_purchases_count():
    reading = read("history", EVENT_LOG)
    assert [(row.product, row.date) for row in reading.rows] == [
        ("A1", "2024-03-01"),
        ("C3", "2024-03-02"),
        ("D4", "2024-03-03"),
    ]
    assert "row 5, column event_type, value 'Product Viewed': This is no purchase." in told(reading.skipped)
    assert "Lines count as purchases whose event_type is: gift." in told(reading.warnings)


def test_views_count_where_no_column_is_read_as_the_event():
    assert len(read("history", EVENT_LOG, mapping={"event": ""}).rows) == 6
