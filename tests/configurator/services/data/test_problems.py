from dataclasses import replace

import pytest
from scipy.sparse import csr_array

from configurator.models import Product, Store
from configurator.services.data import problems
from configurator.services.errors import Refused
from configurator.tables.catalog import CatalogTable
from configurator.tables.faults import BadFile
from configurator.tables.problems.files import problem_zip, write_problem
from configurator.tables.problems.tables import ProblemTables
from configurator.tables.rows import FriendshipRow, GroupSocialRow, ProductRow, RuleRow, ShopperRow, SlotRow, SocialRow
from solvers import Settings

EVERYTHING = ProblemTables(
    catalog=CatalogTable((ProductRow("p1", "=Jug", "a", 7.5, 2.0, None, 3.0, 2), ProductRow("007", value=-1.0))),
    slots=(SlotRow("z", 2.0, "1", 0.5, 1.5, 2), SlotRow("a")),
    shoppers=(ShopperRow("s1", "Named otherwise"), ShopperRow("s0"), ShopperRow("new", "Newcomer")),
    preferences=csr_array([[0.1, 0], [0, 1], [0.25, 0.5]]),
    friendships=(FriendshipRow("s1", "s0"), FriendshipRow("s1", "new", 0.25)),
    social=(SocialRow("s1", "new", "007", 0.75),),
    group_social=(GroupSocialRow("s1", ("s0", "new"), "p1", 0.5),),
    rules=(RuleRow("pin", "p1", "", "s0", "z"), RuleRow("hide", "", "a", "new")),
    settings=Settings(social_weight=0.3, max_views=2),
)


def files_of(tables, folder):
    write_problem(tables, folder)
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_problem_exports_as_it_was_loaded_whatever_the_store_held(store, group, tmp_path):
    before = files_of(problems.export(group), tmp_path)

    loaded = problems.load(store, EVERYTHING, "Mine", None)

    assert files_of(problems.export(loaded), tmp_path) == files_of(EVERYTHING, tmp_path)
    assert files_of(problems.export(group), tmp_path) == before


def test_loading_the_same_again_changes_nothing(store):
    first = problems.load_file(store, problem_zip(EVERYTHING), "Mine", None)
    logged = store.activity.count()

    second = problems.load_file(store, problem_zip(EVERYTHING), "Mine", None)

    assert (first.is_new, second.is_new, second.group) == (True, False, first.group)
    assert (store.catalogs.count(), store.activity.count()) == (1, logged)


def test_another_problem_under_a_taken_name_goes_beside_it(store):
    other = replace(EVERYTHING, preferences=EVERYTHING.preferences / 2)

    names = [problems.load(store, tables, "Mine", None).name for tables in (EVERYTHING, other, other, EVERYTHING)]

    assert names == ["Mine", "Mine (2)", "Mine (2)", "Mine"]


def test_a_bad_file_makes_no_store(owner, tmp_path):
    write_problem(EVERYTHING, tmp_path)
    (tmp_path / "preferences.csv").write_text("shopper,product,preference\ns0,p1,7\n")

    with pytest.raises(BadFile, match=r"preferences.csv, row 2, column preference"):
        problems.load_file(None, tmp_path, "Mine", owner)

    assert not Store.objects.exists()


def test_a_problem_past_a_limit_is_refused(store):
    slots = tuple(SlotRow(str(number)) for number in range(1001))

    with pytest.raises(Refused, match="1,001 slots"):
        problems.load(store, replace(EVERYTHING, slots=slots), "Mine", None)

    assert not Product.objects.exists()
