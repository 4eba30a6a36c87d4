"""The fields of the clean tables, with the names that their columns go by in other people's files."""

from configurator.tables.fields import Field

_LARGEST_COUNT = 2**31 - 1

_CODE = (
    "product, sku, product id, product code, product sku, variant sku, item sku, stock code, item code, item id, "
    "item number, item no, article id, article number, article no, product number, product no, part number, "
    "artikelnummer, référence, movie id, artist id, book id"
)
_LOOSE_CODE = "code, item, article, asin, ean, gtin, upc, barcode, isbn, movie, artist"
# The columns that the first release took for a product's code. Stores may hold products under those codes.
FORMER_CODE = f"{_CODE}, id, {_LOOSE_CODE}, handle, reference, ref"
SPARE_CODE = "sku, product id, product code, listing id, item id, id, asin, ean, gtin, upc, barcode, handle"
BASKET = "products, items, basket, line items, product names, item names, items ordered, products ordered, purchases"
BASKET_OF_CODES = "skus, product ids, product codes, item ids, product skus"
NAME = (
    "product name, product title, item name, item title, title, post title, item description, bezeichnung, "
    "désignation, nom, nombre"
)
SHOPPER = (
    "shopper, shopper id, customer id, customer number, customer no, customer code, user id, client id, member id, "
    "member number, buyer id, reviewer id, visitor id, household key, customer email, email, email address, "
    "billing email, email billing, buyer email, customer, user, username, client, member, buyer, kundennummer, kunde"
)
_EMAILS = (
    "customer email, email, email address, billing email, email billing, buyer email, contact email, shipping email"
)
SAME_PRICE = "price, regular price, selling price, sales price, retail price, list price, variant price"
_PRICE = (
    "regular price, unit price, price each, price per unit, retail price, list price, selling price, sales price, "
    "item price, product price, variant price, preis, prix, precio, verkaufspreis, prix de vente, precio de venta"
)
ORDER_NUMBER = (
    "order id, order number, order no, amazon order id, invoice, invoice no, invoice number, invoice id, "
    "transaction id, transaction no, receipt, receipt number, bill no, basket id, bestellnummer, increment id"
)
QUANTITY = (
    "quantity, qty, quantity ordered, qty ordered, quantity purchased, item quantity, units, menge, quantité, "
    "net quantity, quantity sold, qty sold, quantities, quantity 1, qty 1, item 1 quantity, item 1 qty"
)
_LINE_TOTAL = "item subtotal, gross sales, line total, sales, line subtotal, item total, row total, line amount"

_SHOPPER_FIELD = Field("shopper", "identifier", SHOPPER, required=True)
_PRODUCT_FIELD = Field("product", "identifier", f"{_CODE}, {_LOOSE_CODE}", required=True)
_UTILITY_FIELD = Field("utility", "number", required=True)

