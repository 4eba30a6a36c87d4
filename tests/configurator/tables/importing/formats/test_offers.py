from datetime import date

import pytest

from configurator.tables.charges import is_charge
from configurator.tables.rows import ProductRow
from tests.configurator.tables.samples import read, rows, told

JUNE = {"sale_from": date(2031, 6, 1), "sale_to": date(2031, 6, 9)}
WOOCOMMERCE = [
    ("ID", "1", "2", "3", "4", "5", "6"),
    ("Type", "variable", "variation", "variation", "simple", "simple", "simple"),
    ("SKU", "OAR", "", "", "", "ROD", "PEG"),
    ("Name", "Oar", "Oar - Ash", "Oar - Elm", "Net", "Rod", "Peg"),
    ("Published", "1", "1", "0", "1", "1", "1"),
    ("Is featured?", *"000000"),
    ("Visibility in catalog", "visible", "visible", "visible", "visible", "hidden", "visible"),
    ("Short description", "Light", "", "", "Fine", "", ""),
    ("Description", "Of wood", "", "", "Of twine", "", ""),
    ("Date sale price starts", "", "2031-06-01 0:00:00", "", "", "", ""),
    ("Date sale price ends", "", "2031-06-09 23:59:59", "", "", "", ""),
    ("Tax status", *["taxable"] * 6),
    ("Tax class", "", "parent", "parent", "", "", ""),
    ("In stock?", "1", "1", "1", "backorder", "1", "0"),
    ("Stock", "", "4", "9", "'-2", "3", ""),
    ("Low stock amount", *[""] * 6),
    ("Backorders allowed?", "0", "0", "0", "notify", "0", "0"),
    ("Sold individually?", *"000000"),
    *[(name, "2", "", "", "1.5", "3", "4") for name in ("Weight (kg)", "Length (cm)", "Width (cm)", "Height (cm)")],
    ("Allow customer reviews?", *"100111"),
    ("Purchase note", *[""] * 6),
    ("Sale price", "", "35", "", "", "", ""),
    ("Regular price", "", "44", "20", "12.5", "30", "2"),
    ("Categories", "Boats", "", "", "Uncategorized", "", "Camp"),
    ("Tags", "wood", "", "", "twine", "long", "small"),
    ("Shipping class", *[""] * 6),
    ("Images", "https://example.com/a", *[""] * 5),
    *[(name, *[""] * 6) for name in ("Download limit", "Download expiry days")],
    ("Parent", "", "OAR", "id:1", "", "", ""),
    *[(name, *[""] * 6) for name in ("Grouped products", "Upsells", "Cross-sells", "External URL", "Button text")],
    ("Position", *"012000"),
]
OFFERED = [
    ProductRow("OAR", "Oar", "Boats", 44, stock=4, image="https://example.com/a", sale_price=35, **JUNE),
    ProductRow("4", "Net", price=12.5),
    ProductRow("ROD", "Rod", price=30, stock=0),
    ProductRow("PEG", "Peg", "Camp", 2, stock=0),
]


def as_text(columns, known):
    """The names that are not `known` are in a language that nobody speaks."""
    header = [name if name in known else f"ж{name[::-1]}" for name, *_ in columns]
    return "\n".join(map(",".join, [header, *list(zip(*columns, strict=True))[1:]]))


@pytest.mark.parametrize("known", [[name for name, *_ in WOOCOMMERCE], ["ID", "SKU", "Stock"], []], ids=len)
@pytest.mark.parametrize("left_out", ["", "Low stock amount"])
def test_woocommerce_offers_are_read_in_any_language(known, left_out):
    assert rows("products", as_text([column for column in WOOCOMMERCE if column[0] != left_out], known)) == OFFERED


def test_a_few_of_woocommerces_columns_are_told_by_their_values():
    wanted = ("ID", "Type", "Name", "Published", "Sale price", "Regular price", "Categories", "Parent")
    reading = read(
        "products", as_text([column for column in WOOCOMMERCE if column[0] in wanted], []).replace("OAR", "1")
    )
    assert reading.rows[0] == ProductRow("1", "Oar", "Boats", 44, sale_price=35)
    assert "жecirp ralugeR as price" in told(reading.warnings)


