"""A small made-up export of each declared format, and what it means."""

from datetime import date

from configurator.tables.rows import HistoryRow, ProductRow

WIX = """handleId,fieldType,name,productImageUrl,collection,sku,price,surcharge,visible,discountMode,discountValue,\
inventory,cost,productOptionDescription1,brand
p_oar,Product,Oar,a1~mv2.jpg;b2~mv2.jpg,Boats;Sale,,40.0,,true,PERCENT,10.0,InStock,,Ash;Oak;Elm;Fir,Tern
p_oar,Variant,,,,,,5.0,true,,,3,20,Ash,
p_oar,Variant,,,,,,5.0,true,,,3,20,Oak,
p_oar,Variant,,,,OAR-E,,-9.0,false,,,7,,Elm,
p_oar,Variant,,,,OAR-F,,8.0,true,,,OutOfStock,,Fir,
p_net,Product,Net,,,NET,12.5,,true,AMOUNT,2.5,InStock,,,
p_rod,Product,Rod,,,ROD,30,,false,PERCENT,0.0,6,,,
"""
NEWER_WIX = """handle,fieldType,name,visible,categorySlugs,media,price,strikethroughPrice,inventory,sku,\
productOptionChoices1
oar,PRODUCT,Oar,TRUE,boats;sale,,,,,,Ash;Oak
oar,VARIANT,,TRUE,,,44,50,2,OAR-A,Ash
oar,VARIANT,,TRUE,,,41,,OUT_OF_STOCK,OAR-O,Oak
oar,MEDIA,,,,https://example.com/oar.jpg,,,,,
"""
SQUARESPACE = """Product ID [Non Editable],Variant ID [Non Editable],Product Type [Non Editable],Product URL,Title,SKU,\
Price,Sale Price,On Sale,Stock,Categories,Visible,Hosted Image URLs
a1,v1,PHYSICAL,oar,Oar,SQ1,44.00,30.00,No,2,"/sale, /small-boats/oars",Yes,https://example.com/a https://example.com/b
,v2,,,,SQ2,41.00,35.00,Yes,3,,,
a2,v3,PHYSICAL,net,Net,,12.50,0.00,No,Unlimited,,Yes,
a3,v4,PHYSICAL,rod,Rod,SQ4,30.00,0.00,No,6,,No,
"""
BIGCOMMERCE = """Item Type,Product ID,Product Name,Product Code/SKU,Brand Name,Price,Cost Price,Retail Price,\
Sale Price,Allow Purchases?,Product Visible?,Track Inventory,Current Stock Level,Category,Product URL
Product,7,Oar,OAR,Tern,40.00,20.00,60.00,0.00,Y,Y,by option,0,Sale;Boats/Oars,/oar/
  SKU,81,[RB]Wood=Ash,OAR-A,,,0.00,,,,,,2,,
  SKU,82,[RB]Wood=Oak,OAR-O,,,0.00,,,,,,3,,
  Rule,5,,OAR-A,,[ADD]10%,,,,Y,Y,,,,
  Rule,6,,OAR-O,,[FIXED]47.00,,,,Y,Y,,,,
Product,8,Net,,,12.50,0.00,0.00,10.00,Y,Y,none,0,,/net/
Product,9,Rod,ROD,,30.00,0.00,0.00,0.00,Y,N,by product,6,,/rod/
"""
MODERN_BIGCOMMERCE = """Item,ID,Name,Type,SKU,Inventory Tracking,Current Stock,Price,Sale Price,Categories,Is Visible,\
Internal Image URL (Export)
Product,7,Oar,physical,OAR,product,9,40,0,23;24,TRUE,
Variant,81,,,OAR-A,,0,38,,,,
Variant,82,,,OAR-O,,0,,,,,
Image,300,,,,,,,,,,https://example.com/oar.jpg
"""
PRESTASHOP = """Product ID,Active (0/1),Name *,"Categories (x,y,z...)",Price tax excluded,Wholesale price,\
Discount percent,Discount from (yyyy-mm-dd),Discount to (yyyy-mm-dd),Reference #,Manufacturer,Quantity,Visibility,\
Unit price,Out of stock action
1,1,Oar,"Home,Boats",40,20,25,2031-05-01,2031-05-31,OAR,Tern,4,both,,2
2,1,Net,3,12.5,0,,0000-00-00,0000-00-00,,,0,both,99,1
3,1,Rod,,30,,,,,ROD,,6,none,,0
"""
PRESTASHOP_LIST = """Product ID,Image,Name,Reference,Category,Price (tax excl.),Price (tax incl.),Quantity,Status
1,,Oar,OAR,Boats,40.000000,48,4,1
2,,Rod,,Boats,30.000000,36,6,0
"""
ETSY = """TITLE,PRICE,CURRENCY_CODE,QUANTITY,MATERIALS,IMAGE1,SKU
Oar &amp; lock,40.00,GBP,4,ash,https://example.com/oar.jpg,"OAR-A,OAR-O"
Net,12.50,GBP,9,,,
Rod,30.00,GBP,6,,,ROD
"""
ODOO = """ID,Name,Internal Reference,Variant Values,Product Type,Product Category,Sales Price,Cost,Quantity On Hand,\
Can be Sold,Tags
x_1,Oar,OAR-A,Wood: Ash,Storable Product,All / Boats / Oars,44,20,2,True,new
,,,,,,,,,,wood
x_2,Oar,OAR-O,Wood: Oak,Storable Product,All / Boats / Oars,41,19,3,True,
x_3,Net,,,Consumable,All,12.5,0,0,True,
x_4,Rod,ROD,,Storable Product,All,30,0,6,False,
"""
ETSY_ORDERS = """Sale Date,Item Name,Buyer,Quantity,Price,Item Total,Transaction ID,Listing ID,Order ID,SKU
03/04/24,Oar,Ida Marsh (idam),2,40.00,80.00,901,5001,71,OAR
03/05/24,Net,,1,12.50,12.50,902,5002,72,
"""
AMAZON = """amazon-order-id,purchase-date,order-status,product-name,sku,item-status,quantity,item-price,buyer-email
1-1,2024-03-04,Shipped,Oar,OAR,Shipped,2,80.00,ida@example.com
1-1,2024-03-04,Shipped,Rod,ROD,Cancelled,0,,ida@example.com
1-2,2024-03-05,Cancelled,Net,NET,Cancelled,1,12.50,jo@example.com
"""
MAGENTO_ORDERS = """increment_id,customer_email,parent_item_id,product_type,sku,name,qty_ordered,qty_refunded,\
qty_canceled,row_total
071,ida@example.com,NULL,configurable,OAR-A,Oar,4.0000,1.0000,1.0000,160.0000
071,ida@example.com,11,simple,OAR-A,Oar-Ash,4.0000,0.0000,0.0000,0.0000
"""

