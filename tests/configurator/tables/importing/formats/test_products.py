import pytest

from configurator.tables.rows import ProductRow
from configurator.tables.variants import Variant
from tests.configurator.tables.samples import places, read, rows, told

SHOPIFY_HEADERS = [
    "Handle,Title,Type,Option1 Value,Variant SKU,Variant Inventory Tracker,Variant Inventory Qty,Variant Price,"
    "Cost per item,Image Src,Status",
    "URL handle,Title,Type,Option1 value,SKU,Inventory tracker,Inventory quantity,Price,Cost per item,"
    "Product image URL,Status",
]
SHOPIFY = """
tee,Tee,Tops,L,'0012,shopify,3,22,9,tee.jpg,active
tee,,,S,5.01E+12,shopify,4,18,7,,
tee,,,XS,T-XS,shopify,-2,19,8,,
tee,,,,,,,,,back.jpg,
mug,Mug,Home,Default Title,,,0,6,,,active
cap,Cap,Hats,Default Title,C1,shopify,9,12,,,draft
"""
WOOCOMMERCE = """ID,Type,SKU,Name,Published,In stock?,Stock,Regular price,Sale price,Categories,Images,Parent
11,variation,,Tee - S,1,1,parent,18,9,,,id:10
10,variable,,Tee,1,1,5,,,"Sale, Clothes > Tops","a.jpg, b.jpg",
12,variation,T-L,Tee - L,1,1,2,22,,,,id:10
13,variation,CAP-S,Cap - S,1,1,,8,,,,CAP
14,"simple, virtual",SONG,Song,1,1,,2,,Rock &amp; Roll,,
15,simple,JUG,Jug,1,0,,7,,,,
16,simple,PAN,Pan,'-1,1,4,9,,,,
17,grouped,SET,Set,1,1,,,,,,
"""
MAGENTO = """sku,store_view_code,product_type,name,categories,product_online,price,qty,manage_stock,\
use_config_manage_stock,additional_attributes,configurable_variations
T-S,,simple,Tee-S,,1,18,4,1,1,"size=S,cost=7.5",
T-S,de,simple,Hemd-S,,1,5,,,,,
TEE,,configurable,Tee,"Root,Root/Men/Tops",1,,0,1,1,,"sku=T-S,size=S|sku=T-L,size=L|sku=T-XL,size=XL"
T-L,,simple,Tee-L,,1,22,3,0,1,,
PDF,,downloadable,Guide,,1,3,0,0,0,,
OLD,,simple,Old,,2,4,50,1,1,,
KIT,,bundle,Kit,,1,30,0,1,1,,
"""
GOOGLE = """id\ttitle\tprice\tsale_price\tavailability\titem_group_id\tcost_of_goods_sold\tproduct_type
T-L\tTee L\t22.00 USD\t9.00 USD\tout_of_stock\tTEE\t9.00 USD\tTops
T-S\tTee S\t15.00 USD\t\tin stock\tTEE\t7.00 USD\tTops
JUG\tJug\t7.00 USD\t\tout of stock\t\t\t
"""


@pytest.mark.parametrize("header", SHOPIFY_HEADERS, ids=["older", "newer"])
def test_shopify_variants_fold_into_their_handle(header):
    reading = read("products", header + SHOPIFY)
    assert reading.format == "Shopify products"
    assert reading.rows == [
        ProductRow("tee", "Tee", "Tops", price=18, cost=7, stock=7, image="tee.jpg"),
        ProductRow("mug", "Mug", "Home", price=6, stock=None),
        ProductRow("cap", "Cap", "Hats", price=12, stock=0),
    ]
    assert reading.variants["tee"] == (Variant("0012", "Tee - L"), Variant("", "Tee - S"), Variant("T-XS", "Tee - XS"))
    assert reading.variants["mug"] == (Variant("", "Mug"),)
    assert "damaged" in told(reading.warnings)


def test_woocommerce_variations_find_a_parent_by_id_even_below_them():
    reading = read("products", WOOCOMMERCE)
    assert reading.rows == [
        ProductRow("10", "Tee", "Clothes > Tops", price=18, stock=7, image="a.jpg", sale_price=9),
        ProductRow("SONG", "Song", "Rock & Roll", price=2),
        ProductRow("JUG", "Jug", price=7, stock=0),
        ProductRow("PAN", "Pan", price=9, stock=0),
        ProductRow("SET", "Set", stock=0),
    ]
    assert reading.variants["10"] == (Variant("", "Tee - S"), Variant("T-L", "Tee - L"))
    assert reading.variants["SET"] == ()


def test_an_export_pasted_twice_does_not_double_its_stock():
    assert rows("products", WOOCOMMERCE + WOOCOMMERCE) == rows("products", WOOCOMMERCE)


def test_a_variation_without_its_parent_is_skipped_and_named():
    reading = read("products", WOOCOMMERCE)
    assert (reading.ok, places(reading.skipped)) == (True, [(5, "Parent", "CAP")])
    assert "CAP-S" in told(reading.skipped)


