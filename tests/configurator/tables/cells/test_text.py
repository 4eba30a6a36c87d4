from tests.configurator.tables.samples import places, read, rows


def test_identifiers_stay_text():
    content = 'sku\n00420\n420\n12E3\n1.0\n"=""007"""\n\'0055\n'
    assert [row.product for row in rows("products", content)] == ["00420", "420", "12E3", "1.0", "007", "0055"]


def test_codes_that_a_spreadsheet_rounded_are_reported_and_not_merged():
    reading = read("products", "sku,name\n5.01E+12,Fig bar\n5.01E+12,Date bar\nH1,Hinge\n")
    assert [row.product for row in reading.rows] == ["H1"]
    assert places(reading.skipped) == [(2, "sku", "5.01E+12"), (3, "sku", "5.01E+12")]


def test_a_whole_column_of_codes_saved_as_decimals_is_put_right_and_told():
    reading = read("history", "customer,sku\n17.0,A1\n,A1\nNULL,A1\n")
    assert [row.shopper for row in reading.rows] == ["17", "", ""]
    assert places(reading.warnings)[1:] == [(2, "customer", "17.0"), (4, "customer", "NULL")]


def test_a_failed_lookup_and_an_endless_code_are_errors():
    assert [fault.row for fault in read("products", f"sku\n#N/A\n{'x' * 256}\n").errors] == [2, 3]
