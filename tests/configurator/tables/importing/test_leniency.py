import pytest

from configurator.tables.importing.guessing import guess_table
from configurator.tables.rows import FriendshipRow, ProductRow
from tests.configurator.tables.samples import places, read, rows, told, workbook

OAR = ProductRow("A1", "Oar", price=40)


@pytest.mark.parametrize(
    "text",
    [
        "sku,id,name,price\n,A1,Oar,40\n",
        "sku,name,title,price,retail price\nA1,,Oar,,40\n",
        "sku,name,unit price,list price\nA1,Oar,0.00,40\n",
        "sku,name,type,price\nA1,Oar,,40\n",
        "sku,name,sale price\nA1,Oar,40\n",
        "sku,name,price,sale price\nA1,Oar,40,0\n",
        "sku,name,price,sale price\nA1,Oar,40,soon\n",
        "sku,name,price\n,,EUR\nA1,Oar,40\n",
        "sku,name,price\ncode,text,(incl. VAT)\nA1,Oar,40\n",
        "sku,name,price,cost\nArtikel,Bezeichnung,Preis,Kosten\n,,€,€\nA1,Oar,40,\n",
        "sku,name,price\n# Required | Unique,# Required,# Required | 9.99 USD\nA1,Oar,40\n",
        "sku,name,price\n-,-,-\nA1,Oar,40\n",
        "sku,name,price,stock,manage stock\nA1,Oar,40,0,no\n",
        "sku,name,price\nA1,Oar,\nA1,Oar,40\n",
        "sku,name,price\nA&#49;,Oar_x000D_,40\n",
    ],
)
def test_what_is_plain_is_read(text):
    assert rows("products", text) == [OAR]


def test_the_column_with_the_values_wins():
    text = "sku,category,category name,stock,qty\nA,7,Boats,yes,4\nB,8,Nets,no,0\n"
    assert [(row.category, row.stock) for row in rows("products", text)] == [("Boats", 4), ("Nets", 0)]


def test_a_product_without_a_code_goes_by_its_name():
    assert [row.product for row in rows("products", "isbn,name\n,Oar\n9,Net\n")] == ["Oar", "9"]


def test_stock_in_words():
    words = {"Unlimited": None, "In Stock": None, "Pre-order": None, "Sold out": 0, "No": 0, "10+": 10, "3 pcs": 3}
    reading = read("products", "sku,stock\n" + "".join(f"{word},{word}\n" for word in words))
    assert {row.product: row.stock for row in reading.rows} == words
    assert "'Sold out': This is read as 0" in told(reading.warnings)
    assert places(read("products", "sku,stock\nA,3\nB,next week\n").errors) == [(3, "stock", "next week")]


@pytest.mark.parametrize("zero", ["0000-00-00 00:00:00", "00/00/0000", "0001-01-01", "00.01.1900", "0"])
def test_a_zero_date_is_no_date_and_no_cancellation(zero):
    assert [row.date for row in rows("history", f"sku,date,cancelled at\nA,{zero},{zero}\n")] == [""]


def test_two_products_with_one_sku_stay_two():
    reading = read("products", "sku,name,price\nA,Oar,40\nA,Net,12\n")
    assert [(row.product, row.price) for row in reading.rows] == [("A", 40), ("A (Net)", 12)]
    assert "Row 2 has this code too" in told(reading.warnings)


def test_entities_are_read_and_mere_ampersands_kept():
    names = {
        "Oar &amp;amp; lock": "Oar & lock",
        "9&quot; &#8211; ash": '9" – ash',
        "R&D &copy &xyz;": "R&D &copy &xyz;",
    }
    assert [row.product for row in rows("products", "\n".join(["sku,price", *names]))] == list(names.values())
    assert rows("products", "sku;name;price\nA;Oar &amp; lock;4\n")[0].name == "Oar & lock"
    assert rows("products", workbook(A=[["sku", "Product_x0020_name"], ["A", "Oar_x000D_\n"]]))[0].name == "Oar"