def test_woocommerce_translations_that_share_a_sku_keep_their_own_variations():
    text = "ID,Type,SKU,Name,Regular price,Parent\n1,variable,A,Oar,,\n2,variation,,,4,A\n3,variable,A,Rame,,\n"
    assert [row[:4] for row in rows("products", text + "4,variation,,,5,A\n")] == [
        ("A", "Oar", "", 4),
        ("3", "Rame", "", 5),
    ]


def test_of_variants_at_one_price_the_lowest_sale_in_force_counts():
    text = "sku,parent,price,sale price,sale to,cost\nA,P,9,3,2001-01-31,1\nB,P,9,7,,2\nC,P,9,,,3\nD,P,10,2,,4\n"
    assert rows("products", text) == [ProductRow("P", price=9, cost=2, sale_price=7)]


def test_shopify_offers():
    text = (
        "Handle,Title,Vendor,Variant Inventory Tracker,Variant Inventory Qty,Variant Inventory Policy,Variant Price,"
        "Variant Compare At Price,Gift Card,Status\noar,Oar,Tern,shopify,-3,continue,40,60,false,active\n"
        "net,Net,,shopify,5,deny,12,,false,unlisted\ntreat,A treat,,,,deny,25,,true,active\n"
    )
    oar, net, treat = rows("products", text)
    assert (oar, net.stock, treat.stock) == (ProductRow("oar", "Oar", price=40, brand="Tern"), 0, 0)


def test_magento_offers():
    text = (
        "sku,product_type,product_online,visibility,price,special_price,special_price_from_date,special_price_to_date,"
        "qty,allow_backorders,use_config_backorders,additional_attributes,configurable_variations\n"
        "A,simple,1,Not Visible Individually,44,35,6/1/31,6/9/31,0,1,0,,\nB,simple,2,,20,,,,9,0,1,,\n"
        "OAR,configurable,1,Catalog,,,,,0,0,1,manufacturer=Tern,sku=A|sku=B\n"
        "PIN,simple,1,Not Visible Individually,1,,,,9,0,1,,\nKIT,bundle,1,Catalog,50,80,,,0,0,1,,\n"
    )
    assert rows("products", text) == [
        ProductRow("OAR", price=44, brand="Tern", sale_price=35, **JUNE),
        ProductRow("PIN", price=1, stock=0),
        ProductRow("KIT", price=50, sale_price=40),
    ]


def test_google_offers():
    text = (
        "id,title,link,price,sale_price,sale_price_effective_date,availability,quantity,brand\n"
        "A,Oar,https://example.com/a,44 EUR,35 EUR,2031-06-01T00:00+0100/2031-06-09T23:59+0100,backorder,0,Tern\n"
    )
    assert rows("products", text) == [
        ProductRow("A", "Oar", price=44, brand="Tern", sale_price=35, url="https://example.com/a", **JUNE)
    ]


def test_a_vendors_name_before_a_dash_is_no_product():
    names = ("Tern - Oar", "Tern - Net", "Tern - Rod - Long", "Peg - Red", "Peg - Blue")
    found = rows("products", "Name,Lineitem name,Vendor\n" + "".join(f"#1,{name},Tern\n" for name in names))
    assert [row.product for row in found] == ["Tern - Oar", "Tern - Net", "Tern - Rod", "Peg"]
    assert {row.brand for row in found} == {"Tern"}


@pytest.mark.parametrize(
    "name",
    [
        *("POSTAGE", "Next Day Carriage", "Bank charges", "Manual", "Discount 10%", "Marketplace fee", "Versandkosten"),
        *("Gift Card - $25", "Tern e-gift card", "Shop gift voucher £20.00", "Fabric sample", "Shipping to Norway"),
    ],
)
def test_a_charge_is_known_by_its_name(name):
    assert is_charge(name)


@pytest.mark.parametrize(
    "name",
    ["Carriage clock", "Baby carriage", "Gift card holder", "Manual grinder", "Coffee", "Delivery van", "Express", "7"],
)
def test_merchandise_is_no_charge(name):
    assert not is_charge(name)


def test_a_charge_gets_no_stock_except_in_our_own_export():
    reading = read("products", "sku,name,price,stock\nP,Postage,4,9\nA,Oar,40,9\n")
    assert ([row.stock for row in reading.rows], reading.charges) == ([0, 9], {"P": 9})
    assert read("history", "order,sku,description\n1,P,Postage\n").products[0].stock == 0
    assert rows("products", "product,name,category,price,cost,value,stock,capacity,image\nP,Postage,,,,,9,,\n")[0].stock