PRODUCTS = (
    Field("product", "identifier", f"{FORMER_CODE}, listing id", required=True),
    Field("name", "text", f"name, {NAME}, item, description"),
    Field(
        "category",
        "text",
        "category, categories, category name, product category, product type, department, type, kategorie, catégorie",
    ),
    Field("price", "number", f"price, {_PRICE}, rrp, msrp, base price", least=0),
    Field(
        "cost",
        "number",
        "cost, unit cost, cost price, cost per item, cost of goods, cogs, purchase price, wholesale price, "
        "einkaufspreis",
        least=0,
    ),
    Field("value", "number", "value, commodity value"),
    Field(
        "stock",
        "number",
        "stock, stock quantity, stock qty, stock level, units in stock, inventory, inventory quantity, on hand, "
        "quantity on hand, qty on hand, quantity in stock, variant inventory qty, quantity, qty, bestand, "
        "current stock, current stock level, stock on hand, available quantity, quantity available, lagerbestand",
    ),
    Field("capacity", "whole", least=0, most=_LARGEST_COUNT, has_unit=False),
    Field("image", "text", "image, image url, image link, image src, picture, photo"),
    Field("family", "text", "family, product family"),
    Field("brand", "text", "brand, brands, brand name, manufacturer, vendor, marke, marque"),
    Field(
        "sale_price",
        "number",
        "sale price, special price, offer price, promo price, discounted price, discount price",
        least=0,
    ),
    Field("url", "link", "url, product url, link, permalink, product link, product page url", dispensable=True),
    Field(
        "sale_from",
        "day",
        "sale from, sale start, sale starts, sale start date, sale price dates from, special from date",
    ),
    Field("sale_to", "day", "sale to, sale end, sale ends, sale end date, sale price dates to, special to date"),
)
SLOTS = (
    Field(
        "slot", "identifier", "slot, slot id, slot name, slot code, position, location, id, name, shelf", required=True
    ),
    Field("weight", "number", "weight, slot weight, significance, importance", least=0),
    Field("aisle", "text", "aisle, zone"),
    Field("x", "number"),
    Field("y", "number"),
    Field("level", "whole", "level, shelf level", least=0, most=1_000, dispensable=True),
    Field("section", "text", "section, bay"),
)
SHOPPERS = (
    Field("shopper", "identifier", f"{SHOPPER}, id", required=True, fallbacks=_EMAILS),
    Field("name", "text", "name, full name, customer name, shopper name, display name, first name"),
)
FRIENDSHIPS = (
    Field(
        "shopper",
        "identifier",
        f"{SHOPPER}, source, from, from node id, truster, trustor, user 1, user a, person, name, your name, respondent",
        required=True,
    ),
    Field(
        "friend",
        "identifier",
        "friend, friend id, friend email, target, to, to node id, trustee, user 2, user b, knows, friends, friend ids, "
        "friend emails, friend list, friend 1, friend id 1, friend email 1, friend name, friend name 1, friend 1 name, "
        "friend 1 email, connections, contacts, follows",
        required=True,
    ),
    Field("strength", "number", "strength, tie strength, weight, trust, closeness", least=0, most=1),
)
PREFERENCES = (
    _SHOPPER_FIELD,
    _PRODUCT_FIELD,
    Field("preference", "number", "preference, utility, score, affinity", required=True, least=0, most=1),
)
RULES = (
    Field("rule", "text", "rule, kind, type, action", required=True),
    Field("product", "identifier", _CODE),
    Field("category"),
    Field("shopper", "identifier", SHOPPER),
    Field("slot", "identifier", "slot, slot id"),
    Field("brand"),
    Field("count", "whole", least=0, most=_LARGEST_COUNT),
    Field("from", "day", "from, first day, start date"),
    Field("to", "day", "to, last day, end date"),
)
GUEST = Field("guest", "identifier", "guest key", dispensable=True)  # names whoever has no shopper; the user chooses it
REFUNDS = (
    Field(
        "refunded",
        "number",
        "qty refunded, quantity refunded, refunded quantity, refunded qty, refund quantity, qty returned, "
        "quantity returned, returned quantity, returned qty",
        dispensable=True,
    ),
    Field("not_sent", "number", "qty canceled, qty cancelled, quantity cancelled, quantity canceled", dispensable=True),
)
HISTORY = (
    Field("shopper", "identifier", f"{SHOPPER}, customer name, buyer user id, contact email", fallbacks=_EMAILS),
    GUEST,
    Field(
        "product",
        "identifier",
        f"{_CODE}, {_LOOSE_CODE}, listing id, {BASKET_OF_CODES}, sku 1, product 1, item 1 sku, product 1 sku",
        fallbacks="sku, product id, listing id, asin",
    ),
    Field("quantity", "number", f"{QUANTITY}, count, plays, play count, weight"),
    Field("rating", "number", "rating, stars, score, review score, movie rating, book rating, overall"),
    Field(
        "date",
        "date",
        "date, order date, invoice date, purchase date, transaction date, sale date, created at, ordered at, "
        "review date, timestamp, event time, datetime, datum",
    ),
    Field("order", "identifier", f"order, {ORDER_NUMBER}"),
    Field("name", "text", f"{NAME}, description, item, {BASKET}, item 1, item 1 name", dispensable=True),
    Field("status", "text", "order status, financial status, status", dispensable=True),
    Field("cancelled", "text", "cancelled, canceled, is cancelled, cancelled at, canceled at", dispensable=True),
    Field(
        "event",
        "text",
        "event type, event, event name, behavior type, interaction type, transaction type, action",
        dispensable=True,
    ),
    Field("price", "number", f"price, {_PRICE}, item cost", dispensable=True),
    Field("total", "number", _LINE_TOTAL, dispensable=True, unless="price", fallbacks=_LINE_TOTAL),
    *REFUNDS,
    Field("brand", "text", "brand, vendor, product vendor, manufacturer", dispensable=True),
    Field("category", "text", "category, product category, category name", dispensable=True),
)
SOCIAL = (_SHOPPER_FIELD, Field("friend", "identifier", required=True), _PRODUCT_FIELD, _UTILITY_FIELD)
GROUP_SOCIAL = (_SHOPPER_FIELD, Field("friends", required=True), _PRODUCT_FIELD, _UTILITY_FIELD)
PLAN = (
    _SHOPPER_FIELD,
    Field("slot", "identifier", required=True),
    _PRODUCT_FIELD,
    Field("view", "whole", least=0),
)
