import pytest

from tests.configurator.tables.samples import places, read, rows, told


def column(*cells):
    return "sku;value\n" + "".join(f"A{at};{cell}\n" for at, cell in enumerate(cells))


def values(*cells, **options):
    return [row.value for row in rows("products", column(*cells), **options)]


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        *((cell, 1234.5) for cell in ("1,234.50", "1.234,50 €", "1\u202f234,5", "CHF 1'234.50", "1.2345E+03")),
        *((cell, 15) for cell in ("15.00 USD", "$15", "R$ 15,00", "15,- €", "15 zł", "１５", "kr. 15", "15 eur")),
        *((cell, -5) for cell in ("-$5", "$-5", "(5.00)", "5-", "−5", "'-5")),
        ("1,23,456.00", 123456),
        (".5", 0.5),
        ("0,125", 0.125),
    ],
)
def test_a_number_in_any_usual_spelling(cell, number):
    assert values(cell) == [number]


@pytest.mark.parametrize("cell", ["about 5", "5 kg", "5k", "5-10", "1.2.3", "12,34,5", "inf", "1e999", "#DIV/0!", "5%"])
def test_what_is_no_number_is_an_error(cell):
    assert places(read("products", column("1", cell)).errors) == [(3, "value", cell)]


def test_one_cell_settles_the_decimal_mark_for_the_column():
    assert values("1.234", "7,95") == [1234, 7.95]
    assert values("1.234", "7.95") == [1.234, 7.95]


def test_another_column_can_settle_it():
    assert rows("products", "sku;price;stock\nA1;7,95;1.200\n")[0].stock == 1200


def test_a_mark_that_nothing_settles_is_a_question():
    reading = read("products", column("1.234", "5"))
    assert (reading.questions, places(reading.errors)) == ({"decimal"}, [(2, "value", "1.234")])
    assert values("1.234", decimal=",") == [1234]
    assert values("1.234", decimal=".") == [1.234]


def test_a_cell_against_its_columns_mark_is_an_error():
    assert places(read("products", column("7,95", "4.50", "3,20")).errors) == [(3, "value", "4.50")]


def test_a_placeholder_is_blank_and_told():
    reading = read("products", column("n/a"))
    assert (reading.rows[0].value, places(reading.warnings)) == (None, [(2, "value", "n/a")])


def test_mixed_currencies_are_told():
    assert "mixes currencies (USD, EUR)" in told(read("products", column("5 USD", "5 EUR")).warnings)


def test_a_share_may_be_a_percentage():
    assert rows("preferences", "user,item,score\nann,A1,25%\n")[0].preference == 0.25
