import pytest

from configurator.models import Rule
from configurator.services.data import exports
from configurator.tables.importing.reading import TABLES
from configurator.tables.rows import columns_of
from configurator.tables.writing import csv_bytes, shielded
from tests.uploads import counts, imported

FILES = {
    "products": 'sku,name,category,price,stock\n007,"=SUM(A1), ""big""",Kitchen,0.1,\nMUG,Crème,-x,1234.567,3\n',
    "slots": "slot,weight,aisle,x,level\nz,2.5,A,1,2\na,1,,,\n",
    "shoppers": "shopper,name\n@ann,+Ann\nbob,\n",
    "friendships": "shopper,friend,strength\n@ann,bob,0.125\nbob,@ann,\n",
    "preferences": "shopper,product,preference\n@ann,007,0.3333333333333333\nbob,MUG,0\n",
    "rules": "rule,product,category,shopper,slot\npin,007,,bob,z\nhide,,Kitchen,@ann,\n",
    "history": "order,customer,sku,quantity,rating,date\n1,bob,007,2.5,,2024-03-01\n1,bob,007,-1,,\n2,,MUG,,4,\n",
}


def exported(store, table):
    return b"".join(exports.table_csv(store, table))


def test_every_table_imports_again_unchanged_and_rebuilds_another_store(store, other_store):
    assert set(FILES) == set(TABLES)
    for table, text in FILES.items():
        imported(store, text, table=table)

    for table, text in FILES.items():
        again = imported(store, exported(store, table))
        imported(other_store, exported(store, table))

        assert (again.table, counts(again)) == (table, (0, 0, text.count("\n") - 1, 0))
        assert exported(other_store, table) == exported(store, table)


def test_odd_identifiers_import_again_unchanged(store, other_store):
    codes = ["@bob", "-5", "007", "7", " 7", "7 ", "' 7'", "'x", "'007", "'=1", " =1", "1E+12", "NULL", "guest", "sum"]
    catalog, layout = store.catalogs.create(name="Main"), store.layouts.create(name="Floor")
    for position, code in enumerate(codes):
        product, shopper = catalog.products.create(code=code, name=code), store.shoppers.create(code=code)
        slot = layout.slots.create(code=code, position=position)
        Rule.objects.create(catalog=catalog, kind="pin", product=product, shopper=shopper, slot=slot)
    for table, line in {
        "friendships": lambda code: (code, "@bob" if code == "7" else "7", None),
        "preferences": lambda code: (code, code, 0.5),
        "history": lambda code: (code, code, 1, None, "", code),
    }.items():
        imported(store, csv_bytes(columns_of(TABLES[table]), map(shielded, map(line, reversed(codes)))))

    for table in FILES:
        assert counts(imported(store, exported(store, table))) == (0, 0, len(codes), 0)
        imported(other_store, exported(store, table))
        assert sorted(exported(other_store, table).splitlines()) == sorted(exported(store, table).splitlines())
    assert set(other_store.shoppers.values_list("code", flat=True)) == set(codes)


def test_an_unpriced_product_keeps_its_stock_through_an_export(store, group):
    group.catalog.products.filter(code="p0").update(price=None, stock=5)

    assert counts(imported(store, exported(store, "products"))) == (0, 0, 8, 0)


def test_no_text_becomes_a_formula(store):
    imported(store, FILES["products"])

    assert b"'=SUM" in exported(store, "products")


@pytest.mark.parametrize("table", TABLES)
def test_an_empty_store_exports_the_header(store, table):
    assert exported(store, table).decode("utf-8-sig").strip() == ",".join(columns_of(TABLES[table]))
