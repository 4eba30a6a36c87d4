import csv

import pytest
from django.core.management import CommandError, call_command

from configurator.tables.problems.files import read_problem
from tests.uploads import tribal_orders, two_tribes


def learn(folder, history, *flags):
    (folder / "orders.csv").write_text(history)
    call_command("learn", folder / "orders.csv", "--out", folder / "out", *flags)
    return {path.stem: list(csv.DictReader(path.read_text().splitlines())) for path in (folder / "out").iterdir()}


def test_with_slots_the_files_are_a_problem(tmp_path):
    (tmp_path / "friends.csv").write_text('shopper,friend,strength\ns0,s2,\ns0,s1,0.9\n"=new, too",s0,\n')

    files = learn(tmp_path, tribal_orders(), "--friends", tmp_path / "friends.csv", "--top", "12")

    (tmp_path / "out" / "slots.csv").write_text("slot\na\n")
    tables, _ = read_problem(tmp_path / "out")
    assert (tables.preferences.shape, tables.preferences.nnz) == ((61, 40), 61 * 12)
    assert tables.shoppers[-1].shopper == "=new, too"
    assert [row["learned_from"] for row in files["shoppers"]] == ["history"] * 60 + ["popularity"]
    assert 0 < tables.friendships[0].strength < tables.friendships[1].strength == 0.9


@pytest.mark.parametrize(("flags", "shown"), [((), 480), (("--hide-bought",), 0)])
def test_bought_products_are_kept_unless_hidden(tmp_path, flags, shown):
    pairs = {(row["shopper"], row["product"]) for row in learn(tmp_path, tribal_orders(), *flags)["preferences"]}

    assert len(pairs & {(f"s{shopper}", f"p{product}") for shopper, product in two_tribes()}) == shown


@pytest.mark.parametrize("line", ["1,,JUG,1", "1,ann,JUG,-1"])
def test_a_history_of_only_guests_or_returns_gives_no_preferences(tmp_path, line):
    assert learn(tmp_path, f"order,customer,sku,quantity\n{line}\n")["preferences"] == []


def test_a_bad_history_is_named_and_nothing_is_written(tmp_path):
    with pytest.raises(CommandError, match="row 2, column quantity"):
        learn(tmp_path, "customer,sku,quantity\nann,JUG,some\n")

    assert not (tmp_path / "out").exists()


def test_a_product_that_many_rated_badly_is_not_the_popular_choice(tmp_path):
    ratings = [f"s{shopper},dud,1\ns{shopper},p{shopper % 3},5" for shopper in range(30)]
    (tmp_path / "friends.csv").write_text("shopper,friend\nnew,s0\n")

    files = learn(tmp_path, "\n".join(["customer,sku,rating", *ratings]), "--friends", tmp_path / "friends.csv")

    assert [row["product"] for row in files["preferences"] if row["shopper"] == "new"][-1] == "dud"


def test_a_friend_list_that_names_no_buyer_gets_a_warning(tmp_path, capsys):
    (tmp_path / "friends.csv").write_text("shopper,friend\nAnn Lee,Bo Chan\n")
    learn(tmp_path, tribal_orders(), "--friends", tmp_path / "friends.csv")
    assert "Nobody on the friend list is in the history" in capsys.readouterr().err