def test_magento_children_fold_and_store_views_are_left_out():
    reading = read("products", MAGENTO)
    assert reading.rows == [
        ProductRow("TEE", "Tee", "Men > Tops", price=18, cost=7.5, stock=7),
        ProductRow("PDF", "Guide", price=3),
        ProductRow("OLD", "Old", price=4, stock=0),
        ProductRow("KIT", "Kit", price=30),
    ]
    assert reading.variants["TEE"] == (Variant("T-S", "Tee-S"), Variant("T-L", "Tee-L"))
    assert "not in the file: T-XL" in told(reading.warnings)


def test_a_google_feed_folds_by_item_group():
    assert rows("products", GOOGLE) == [
        ProductRow("TEE", "Tee L", "Tops", price=15, cost=7),
        ProductRow("JUG", "Jug", price=7, stock=0),
    ]


def test_a_plain_list_folds_by_its_column_of_parents():
    reading = read("products", "sku,parent sku,price,stock\nT-S,TEE,18,1\nTEE,,,\nT-L,TEE,22,2\nC-S,CAP,8,1\n")
    assert reading.rows == [ProductRow("TEE", price=18, stock=3)]
    assert places(reading.skipped) == [(5, "parent sku", "CAP")]


def test_an_unpriced_product_is_out_of_stock_only_among_priced_ones():
    assert read("products", "sku,price,stock\nA1,5,1\nA2,,3\n").stated_stock == {"A2": 3}
    assert [row.stock for row in rows("products", "sku,price\nA1,5\nA2,\n")] == [None, 0]
    assert [row.stock for row in rows("products", "sku,price\nA1,\nA2,\n")] == [None, None]


def test_a_sort_order_does_not_make_a_catalog_an_order_export():
    assert rows("products", "sku,cost,quantity,order\nA1,2,5,1\n") == [ProductRow("A1", cost=2, stock=5)]


def test_shopify_says_when_tracked_stock_has_no_counts():
    reading = read("products", "Handle,Title,Variant Inventory Tracker,Variant Price\njug,Jug,shopify,7\n")
    assert reading.rows == [ProductRow("jug", "Jug", price=7)]
    assert "no stock counts" in told(reading.warnings)


@pytest.mark.parametrize(
    "header",
    [
        "Tipo,SKU,Nome,Magazzino,Prezzo di listino,Genitore",
        "Type,Artikelnummer,Naam,Voorraad,Reguliere prijs,Hoofd",
        "Tipo,SKU,Nome,Estoque,Preço,Ascendente",
    ],
)
def test_woocommerce_folds_variations_in_the_shops_language(header):
    content = f'{header}\nvariable,T,Tee,,,\nvariation,,Tee - S,3,"22,5",T\n'
    assert rows("products", content) == [ProductRow("T", "Tee", price=22.5, stock=3)]


def test_magento_1_rows_without_a_sku_add_to_the_product_above():
    reading = read(
        "products",
        "sku,_store,_attribute_set,_type,_category,name,price,status,qty,_super_products_sku,_media_image\n"
        "T-S,,Default,simple,,Tee S,18,1,2,,\n"
        ",french,,,,Maillot,1,,,,\n"
        "T-L,,Default,simple,,Tee L,22,1,5,,\n"
        "T,,Default,configurable,Men,Tee,20,1,0,T-S,\n"
        ',,,,"Men/Tees, Polos",,,,,T-L,\n'
        ",,,,,,,,,,a.jpg\n"
        ",,,,,,,,,,b.jpg\n",
    )
    assert reading.rows == [ProductRow("T", "Tee", "Men > Tees, Polos", 18, stock=7)]
    assert not reading.errors
    assert not reading.skipped


def test_a_magento_1_product_needs_its_sku():
    content = "sku,_attribute_set,_type,name\nA1,Default,simple,Jug\n,Default,simple,Mug\n"
    assert places(read("products", content).errors) == [(3, "sku", "")]


def test_magento_1_dataflow_keeps_the_admin_row_and_knows_a_disabled_product():
    content = (
        "store,attribute_set,type,sku,name,price,status,qty,image\n"
        "french,Default,simple,A1,Pichet,9,Enabled,4,\n"
        "admin,Default,simple,A1,Jug,7,Disabled,4,no_selection\n"
    )
    assert rows("products", content) == [ProductRow("A1", "Jug", price=7, stock=0)]


def test_a_list_with_an_availability_is_not_thereby_a_google_feed():
    assert rows("products", "ID,Name,Unit Price,Availability\n1,Jug,7,yes\n") == [ProductRow("1", "Jug", price=7)]


def test_a_list_with_simple_types_is_not_thereby_woocommerce():
    assert read("products", "ID,Kind,Name,Price\n1,simple,Jug,7\n").format == "Product list"


def test_a_magento_variant_may_name_its_parent():
    content = "sku,group,attribute_set_code,product_type,price\nT-S,T,Default,simple,18\nT,,Default,configurable,20\n"
    assert rows("products", content) == [ProductRow("T", price=18)]


def test_a_google_feed_without_titles_still_folds_its_groups():
    assert rows("products", "id,item_group_id,price\nS,T,9 USD\nL,T,7 USD\n") == [ProductRow("T", price=7)]
