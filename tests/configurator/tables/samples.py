"""Small files, made on the spot."""

import io
import zipfile

from openpyxl import Workbook

from configurator.tables.importing.reading import read_table
from configurator.tables.options import ReadOptions

PROBLEM = {
    "products.csv": "product,category,price,cost,stock\n007,tea,10,4,\n7,tea,20,,5\npot,ware,8,4,\n",
    "slots.csv": "slot,weight\ndoor,\nmiddle,9\n",
    "shoppers.csv": "shopper\nann\nbob\ncy\n",
    "friendships.csv": "shopper,friend,strength\nann,bob,0.5\nann,cy,\n",
    "preferences.csv": "shopper,product,preference\nann,007,0.125\nbob,7,1\ncy,pot,0.5\n",
    "social.csv": "shopper,friend,product,utility\nann,bob,7,0.3\n",
    "group_social.csv": "shopper,friends,product,utility\nann,cy|bob,pot,0.9\n",
    "rules.csv": "rule,product,category,shopper,slot\npin,pot,,cy,door\n",
    "settings.json": '{"social_weight": 0.4, "max_subgroup_size": 2}',
}


def read(table, content, **options):
    return read_table(
        table, content.encode() if isinstance(content, str) else content, "shop.csv", ReadOptions(**options)
    )


def rows(table, content, **options):
    reading = read(table, content, **options)
    assert reading.errors.lines() == []
    return list(reading.rows)


def places(faults):
    return [(fault.row, fault.column, fault.value) for fault in faults]


def told(faults):
    return "\n".join(faults.lines())


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(formats=None, **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
        for cell, number_format in (formats or {}).items():
            sheet[cell].number_format = number_format
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def folder_of(path, files):
    path.mkdir(exist_ok=True)
    for name, content in files.items():
        (path / name).write_text(content, encoding="utf-8")
    return path
