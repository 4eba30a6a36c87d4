import gzip

import pytest

from configurator.tables import limits
from configurator.tables.rows import ProductRow, ShopperRow
from tests.configurator.tables.samples import places, read, rows, told, zipped

CLEAN = "sku,product name,price\nA1,Crème dish,7.95\nB2,Oak tray,12\n"
PRODUCTS = [ProductRow("A1", "Crème dish", price=7.95), ProductRow("B2", "Oak tray", price=12)]
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "windows-1252": CLEAN.encode("cp1252"),
    "separate accents": CLEAN.replace("è", "e\u0300"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "separator line": "sep=|\n" + CLEAN.replace(",", "|"),
    "spaces after separators": CLEAN.replace(",", ", "),
    "header case and unit": CLEAN.replace("sku,product name,price", " SKU ,Product_Name,Price (EUR)"),
    "title rows": "Spring range\nExported,2024-03-01\n\n" + CLEAN,
    "empty rows and columns": "".join(f",{line},\n,,,,\n \n" for line in CLEAN.splitlines()),
    "totals": CLEAN + "Total,,19.95\n",
    "code fence": f"```csv\n{CLEAN}```\n",
    "two exports joined": CLEAN + CLEAN,
    "gzip": gzip.compress(CLEAN.encode()),
    "zip with litter": zipped({"a/shop.csv": CLEAN, "__MACOSX/a/._shop.csv": "\0", "a/.DS_Store": "\0"}),
    "zip of several": zipped({"products.csv": CLEAN, "orders.csv": "order\n"}),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_file_as_people_save_it_reads_as_the_clean_one(how):
    assert rows("products", SAVED[how]) == PRODUCTS


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Größe Füße für Männer", "Tasse à café – 5 €", "Niño pequeño"]),
        (
            "cp1251",
            ["Чайник заварочный с фильтром", "Большая кружка для кофе", "Набор столовых приборов на шесть персон"],
        ),
        ("cp932", ["ステンレスの電気ケトル", "大きなコーヒーカップと受け皿", "木製のまな板、日本製です"]),
    ],
)
def test_a_code_page_is_recognised_and_told(encoding, names):
    reading = read(
        "products", "".join(["sku;name\n", *(f"A{at};{name}\n" for at, name in enumerate(names))]).encode(encoding)
    )
    assert [row.name for row in reading.rows] == names
    assert encoding in told(reading.warnings)


@pytest.mark.parametrize(("encoding", "name"), [("cp1251", "Чай"), ("cp1250", "Łyżka mała")])
def test_too_little_text_to_tell_the_code_page_is_a_question(encoding, name):
    content = f"sku,name\nA1,{name}\n".encode(encoding)
    assert read("products", content).questions == {"encoding"}
    assert rows("products", content, encoding=encoding)[0].name == name


def test_a_stray_byte_does_not_spoil_the_rest_of_a_utf8_file():
    content = "sku,name\nA1,Crème\n".encode() + "A2,Café\n".encode("cp1252")
    assert [row.name for row in rows("products", content)] == ["Crème", "Café"]


def test_spaces_in_a_single_column_do_not_separate():
    assert rows("shoppers", "Customer ID\nAnn Lee\nBob Roy\n") == [ShopperRow("Ann Lee"), ShopperRow("Bob Roy")]


def test_a_feed_may_leave_its_quotation_marks_bare():
    assert [row.name for row in rows("products", 'sku\tname\nA1\t"Big" mug\nA2\t12" pan\n')] == ['"Big" mug', '12" pan']


def test_an_unquoted_separator_is_an_error():
    assert places(read("products", "sku,name,price\nA1,Jug,7,95\nA2,Mug,3\n").errors) == [(2, "4", "95")]


def test_a_file_in_a_zip_can_be_chosen():
    content = zipped({"spring.csv": CLEAN, "autumn.csv": "sku\nC3\n"})
    assert read("products", content).questions == {"sheet"}
    assert rows("products", content, sheet="spring.csv") == PRODUCTS


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\xd0\xcf\x11\xe0\0\0", "not a table"),
        (SAVED["gzip"][:-9], "cut short"),
        (zipped({"mimetype": "", "content.xml": ""}), "Save it as CSV"),
        (zipped({"xl/workbook.xml": "<"}), "workbook is damaged"),
    ],
    ids=["empty", "binary", "cut short", "another document", "damaged workbook"],
)
def test_what_is_no_table_is_refused_with_the_cause(content, cause):
    assert cause in told(read("products", content).errors)


@pytest.mark.parametrize(
    ("limit", "content", "cause"),
    [
        ("MOST_UPLOAD_BYTES", CLEAN, "file is larger than"),
        ("MOST_UNPACKED_BYTES", SAVED["gzip"], "Unpacked"),
        ("MOST_UNPACKED_BYTES", SAVED["zip of several"], "Unpacked"),
        ("MOST_LINE_BYTES", "sku", "a line is over"),
        ("MOST_ROWS", CLEAN, "rows. Split it"),
        ("MOST_ROWS", CLEAN * 50, "rows. Split it"),
    ],
    ids=["upload", "gzip", "zip", "line", "rows", "rows counted unread"],
)
def test_a_file_past_a_limit_is_refused(monkeypatch, limit, content, cause):
    monkeypatch.setattr(limits, limit, 1)
    assert cause in told(read("products", content).errors)


def test_double_colons_separate():
    assert [(row.shopper, row.product, row.rating) for row in rows("history", "1::20::5\n2::30::3\n")] == [
        ("1", "20", 5),
        ("2", "30", 3),
    ]


@pytest.mark.parametrize(
    "content", ['<?xml version="1.0"?>\n<shop>\n<item>\n<id>A1</id>\n', '[\n{"sku": "A1", "price": 7}\n]']
)
def test_markup_is_not_taken_for_a_table(content):
    assert "XML, HTML or JSON" in told(read("products", content).errors)
