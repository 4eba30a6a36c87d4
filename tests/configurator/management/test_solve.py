import json

import pytest
from django.core.management import CommandError, call_command

from configurator.tables.problems.files import read_plan, read_problem
from solvers import score, violations, warm_up
from tests.configurator.tables.samples import PROBLEM, folder_of, zipped


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def solve(tmp_path, out):
    def run(files, *flags):
        call_command("solve", str(folder_of(tmp_path / "problem", files)), "--out", str(out), *flags)
        return read_plan(out / "plan.csv", verbatim=True)

    return run


def test_the_plan_is_feasible_and_the_summary_scores_it(solve, out, capsys):
    warm_up()  # compiling has a notice of its own
    tables, notices = read_problem(zipped(PROBLEM))
    plan = tables.start_plan(solve(PROBLEM, "--seed", "3"))
    summary = json.loads((out / "summary.json").read_text())
    assert violations(tables.problem, plan) == []
    assert summary["bound"] >= summary["score"] == pytest.approx(score(tables.problem, plan))
    assert (summary["method"], summary["seed"]) == ("auto", 3)
    assert {"gap", "seconds", "outcome"} < set(summary)
    assert len(summary["metrics"]["regrets"]) == 3
    assert capsys.readouterr().err.splitlines() == notices


def test_a_start_that_fits_nobody_gets_a_notice(solve, tmp_path, capsys):
    (tmp_path / "start.csv").write_text("shopper,slot,product\nANN,door,7\n")
    solve(PROBLEM, "--start", str(tmp_path / "start.csv"))
    assert "No row of the start" in capsys.readouterr().err


@pytest.mark.parametrize("shopper", ["@bob", "'@bob"])
def test_the_plan_spells_identifiers_as_the_problems_files_do(solve, shopper):
    files = {name: text.replace("bob", shopper) for name, text in PROBLEM.items()}
    assert {row.shopper for row in solve(files)} == {"ann", shopper, "cy"}


@pytest.mark.parametrize(
    ("changes", "flags", "cause"),
    [
        ({"slots.csv": "slot,weight\ndoor,heavy\n"}, [], "slots.csv, row 2, column weight"),
        ({"slots.csv": "slot\ndoor\n2\n3\n4\n"}, [], "4 slots"),
        ({}, ["--method", "magic"], "method must be one of"),
        ({}, ["--start", "nowhere.csv"], "no such file"),
    ],
)
def test_a_failure_gives_the_cause_and_leaves_no_earlier_plan(solve, out, changes, flags, cause):
    folder_of(out, {"plan.csv": "stale", "summary.json": "{}"})
    with pytest.raises(CommandError, match=cause):
        solve(PROBLEM | changes, *flags)
    assert list(out.iterdir()) == []


def test_a_plan_can_be_the_start_of_its_own_replacement(solve, out):
    first = solve(PROBLEM)
    joined = PROBLEM | {"shoppers.csv": PROBLEM["shoppers.csv"] + "dee\n"}
    assert {row.shopper for row in solve(joined, "--start", str(out / "plan.csv"))} == {"ann", "bob", "cy", "dee"}
    assert read_plan(out / "start.csv") == first
