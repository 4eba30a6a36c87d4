"""The limits of docs/files.md, at their real values."""

import io
import zipfile

import pytest

from configurator.services.errors import Refused
from configurator.services.imports import require_size
from configurator.tables.importing.reading import read_table

HEADER = b"product,price\n"


def errors(source):
    return " ".join(map(str, read_table("products", source).errors))


def test_a_file_holds_1_000_megabytes(tmp_path):
    require_size(1_000_000_000)
    with pytest.raises(Refused, match="1,000 MB"):
        require_size(1_000_000_001)
    with (tmp_path / "sparse.csv").open("wb") as file:
        file.truncate(1_000_000_001)
    assert "1,000 MB" in errors(tmp_path / "sparse.csv")


def test_a_file_unpacks_to_2_000_megabytes():
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("products.csv", HEADER)
        archive.getinfo("products.csv").file_size = 2_000_000_001
    assert "2,000 MB" in errors(packed.getvalue())


def test_a_table_holds_five_million_rows():
    assert "5,000,000 rows" in errors(HEADER + b"p,1\n" * 5_000_001)


def test_a_line_holds_ten_megabytes():
    def with_line_of(size):
        return b"product,price,notes\n" + b"p,1,".ljust(size - 1, b"x") + b"\n"

    assert errors(with_line_of(10_000_000)) == ""
    assert "a line is over" in errors(with_line_of(12_000_000))  # lines are measured in blocks


def test_an_identifier_holds_255_characters():
    assert errors(HEADER + b"p" * 255 + b",1\n") == ""
    assert "255" in errors(HEADER + b"p" * 256 + b",1\n")