_ROD = ProductRow("ROD", "Rod", price=30, stock=0)
_MAY = {"sale_from": date(2031, 5, 1), "sale_to": date(2031, 5, 31)}
_PICTURE = "https://example.com/oar.jpg"
_WIX_PICTURE = "https://static.wixstatic.com/media/a1~mv2.jpg"
CATALOGS = {
    WIX: [
        ProductRow("p_oar", "Oar", "Boats", 45, 20, stock=6, image=_WIX_PICTURE, brand="Tern", sale_price=40.5),
        ProductRow("NET", "Net", price=12.5, sale_price=10),
        _ROD,
    ],
    NEWER_WIX: [ProductRow("oar", "Oar", "boats", 41, stock=2, image=_PICTURE)],
    SQUARESPACE: [
        ProductRow("SQ1", "Oar", "Small boats > Oars", 41, stock=5, image="https://example.com/a", sale_price=35),
        ProductRow("a2", "Net", price=12.5),
        _ROD._replace(product="SQ4"),
    ],
    BIGCOMMERCE: [
        ProductRow("OAR", "Oar", "Boats > Oars", 44, 20, stock=5, brand="Tern"),
        ProductRow("8", "Net", price=12.5, sale_price=10),
        _ROD,
    ],
    MODERN_BIGCOMMERCE: [ProductRow("OAR", "Oar", price=38, stock=9, image=_PICTURE)],
    PRESTASHOP: [
        ProductRow("OAR", "Oar", "Boats", 40, 20, stock=4, brand="Tern", sale_price=30, **_MAY),
        ProductRow("2", "Net", price=12.5),
        _ROD,
    ],
    PRESTASHOP_LIST: [ProductRow("OAR", "Oar", "Boats", 40, stock=4), ProductRow("2", "Rod", "Boats", 30, stock=0)],
    ETSY: [
        ProductRow("OAR-A", "Oar & lock", price=40, stock=4, image=_PICTURE),
        ProductRow("Net", "Net", price=12.5, stock=9),
        _ROD._replace(stock=6),
    ],
    ODOO: [ProductRow("OAR-A", "Oar", "Boats > Oars", 41, 19, stock=5), ProductRow("x_3", "Net", price=12.5), _ROD],
    ETSY_ORDERS: [ProductRow("OAR", "Oar", price=40), ProductRow("5002", "Net", price=12.5)],
    AMAZON: [ProductRow("OAR", "Oar", price=40)],
    MAGENTO_ORDERS: [ProductRow("OAR-A", "Oar", price=40)],
}
HISTORIES = {
    ETSY_ORDERS: [
        HistoryRow("Ida Marsh (idam)", "OAR", 2, None, "2024-03-04", "71"),
        HistoryRow("", "5002", 1, None, "2024-03-05", "72"),
    ],
    AMAZON: [HistoryRow("ida@example.com", "OAR", 2, None, "2024-03-04", "1-1")],
    MAGENTO_ORDERS: [HistoryRow("ida@example.com", "OAR-A", 2, order="071")],
}
