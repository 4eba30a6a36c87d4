import pytest

from configurator.services.setup import history
from tests.uploads import ORDERS, PRODUCTS, counts, imported

HEADER = "order,customer,sku,quantity,date\n"


@pytest.fixture
def catalog(store):
    imported(store, PRODUCTS)
    return store.catalogs.get()


def lines(catalog):
    return sorted((row.shopper, row.product, row.quantity) for row in history.rows_of(catalog))


def test_overlapping_exports_count_each_line_once(store, catalog):
    imported(store, ORDERS)

    job = imported(store, f"{HEADER}2,bob,RUG,1,2024-03-02\n3,bob,RUG,4,2024-03-09\n")

    assert counts(job) == (1, 0, 1, 0)
    assert lines(catalog) == [("ann", "JUG", 2), ("ann", "MUG", 1), ("bob", "RUG", 1), ("bob", "RUG", 4)]


def test_a_later_return_does_not_replace_its_purchase(store, catalog):
    imported(store, f"{HEADER}1,ann,JUG,3,2024-03-01\n")
    imported(store, f"{HEADER}1,ann,JUG,-1,2024-04-01\n")

    assert lines(catalog) == [("ann", "JUG", -1), ("ann", "JUG", 3)]


def test_an_order_that_has_since_been_cancelled_is_taken_back(store, catalog):
    imported(store, ORDERS)

    job = imported(store, "order,customer,sku,quantity,status\n1,ann,JUG,2,cancelled\n2,bob,RUG,1,paid\n")

    assert (job.summary["removed"], counts(job)) == (2, (0, 0, 1, 1))
    assert list(history.rows_of(catalog)) == [("bob", "RUG", 1, None, "2024-03-02", "2")]


def test_repeats_within_a_file_are_summed_but_not_across_imports(store, catalog):
    for _ in range(2):
        job = imported(store, "customer,sku\nann,JUG\nann,JUG\nann,JUG\n")

    assert (lines(catalog), job.summary["merged"]) == ([("ann", "JUG", 3)], 2)


def test_guests_are_no_shoppers(store, catalog):
    for _ in range(2):
        job = imported(store, f"{HEADER}1,,JUG,1,2024-03-01\n2,,MUG,1,2024-03-01\n3,ann,JUG,1,2024-03-02\n")

    assert (job.summary["guest_lines"], store.shoppers.count(), len(lines(catalog))) == (2, 1, 3)


def test_lines_match_variants_that_a_later_product_export_has_dropped(store, catalog):
    imported(store, "sku,name,price,parent\nCAP,Cap,,\nCAP-S,Cap - Small,8,CAP\nCAP-L,Cap - Large,9,CAP\n")
    imported(store, "sku,name,price,parent\nCAP,Cap,,\nCAP-L,Cap - Large,9,CAP\n")

    imported(store, "order,customer,sku,product name,quantity\n1,ann,CAP-S,,1\n1,ann,,Cap - Large,2\n")

    assert lines(catalog) == [("ann", "CAP", 3)]


def test_unmatched_lines_are_counted_and_shown_or_added_on_request(store, catalog):
    text = f"{HEADER}1,ann,JUG,1,\n1,ann,PAN,1,\n2,bob,PAN,1,\n"

    job = imported(store, text)
    assert (counts(job), job.details["unmatched"]) == ((1, 0, 0, 2), [{"sku": "PAN", "name": "", "lines": 2}])

    assert counts(imported(store, text, add_products=True)) == (2, 0, 1, 0)
    assert lines(catalog) == [("ann", "JUG", 1), ("ann", "PAN", 1), ("bob", "PAN", 1)]
    assert catalog.products.get(code="PAN").stock == 0


def test_a_store_with_no_catalog_takes_its_products_from_the_lines(store):
    imported(store, "order,customer,sku,description,quantity,unit price\n1,ann,JUG,Jug,1,7\n2,ann,MUG,Mug,2,4\n")

    catalog = store.catalogs.get()
    assert list(catalog.products.values_list("code", "name", "price")) == [("JUG", "Jug", 7), ("MUG", "Mug", 4)]
    assert lines(catalog) == [("ann", "JUG", 1), ("ann", "MUG", 2)]


def test_a_deleted_products_lines_are_passed_over(store, catalog):
    imported(store, ORDERS)

    catalog.products.get(code="JUG").delete()

    assert [row.product for row in history.lines_of(store.shoppers.get(code="ann"), catalog)] == ["MUG"]


def test_an_email_in_other_capitals_is_the_shopper_whom_the_store_knows(store, catalog):
    imported(store, f"{HEADER}1,Ann@example.com,JUG,1,2024-03-01\n")
    imported(store, f"{HEADER}2,ann@example.com,MUG,1,2024-03-02\n")

    assert lines(catalog) == [("Ann@example.com", "JUG", 1), ("Ann@example.com", "MUG", 1)]
