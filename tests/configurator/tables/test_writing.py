import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from configurator.tables.importing.reading import TABLES
from configurator.tables.rows import FriendshipRow, HistoryRow, PreferenceRow, ProductRow, RuleRow, ShopperRow, SlotRow
from configurator.tables.writing import csv_bytes, escape, unescape
from tests.configurator.tables.samples import rows


def test_a_download_is_utf8_with_the_mark_and_line_ends_that_excel_expects():
    assert (
        csv_bytes(["name", "price", "cost"], [["Crème", -2.0, None]])
        == "\ufeffname,price,cost\r\nCrème,-2,\r\n".encode()
    )


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", " =1", "'=1+1"])
def test_text_never_becomes_a_formula(text):
    written = csv_bytes([text], [[text]]).decode("utf-8-sig")
    assert list(csv.reader(io.StringIO(written))) == [[f"'{text}"], [f"'{text}"]]


@given(st.text("'=+-@ \t\r1a."))
@settings(deadline=None)
def test_the_escape_always_comes_off_again(text):
    assert unescape(escape(text)) == text


EXPORTS = {
    "products": [
        ProductRow("=1+1", "'=1+1", "-", 1.234, 0.1 + 0.2, -1e-7, -3, 2, "@x"),
        ProductRow("00420", 'A "b",\nc\xa0d', "#N/A", 1e3),
        ProductRow("'420", "'Tis", price=0),
    ],
    "slots": [SlotRow("1.0", 1.125, "+A", -1.5, 2, 3), SlotRow("2.0", 0)],
    "shoppers": [ShopperRow("NULL", "Ann Lee"), ShopperRow("-5", "name")],
    "friendships": [FriendshipRow("a", "b", 1), FriendshipRow("b", "a")],
    "preferences": [PreferenceRow("a", "007", 1 / 3)],
    "rules": [RuleRow("pin", "=A1", slot="1"), RuleRow("only", category="Tea")],
    "history": [
        HistoryRow("a", "7", -1, None, "2024-03-01T09:00:00-04:00", "#1"),
        HistoryRow("", "7", None, 4.5, "", "#1"),
    ],
}


@pytest.mark.parametrize("table", TABLES)
def test_every_export_imports_again_unchanged(table):
    assert rows(table, csv_bytes(TABLES[table]._fields, EXPORTS[table])) == EXPORTS[table]
