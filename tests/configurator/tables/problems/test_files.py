import gzip
import time
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

import pytest

from configurator.tables.faults import MOST_FAULTS, BadFile
from configurator.tables.problems.files import plan_csv, problem_zip, read_plan, read_problem, write_problem
from configurator.tables.rows import PlanRow, ShopperRow
from solvers import score
from tests.configurator.tables.samples import PROBLEM, folder_of, zipped


def contents(tables):
    return {name: getattr(tables, name) for name in tables.__dataclass_fields__} | {
        "preferences": tables.preferences.toarray().tolist()
    }


def faults_of(changes):
    with pytest.raises(BadFile) as caught:
        read_problem(zipped({name: text for name, text in (PROBLEM | changes).items() if text is not None}))
    return [(fault.file, fault.row, fault.column, fault.value) for fault in caught.value.faults]


def test_a_folder_means_what_its_tables_say(tmp_path):
    tables, notices = read_problem(folder_of(tmp_path, PROBLEM))
    problem = tables.problem
    assert problem.products == ("007", "7", "pot")
    assert problem.values.tolist() == pytest.approx([6, 11, 4])
    assert problem.slot_weights.tolist() == [1, 9]
    assert problem.preferences.toarray().tolist() == [[0.125, 0, 0], [0, 1, 0], [0, 0, 0.5]]
    assert problem.friendships == {(0, 1): 0.5, (0, 2): 1}
    assert problem.social == {(0, 1, 1): 0.3}
    assert problem.group_social == {(0, frozenset({1, 2}), 2): 0.9}
    assert problem.pins == ((2, 0, 2),)
    assert problem.settings.max_subgroup_size == 2
    assert notices == ["1 product has no cost, so it is taken as 45% of the price, the catalog's median."]


def test_a_cost_that_stands_for_many_products_comes_with_a_caution():
    products = PROBLEM["products.csv"] + "".join(f"p{number},tea,9,,\n" for number in range(30))
    assert "rests on only 2 costs" in read_problem(zipped(PROBLEM | {"products.csv": products}))[1][0]


def test_a_zip_may_wrap_a_folder_hold_litter_and_gzip_its_tables():
    wrapped = {f"shop/{name}": text for name, text in PROBLEM.items()} | {"__MACOSX/shop/._products.csv": "\0"}
    wrapped["shop/preferences.csv.gz"] = gzip.compress(wrapped.pop("shop/preferences.csv").encode())
    assert contents(read_problem(zipped(wrapped))[0]) == contents(read_problem(zipped(PROBLEM))[0])


def test_tables_that_a_spreadsheet_saved_read_the_same():
    saved = PROBLEM | {"preferences.csv": "Shopper;Product;Preference\r\nann;007;0,125\r\nbob;7;1\r\ncy;pot;0,5\r\n;;"}
    assert contents(read_problem(zipped(saved))[0]) == contents(read_problem(zipped(PROBLEM))[0])


def test_a_table_typed_with_spaces_after_its_commas_keeps_its_columns():
    typed = PROBLEM | {"slots.csv": "slot, weight\ndoor, 1\nmiddle, 9\n"}
    assert contents(read_problem(zipped(typed))[0]) == contents(read_problem(zipped(PROBLEM))[0])


def test_a_problem_zips_to_the_same_bytes_a_day_later(monkeypatch):
    tables, _ = read_problem(zipped(PROBLEM))
    today, tomorrow = problem_zip(tables), time.time() + 86_400
    monkeypatch.setattr(time, "time", lambda: tomorrow)
    assert problem_zip(tables) == today


def test_a_written_problem_reads_as_the_same_problem(tmp_path):
    tables, _ = read_problem(zipped(PROBLEM))
    tables = replace(tables, shoppers=(*tables.shoppers[:2], ShopperRow("cy", " =1+1\n'@Zoë ")))
    write_problem(tables, tmp_path)
    assert contents(read_problem(tmp_path)[0]) == contents(read_problem(problem_zip(tables))[0]) == contents(tables)


def test_a_clean_file_is_taken_to_the_letter_and_near_misses_are_told():
    products = "product,Price,sku\n007,3,a\n7,3,b\npot,3,c\n pot,3,d\n"
    tables, notices = read_problem(zipped(PROBLEM | {"products.csv": products, "friends.csv": ""}))
    assert tables.problem.products == ("007", "7", "pot", " pot")
    assert tables.problem.values.tolist() == [1, 1, 1, 1]
    assert "'Price' is ignored" in notices[0]
    assert "friends.csv" in notices[1]


