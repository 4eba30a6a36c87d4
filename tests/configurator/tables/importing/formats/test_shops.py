import csv
import io
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from configurator.tables.importing.guessing import guess_table
from configurator.tables.importing.matching import match_history
from tests.configurator.tables import shop_files
from tests.configurator.tables.samples import read, rows, workbook
from tests.configurator.tables.shop_files import CATALOGS, HISTORIES

NAMES = {text: name for name, text in vars(shop_files).items() if isinstance(text, str)}
CASES = [("products", *case) for case in CATALOGS.items()] + [("history", *case) for case in HISTORIES.items()]
every_file = pytest.mark.parametrize(("table", "text", "meant"), CASES, ids=[NAMES[case[1]] for case in CASES])
seeded = settings(derandomize=True, deadline=None, database=None)


def cells_of(text):
    return list(csv.reader(io.StringIO(text)))


def saved(lines, separator=",", encoding="utf-8", **dialect):
    file = io.StringIO(newline="")
    csv.writer(file, delimiter=separator, **dialect).writerows(lines)
    return file.getvalue().encode(encoding)


@every_file
def test_a_shops_export_is_told_and_read(table, text, meant):
    assert rows(table, text) == meant
    assert rows(table, workbook(Export=cells_of(text))) == meant
    assert guess_table(text.encode()) == ("history" if text in HISTORIES else "products")


@settings(seeded, max_examples=120)
@given(
    case=st.sampled_from(CASES),
    separator=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    spelling=st.sampled_from([str, str.upper, str.lower]),
    titles=st.sampled_from([[], [["Export of 4 March"]], [["Shop", "Tern"], []]]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_it_reads_the_same_however_it_was_saved(case, separator, encoding, spelling, titles, quoting):
    table, text, meant = case
    header, *lines = cells_of(text)
    assert rows(table, saved([*titles, map(spelling, header), *lines], separator, encoding, quoting=quoting)) == meant


@settings(seeded, max_examples=250)
@given(st.sampled_from(CASES), st.data())
def test_with_any_cells_changed_every_row_is_accounted_for_or_the_file_refused(case, data):
    lines = cells_of(case[1])
    odd = st.sampled_from(["", "0", "-1", "1e9", '"', "a,b|c", "n/a", *(cell for line in lines for cell in line)])
    for _ in range(data.draw(st.integers(1, 4))):
        line = data.draw(st.sampled_from(lines[1:]))
        line[data.draw(st.integers(0, len(line) - 1))] = data.draw(odd)
    reading = read(case[0], saved(lines))
    if reading.ok:
        whole, _, parts = reading.account.partition(":")
        assert sum(map(int, re.findall(r"\d+", parts))) == int(re.findall(r"\d+", whole)[-1])
        assert case[0] == "history" or len({row.product for row in reading.rows}) == len(reading.rows)


@pytest.mark.parametrize(
    ("text", "account"),
    [
        (shop_files.BIGCOMMERCE, "7 rows: 3 products, 2 variations and 2 price rules."),
        (shop_files.NEWER_WIX, "4 rows: 1 product, 2 variations and 1 picture."),
        (shop_files.AMAZON, "3 rows: 1 product and 2 skipped."),
    ],
    ids=["rules", "pictures", "orders"],
)
def test_the_account_says_what_each_row_is(text, account):
    assert read("products", text).account == account


def test_an_order_line_matches_any_of_a_listings_skus():
    catalog = read("products", shop_files.ETSY)
    matched = match_history(read("history", "customer,sku\nida,OAR-O\n"), catalog.rows, catalog.variants)
    assert [row.product for row in matched.rows] == ["OAR-A"]


def test_a_mapping_made_for_a_plain_list_still_reads_the_file():
    reading = read("products", shop_files.ODOO.replace(",,,,,,,,,,wood\n", ""), mapping={"value": "Cost", "parent": ""})
    assert (reading.format, reading.rows[0].value) == ("Product list", 20)


def test_magentos_child_rows_are_known_without_their_parents_id():
    text = "order_id,product_type,sku,qty_ordered\n1,configurable,A,2\n1,simple,A,2\n1,simple,B,1\n"
    assert [(row.product, row.quantity) for row in rows("history", text)] == [("A", 2), ("B", 1)]
