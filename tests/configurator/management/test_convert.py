import pytest
from django.core.management import CommandError, call_command

from tests.configurator.tables.samples import folder_of


@pytest.fixture
def convert(tmp_path, capsys):
    def run(table, text, *flags):
        call_command("convert", table, str(folder_of(tmp_path, {"in.csv": text}) / "in.csv"), *flags)
        return capsys.readouterr()

    return run


def test_the_clean_table_goes_to_standard_output_and_warnings_to_standard_error(convert):
    printed = convert("products", "SKU;Name;Price\n007;=Jug;7,95\n5.01E+12;Bar;1\n")
    header = "product,name,category,price,cost,value,stock,capacity,image,family,brand,sale_price,url,sale_from,sale_to"
    assert printed.out == f"{header}\r\n007,'=Jug,,7.95,,,,,,,,,,,\r\n"
    assert printed.err.startswith("Skipped: in.csv, row 3, column SKU, value '5.01E+12'")


def test_an_ambiguous_file_names_the_flags_that_settle_it(convert):
    text = "who;sku;qty;date\nann;A1;1.000;01/02/2024\n"
    with pytest.raises(CommandError, match=r"(?s)--date-order.*--decimal"):
        convert("history", text)
    printed = convert("history", text, "--date-order", "day-first", "--decimal", ",", "--map", "shopper=who")
    assert printed.out.splitlines()[1] == "ann,A1,1000,,2024-02-01,"


def test_history_can_be_matched_to_a_catalog(convert, tmp_path):
    folder_of(tmp_path, {"catalog.csv": "Handle,Title,Variant SKU\ntee,Tee,T-S\n"})
    printed = convert("history", "customer,sku\nann,T-S\nann,X\n", "--catalog", str(tmp_path / "catalog.csv"))
    assert printed.out.splitlines()[1:] == ["ann,tee,,,,"]
    assert "match no product: 1" in printed.err


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(CommandError, match=r"gone\.csv: There is no such file"):
        call_command("convert", "products", str(tmp_path / "gone.csv"))