@pytest.mark.parametrize(
    ("file", "row", "column", "value"),
    [
        ("products.csv", "pot,ware,1,1,", "product", "pot"),
        ("products.csv", ",ware,1,1,", "product", ""),
        ("products.csv", "mug,ware,cheap,1,", "price", "cheap"),
        ("products.csv", "mug,ware,nan,1,", "price", "nan"),
        ("products.csv", "mug,ware,7,95,1,2", "6", "2"),
        ("slots.csv", "end,-1", "weight", "-1"),
        ("preferences.csv", "ann,007,0.5", "product", "007"),
        ("preferences.csv", "ann,07,0.5", "product", "07"),
        ("preferences.csv", "dee,7,0.5", "shopper", "dee"),
        ("preferences.csv", "ann,7,1.5", "preference", "1.5"),
        ("preferences.csv", "ann,7,", "preference", ""),
        ("friendships.csv", "bob,bob,1", "friend", "bob"),
        ("friendships.csv", "bob,ann,2", "strength", "2"),
        ("social.csv", "bob,ann,7,0.1", "friend", "ann"),
        ("group_social.csv", "ann,bob|dee,7,0.1", "friends", "bob|dee"),
        ("group_social.csv", "ann,bob|cy,pot,0.1", "product", "pot"),
        ("rules.csv", "pin,pot,,,", "rule", "pin"),
        ("rules.csv", "show,pot,,,", "rule", "show"),
        ("rules.csv", "hide,pot,,,attic", "slot", "attic"),
    ],
)
def test_a_bad_row_is_named_by_file_row_column_and_value(file, row, column, value):
    assert faults_of({file: PROBLEM[file] + row}) == [(file, PROBLEM[file].count("\n") + 1, column, value)]


def test_the_faults_of_every_file_are_reported_together():
    changes = {"shoppers.csv": None, "slots.csv": "place\n1\n", "settings.json": '{"max_views": 0, "lambda": 1}'}
    assert [fault[0] for fault in faults_of(changes)] == ["settings.json", "settings.json", "shoppers.csv", "slots.csv"]


@pytest.mark.parametrize("settings", ["{", "[]", '{"social_weight": NaN}'])
def test_unreadable_settings_are_refused(settings):
    assert [fault[0] for fault in faults_of({"settings.json": settings})] == ["settings.json"]


def test_the_list_of_faults_is_bounded_and_the_count_is_not():
    preferences = "shopper,product,preference\n" + "".join(f"ann,p{number},1\n" for number in range(1_000))
    with pytest.raises(BadFile, match="and 800 more") as caught:
        read_problem(zipped(PROBLEM | {"preferences.csv": preferences}))
    assert (len(caught.value.faults), caught.value.count) == (MOST_FAULTS, 1_000)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (b"product\n", "neither a folder nor a zip"),
        (zipped(PROBLEM)[:-30], "damaged"),
        (zipped({"notes.txt": ""}), "no problem here"),
        (zipped({"a/products.csv": "", "b/products.csv": ""}), "several problems"),
        (zipped(PROBLEM | {"slots.csv": "slot\n"}), "no slots"),
    ],
    ids=["text", "cut short", "other files", "two problems", "no slots"],
)
def test_what_is_no_problem_is_refused_with_the_cause(source, cause):
    with pytest.raises(BadFile, match=cause):
        read_problem(source)


def test_a_plan_reads_back_as_written():
    plan = [PlanRow("=ann", "1", "007"), PlanRow("=ann", "1", "7", 1)]
    assert read_plan(plan_csv(plan)) == plan


def test_a_plan_with_two_products_in_one_view_is_refused():
    with pytest.raises(BadFile, match=r"row 3.*already given in row 2"):
        read_plan(b"shopper,slot,product\nann,1,pot\nann,1,mug\n")


def test_the_camera_shop_gives_the_papers_total_for_everyone_together():
    tables, _ = read_problem(Path(str(files("configurator") / "examples" / "camera-shop")))
    shelf = {"1": "selfie-camera", "2": "tripod", "3": "dslr"}
    plan = tables.start_plan(PlanRow(row.shopper, *place) for row in tables.shoppers for place in shelf.items())
    assert 2 * score(tables.problem, plan) == pytest.approx(8.35)
