from configurator.tables.importing.reading import read_table
from tests.configurator.tables.samples import read, told


def test_an_address_takes_its_first_spelling_in_the_file():
    reading = read("history", "email,sku\nAnn@Example.com,A1\nann@example.com,B2\nbob@example.com,A1\n")
    assert [row.shopper for row in reading.rows] == ["Ann@Example.com", "Ann@Example.com", "bob@example.com"]
    assert "'ann@example.com' is read as 'Ann@Example.com'" in told(reading.warnings)


def test_other_codes_keep_their_capitals():
    assert [row.shopper for row in read("history", "customer,sku\naB,A1\nAb,A1\n").rows] == ["aB", "Ab"]


def test_a_known_spelling_goes_first_and_two_known_ones_stay_apart():
    text = b"user,friend\nANN@example.com,Bob@example.com\nbob@example.com,Ann@example.com\n"
    reading = read_table("friendships", text, known_shoppers=["ann@example.com", "bob@example.com", "Bob@example.com"])
    assert [row[:2] for row in reading.rows] == [
        ("ann@example.com", "Bob@example.com"),
        ("bob@example.com", "ann@example.com"),
    ]


def test_our_own_export_keeps_every_shopper_that_it_lists():
    assert len(read("shoppers", "shopper,name\nAnn@example.com,\nann@example.com,\n").rows) == 2
