import pytest

from tests.configurator.tables.samples import places, read, rows, told


def column(*cells):
    return "user;item;date\n" + "".join(f"ann;A1;{cell}\n" for cell in cells)


def dates(*cells, **options):
    return [row.date for row in rows("history", column(*cells), **options)]


@pytest.mark.parametrize(
    "cell", ["31/01/2024", "1/31/24", "31.01.2024", "2024/1/31", "31 Jan 2024", "January 31, 2024", "45322", "20240131"]
)
def test_a_day_in_any_usual_spelling(cell):
    assert dates(cell) == ["2024-01-31"]


@pytest.mark.parametrize(
    ("cell", "moment"),
    [
        ("2024-01-31 09:55:16 -0400", "2024-01-31T09:55:16-04:00"),
        ("1/31/2024 12:05 AM", "2024-01-31T00:05:00"),
        ("31/01/2024 8:26", "2024-01-31T08:26:00"),
        ("Jan 31, 2024, 3:04:05 PM", "2024-01-31T15:04:05"),
        ("Wed Jan 31 15:04:05 2024", "2024-01-31T15:04:05"),
        ("1706659260", "2024-01-31T00:01:00+00:00"),
    ],
)
def test_a_time_is_kept(cell, moment):
    assert dates(cell) == [moment]


def test_one_cell_settles_the_order_for_the_column():
    assert dates("01/02/2024", "13/02/2024") == ["2024-02-01", "2024-02-13"]
    assert dates("01/02/2024", "02/13/2024") == ["2024-01-02", "2024-02-13"]


def test_an_order_that_nothing_settles_is_a_question():
    assert read("history", column("01/02/2024")).questions == {"date_order"}
    assert dates("01/02/2024", date_order="month-first") == ["2024-01-02"]


@pytest.mark.parametrize("cell", ["02/13/2024", "30/02/2024", "March 2024", "soon", "7", "10:30"])
def test_what_is_no_date_in_this_column_is_an_error(cell):
    assert places(read("history", column("13/02/2024", "14/02/2024", cell)).errors) == [(4, "date", cell)]


def test_a_two_digit_year_that_may_come_first_is_asked_about():
    assert read("history", "sku,date\nA,24/01/05\nA,24/12/30\n").questions == {"date_order"}
    assert dates("24/01/05", "24/12/30", date_order="year-first") == ["2024-01-05", "2024-12-30"]
    assert dates("24/01/23", "30/12/24") == ["2023-01-24", "2024-12-30"]


def test_an_endless_minute_is_no_date():
    assert "not a date" in told(read("history", f"sku,date\nA,2024-03-15 10:{'9' * 40}\n").errors)
