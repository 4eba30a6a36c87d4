import io
import zipfile
from datetime import datetime

from configurator.tables.rows import HistoryRow, ProductRow
from tests.configurator.tables.samples import read, rows, told, workbook, zipped

WITH_FORMULA = workbook(Products=[["sku", "price"], ["A1", "=4*1.5"]])


def test_a_formula_gives_its_stored_result():
    with zipfile.ZipFile(io.BytesIO(WITH_FORMULA)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    before, _, after = parts["xl/worksheets/sheet1.xml"].partition(b"</f>")
    parts["xl/worksheets/sheet1.xml"] = before + b"</f><v>6</v>" + after[after.index(b"</c>") :]
    assert rows("products", zipped(parts)) == [ProductRow("A1", price=6)]


def test_a_formula_without_a_result_is_not_taken_for_a_blank():
    assert "row 2, column price, value '#NO RESULT!'" in told(read("products", WITH_FORMULA).errors)


def test_codes_stored_as_numbers_read_as_they_are_shown():
    content = workbook({"A2": "00000"}, Products=[["sku"], [420], [420], [4012345678901]])
    assert [row.product for row in rows("products", content)] == ["00420", "420", "4012345678901"]


def test_a_code_too_long_for_a_number_is_reported_as_damaged():
    assert "damaged" in told(read("products", workbook(Products=[["sku"], [12345678901234567]])).skipped)


def test_stored_numbers_keep_their_value_beside_text_with_decimal_commas():
    content = workbook(Products=[["sku", "price"], ["A1", 1.234], ["A2", "7,95"]])
    assert [row.price for row in rows("products", content)] == [1.234, 7.95]


def test_date_cells_need_no_date_order():
    content = workbook(Orders=[["customer", "sku", "date"], ["c1", "A1", datetime(2024, 2, 1)]])
    assert rows("history", zipped({"orders.xlsx": content})) == [HistoryRow("c1", "A1", date="2024-02-01")]


def test_the_sheet_with_the_table_is_found_and_another_can_be_chosen():
    content = workbook(Notes=[["Read me"]], Spring=[[], [None, "sku"], [None, "A1"]], Autumn=[["sku"], ["B2"]])
    reading = read("products", content)
    assert (reading.rows, reading.row_numbers) == ([ProductRow("A1")], [3])
    assert reading.sheets == ("Notes", "Spring", "Autumn")
    assert "and not: Notes, Autumn" in told(reading.warnings)
    assert rows("products", content, sheet="Autumn") == [ProductRow("B2")]
    assert read("products", content, sheet="Winter").questions == {"sheet"}
