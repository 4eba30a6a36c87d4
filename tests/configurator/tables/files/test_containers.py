import gzip
import io
import zipfile
from pathlib import Path

import pytest

from configurator.tables.rows import ProductRow
from tests.configurator.tables.samples import read, rows, told, zipped

PRODUCTS = [ProductRow("007", "Crème dish", price=7.95), ProductRow("42", "Oak tray", price=12)]
RSS = """<?xml version="1.0" encoding="{}"?>
<rss xmlns:g="http://base.google.com/ns/1.0"><channel><title>Shop</title>
<item><g:id>007</g:id><title><![CDATA[Crème dish]]></title><g:shipping><g:price>3 EUR</g:price></g:shipping>
<g:price>7.95 EUR</g:price></item>
<item><title>Tray</title><g:title>Oak tray</g:title><g:id>42</g:id><g:price>12 EUR</g:price></item>
</channel></rss>"""


@pytest.mark.parametrize("name", ["products.xls", "products.ods"])
def test_other_workbooks_are_read(name):
    content = gzip.decompress(Path(__file__).with_name(f"{name}.gz").read_bytes())
    assert rows("products", content) == rows("products", zipped({name: content})) == PRODUCTS
    assert not read("products", content[: len(content) // 2]).ok


def test_a_small_ods_that_repeats_a_cell_without_end_is_refused():
    with zipfile.ZipFile(io.BytesIO(gzip.decompress(Path(__file__).with_name("products.ods.gz").read_bytes()))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    parts["content.xml"] = parts["content.xml"].replace(
        b"</table:table>",
        b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell table:number-columns-repeated="90" '
        b'office:value-type="float" office:value="1"/></table:table-row></table:table>',
    )
    assert "over 20,000,000 cells" in told(read("products", zipped(parts)).errors)


@pytest.mark.parametrize("encoding", ["utf-8", "iso-8859-1", "utf-16"])
def test_a_feed_gives_each_items_own_elements(encoding):
    assert rows("products", RSS.format(encoding).encode(encoding)) == PRODUCTS


def test_a_feed_may_be_atom():
    text = """\n<?xml version="1.0"?><feed xmlns="http://www.w3.org/2005/Atom" xmlns:g="http://base.google.com/ns/1.0">
    <entry><id>tag:1</id><g:id>A</g:id><title>Oar</title><link href="https://example.com/a"/></entry></feed>"""
    assert rows("products", text) == [ProductRow("A", "Oar", url="https://example.com/a")]


def test_a_feeds_entities_are_never_expanded(tmp_path):
    (secret := tmp_path / "secret").write_text("hush")
    for declared in ('"hush"', f'SYSTEM "{secret.as_uri()}"'):
        text = RSS.format("utf-8").replace("<rss", f"<!DOCTYPE rss [<!ENTITY x {declared}>]><rss").replace("Oak", "&x;")
        assert "declares entities" in told(read("products", text).errors)


def test_a_feed_that_is_cut_short_is_refused():
    assert "XML cannot be read" in told(read("products", RSS.format("utf-8")[:-9]).errors)
