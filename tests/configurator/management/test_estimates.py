import gzip
import json

import numpy as np
import pytest
from django.core.management import CommandError, call_command

HEADER = "visit,group,shopper,slot,preference,social,planned_social,friends_preference,bought"


@pytest.fixture
def run(tmp_path, capsys):
    def run(command, text, packed=bytes):
        (tmp_path / "table.csv").write_bytes(packed(text.encode()))
        call_command(command, tmp_path / "table.csv")
        return json.loads(capsys.readouterr().out)

    return run


def exposures(rows=6_000):
    random = np.random.default_rng(0)
    preference, social, planned, friends = random.random((4, rows)).round(3)
    bought = random.random(rows) < 0.4 * np.tile([0.5, 1.5], rows // 2) * (0.7 * preference + 0.3 * social)
    figures = zip(preference, social, planned, friends, bought * 1, strict=True)
    lines = (f"v{n // 2},g{n // 20},s,{['01', '1'][n % 2]},{','.join(map(str, row))}" for n, row in enumerate(figures))
    return "\n".join([HEADER, *lines])


def test_fit_reads_a_table_however_it_was_saved(run):
    found = run("fit", exposures())

    assert found["conversion"]["low"] < 0.4 < found["conversion"]["high"]
    assert found["social_weight"]["low"] < 0.3 < found["social_weight"]["high"]
    assert [round(found["slot_weights"][slot]["estimate"], 1) for slot in ("01", "1")] == [0.5, 1.5]
    assert run("fit", exposures(), gzip.compress) == found
    assert run("fit", "\ufeff" + exposures().title().replace(",", ";").replace(".", ",").replace("\n", "\r\n")) == found


def test_a_blank_group_is_a_party_of_its_own_and_a_blank_friends_preference_is_the_shoppers(run):
    def table(changed):
        return "\n".join([HEADER, *(",".join(changed(*line.split(","))) for line in exposures().splitlines()[1:])])

    blank = run("fit", table(lambda visit, _, *rest: (visit, "", *rest[:-2], "", rest[-1])))
    filled = run("fit", table(lambda visit, _, *rest: (visit, visit, *rest[:-2], rest[2], rest[-1])))

    assert blank["conversion"] == pytest.approx(filled["conversion"])
    assert blank["notes"][-1] == "Visits without a group each count as one of their own: 3,000."
    assert run("uplift", "group,arm,profit\n,a,1\n,a,2\ng,a,3\ng,a,4\n")["arms"]["a"]["groups"] == 3


def test_a_table_without_rows_gives_nothing_and_says_so(run):
    assert run("fit", HEADER)["notes"][0].startswith("There are no visits to fit yet.")
    assert run("uplift", "group,arm,profit\n") == {"arms": {}, "notes": ["An uplift takes visits in two or more arms."]}


def test_faults_are_named_by_row_and_column(run):
    with pytest.raises(CommandError) as error:
        run("fit", f"{exposures(1_000)}\n\nv,g,s,a,1.5,nan,x,nan,2\nv,,s,a,0,0,0,0,1,9\nv,g,s,,0,0,0,0")

    assert [line.removeprefix("table.csv, ") for line in str(error.value).splitlines()] == [
        "row 1003, column preference, value '1.5': This must be a number from 0 to 1.",
        "row 1003, column social, value 'nan': This must be a number.",
        "row 1003, column planned_social, value 'x': This must be a number.",
        "row 1003, column friends_preference, value 'nan': This must be a number from 0 to 1.",
        "row 1003, column bought, value '2': This must be 0 or 1.",
        "row 1004, column 10, value '9': The row has more values than there are columns. Put quotes around a value "
        "that holds the separator.",
        "row 1005, column slot: The slot is missing.",
        "row 1005, column bought: The bought is missing.",
    ]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("group,arm\n1,a\n", "column profit: This column is missing"),
        ("", "empty"),
        ("group,arm,profit\n1,a,inf", "row 2"),
    ],
)
def test_uplift_refuses_a_bad_table(run, text, fault):
    with pytest.raises(CommandError, match=fault):
        run("uplift", text)


def test_the_first_arm_named_is_the_control(run):
    rows = "".join(f"g{n},{['old', 'new'][n % 2]},{[10, 15][n % 2] + n // 2 % 2}\n" for n in range(40))

    arms = run("uplift", f"group,arm,profit\n{rows}")["arms"]

    assert [(name, arm["visits"], arm["mean"]) for name, arm in arms.items()] == [("old", 20, 10.5), ("new", 20, 15.5)]
    assert 0 < arms["new"]["uplift"]["low"] < arms["new"]["uplift"]["estimate"] == pytest.approx(5 / 10.5)
