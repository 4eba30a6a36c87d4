import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from configurator.tables.files.quoting import Splitter
from tests.configurator.tables.samples import read, rows, told


@pytest.mark.parametrize(
    ("lines", "names"),
    [
        ('A,"Oar, 6\\" blade",1\nB,Net,2\n', ['Oar, 6" blade', "Net"]),
        ('A,"Oar 6\\", ash",1\nB,Net,2\n', ['Oar 6", ash', "Net"]),
        ('A,"Oar 6\\"",1\nB,"Net",2\n', ['Oar 6"', "Net"]),
        ('A,"The \\"Tern\\"\noar",1\nB,Net,2\n', ['The "Tern"\noar', "Net"]),
        ('A,"Oar\\",1\nB,Net,2\n', ["Oar\\", "Net"]),
        ('A,"Oar,1\nB,Net,2\n', ['"Oar', "Net"]),
        ('A,"Oar,1\nB,Net,2\nC,Rod 9",3\n', ['"Oar', "Net", 'Rod 9"']),
        ('A,"Oar,1\nB,"Net, fine",2\n', ['"Oar', "Net, fine"]),
        ('A,"Tern" oar,1\nB,Net,2', ['"Tern" oar', "Net"]),
        ('A,"Oar, 6" blade",1\n', ['Oar, 6" blade']),
        ('"A,""Oar, ash"",1"\nB,Net,2\n', ["Oar, ash", "Net"]),
        ('A,"Oar, ash\nlong, light",1\n', ["Oar, ash\nlong, light"]),
    ],
)
@pytest.mark.parametrize("before", [0, 498], ids=["at the top", "across chunks"])
def test_stray_quotation_marks_cost_no_row(lines, names, before):
    filler = "".join(f"F{number},Float,1\n" for number in range(before))
    assert [row.name for row in rows("products", f"sku,name,price\n{filler}{lines}")][before:] == names


def test_a_swallowing_mark_in_a_tab_file_is_told():
    reading = read("products", 'sku\tname\tprice\nA\t"Oar\t1\nB\tNet\nC\tRod 9"\t3\n')
    assert [row.product for row in reading.rows] == ["A", "B", "C"]
    assert "row 2: Rows such as this have stray quotation marks" in told(reading.warnings)


@pytest.mark.parametrize("last", ['B,2,"A long descr', 'B,"A long\ndescr'])
def test_a_file_that_ends_inside_a_value_is_refused(last):
    assert [fault.row for fault in read("products", f"sku,price,name\nA,1,Oar\n{last}").errors] == [3]


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(
    st.lists(st.lists(st.sampled_from(["a", '"', "\\", ", ", "\n"])).map("".join), min_size=1), st.sampled_from(",;\t")
)
def test_sound_csv_is_never_mended(texts, separator):
    table = [[f"A{number}", text, "1", "x"] for number, text in enumerate(texts)]
    file = io.StringIO(newline="")
    csv.writer(file, delimiter=separator).writerows(table)
    file.seek(0)
    assert [row for chunk in Splitter(separator, False, 4).chunks(file) for row in chunk] == table