def test_a_blank_shopper_falls_back_row_by_row():
    text = "order,customer id,customer email,billing email,sku\n1,7,,,A\n2,0,,jo@example.com,A\n3,,,,A\n"
    reading = read("history", text)
    assert [row.shopper for row in reading.rows] == ["7", "jo@example.com", ""]
    assert "Rows with no customer id are read by their billing email: 1." in told(reading.warnings)


def test_guests_are_counted_and_a_column_is_offered_that_names_them():
    text = "Name,Email,Lineitem name,Phone,Notes\n#1,,Oar,555-0100,\n#1,,Net,,\n#2,jo@example.com,Oar,555-0101,x\n"
    warnings = told(read("history", text).warnings)
    assert "guests': 2 of 3. The column Phone could name them" in warnings
    assert "not read: Phone, Notes." in warnings
    named = rows("history", text, mapping={"guest": "Phone"})
    assert [row.shopper for row in named] == ["555-0100", "555-0100", "jo@example.com"]


@pytest.mark.parametrize(
    "text",
    [
        'customer,friends\nida,"jo, kit"\njo,ida\nkit,\n',
        "user,friend\nida,jo;kit\njo,ida\nkit,N/A\n",
        "user,friends\nida,\"['jo', 'kit']\"\njo,['ida']\nkit,[]\n",
        "Name,Friend 1,Friend 2,Friend 3\nida,jo,,kit\njo,ida,,\n",
        "Customer,Friend,Friend\nida,jo,kit\njo,ida,\n",
        ",ida,jo,kit\nida,1,1,1\njo,1,1,0\nkit,0,0,1\n",
        ",IDA,JO,KIT,Total\nida,0,1,1,2\njo,1,0,0,1\nkit,0,0,0,0\nTotal,1,1,1,3\n",
        "Who knows whom\nName;ida;jo;kit\nida;-;x;X\njo;yes;;\nkit;;;\n",
    ],
)
def test_several_friends_on_a_row(text):
    assert rows("friendships", text) == [
        FriendshipRow(*pair) for pair in (("ida", "jo"), ("ida", "kit"), ("jo", "ida"))
    ]
    assert guess_table(text.encode()) == "friendships"


def test_a_matrix_of_counts_gives_strengths_and_a_comma_in_names_parts_nobody():
    assert rows("friendships", ",1,2\n1,0,4\n2,1,0\n") == [("1", "2", 1), ("2", "1", 0.25)]
    assert rows("friendships", 'user,friend\n"Marsh, Ida","Reed, Jo"\n') == [("Marsh, Ida", "Reed, Jo", None)]
    assert [row.friend for row in rows("friendships", "user,friends\n1,22 33\n")] == ["22", "33"]


@pytest.mark.parametrize(
    "text",
    [
        'customer,products\nida,"2 x Oar, Net x1"\njo,Oar (x1)\n',
        'customer,items\nida,"Oar (2), Net (1)"\njo,Oar (1)\n',
        "customer,sku,quantity\nida,Oar|Net,2|1\njo,Oar,1\n",
        'customer,items\nida,"2 × Oar\n1 × Net"\njo,1 × Oar\n',
        "customer,SKU 1,Qty 1,SKU 2,Qty 2\nida,Oar,2,Net,1\njo,Oar,1,,\n",
    ],
)
def test_a_basket_on_one_row(text):
    assert [row[:3] for row in rows("history", text)] == [("ida", "Oar", 2), ("ida", "Net", 1), ("jo", "Oar", 1)]
    assert guess_table(text.encode()) == "history"


def test_a_comma_parts_products_only_with_evidence():
    assert [row.product for row in rows("history", 'user,item\nida,"Oar, ash"\njo,"Oar, elm"\n')] == [
        "Oar, ash",
        "Oar, elm",
    ]
    assert len(rows("history", 'user,item\nida,"Oar, Net"\njo,Oar\nkit,Net\n')) == 4
    assert [row.product for row in rows("history", 'user,items\nida,"Oar (ash, long), 8 x 10 print"\n')] == [
        "Oar (ash, long)",
        "8 x 10 print",
    ]


def test_a_baskets_total_is_no_products_price():
    assert rows("products", 'order id,products,price\n1,"Oar, Net",52\n2,Oar,40\n')[0].price == 40
