import pytest

from configurator.tables.importing.reading import peek_signature, read_table
from configurator.tables.options import ReadOptions
from configurator.tables.rows import FriendshipRow, HistoryRow, ProductRow, RuleRow
from tests.configurator.tables.samples import places, read, rows, told

UNKNOWN = "Vare,Navn,Pris\nA1,Kande,7\n"


def test_a_preview_has_the_mapping_the_sample_and_the_columns_really_there():
    reading = read("products", "SKU,Product,Unit price,Colour\nA1,Jug,7.5,red\n")
    assert reading.mapping == {"product": "SKU", "name": "Product", "price": "Unit price"}
    assert reading.sample == [["A1", "Jug", "7.5", "red"]]
    assert reading.columns == ("product", "name", "price")
    assert "not read: Colour" in told(reading.warnings)


def test_unknown_columns_are_a_question_that_a_mapping_answers():
    reading = read("products", UNKNOWN)
    assert (reading.questions, reading.header) == ({"mapping"}, ("Vare", "Navn", "Pris"))
    assert rows("products", UNKNOWN, mapping={"product": "vare", "price": "Pris"}) == [ProductRow("A1", price=7)]


def test_a_guess_can_be_overridden_or_removed():
    mapping = {"cost": "price", "name": ""}
    assert rows("products", "sku,name,price\nA1,Jug,7\n", mapping=mapping) == [ProductRow("A1", cost=7)]


@pytest.mark.parametrize("mapping", [{"colour": "sku"}, {"price": "Pris"}])
def test_a_mapping_that_does_not_fit_is_an_error(mapping):
    assert read("products", "sku\nA1\n", mapping=mapping).questions == {"mapping"}


def test_an_option_out_of_its_choices_is_refused():
    with pytest.raises(ValueError, match="decimal must be"):
        ReadOptions(decimal=";")


def test_the_signature_follows_the_columns_and_not_their_spelling():
    signature = read("products", UNKNOWN).signature
    assert peek_signature("products", b"PRIS; vare;Navn\n9;B2;Krus\n") == signature
    assert peek_signature("products", b"Vare,Navn\nA1,Kande\n") != signature


def test_every_problem_is_reported_and_not_only_the_first():
    reading = read("products", "sku,price,capacity\nA1,dear,1.5\n\n,2,\nB2,-1,\nC3,1,\nC3,2,\n")
    assert places(reading.errors) == [
        (2, "price", "dear"),
        (2, "capacity", "1.5"),
        (4, "sku", ""),
        (5, "price", "-1"),
        (7, "sku", "C3"),
    ]


@pytest.mark.parametrize(
    ("content", "first"),
    [
        ("1 7 3.5\n2  8 4 \n", HistoryRow("1", "7", rating=3.5)),
        ("1 7 3,5\n2 8 4,5\n", HistoryRow("1", "7", rating=3.5)),
        ("1\t7\t3\n" * 200 + "1\t8\t1388\n", HistoryRow("1", "7", quantity=3)),
        ("1,7,2,99,5,2000-07-12\n", HistoryRow("1", "7", rating=5, date="2000-07-12")),
    ],
    ids=["ratings", "decimal commas", "plays", "reviews"],
)
def test_ratings_without_a_header_are_read_by_place(content, first):
    assert rows("history", content)[0] == first


def test_a_trust_file_gives_ties_without_strengths():
    reading = read("friendships", "2 9 1\n2 9 1\n5 5 1\n9 2 1\n")
    assert reading.rows == [FriendshipRow("2", "9"), FriendshipRow("9", "2")]
    assert [fault.row for fault in reading.skipped] == [2, 3]


def test_names_without_a_header_can_be_declared_so():
    assert read("friendships", "Ann,Bob\nCy,Dee\n").questions == {"mapping"}
    assert len(rows("friendships", "Ann,Bob\nCy,Dee\n", header=False)) == 2


def test_rules_are_checked_for_what_their_kind_needs():
    reading = read("rules", "Rule,SKU,Slot\nPin,A1,door\nPin,A1,\n")
    assert (reading.rows, places(reading.errors)) == ([RuleRow("pin", "A1", slot="door")], [(3, "Rule", "Pin")])


def test_progress_rises_to_one():
    shares = []
    reading = read_table("history", b"user,item\n" + b"ann,A1\n" * 50_000, on_progress=shares.append)
    assert (len(reading.rows), reading.row_numbers[-1]) == (50_000, 50_001)
    assert 0 < shares[0] < shares[1] < shares[-1] == 1


def test_a_pdf_is_called_one():
    assert "This is a PDF" in told(read("products", b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n").errors)
