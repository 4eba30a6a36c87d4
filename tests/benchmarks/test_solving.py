"""The solver's benchmarks run, on the example problems."""

import importlib
import sys
from pathlib import Path

import pytest

import configurator
from benchmarks.harness import load
from benchmarks.highs_peer import simplified_lp
from solvers import solve

EXAMPLES = Path(configurator.__file__).parent / "examples"


@pytest.mark.parametrize("name", ["quality", "speed", "scale", "replan"])
def test_a_benchmark_prints_a_table(name, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [name, str(EXAMPLES), "camera-shop"])
    importlib.import_module(f"benchmarks.{name}").main()
    header, _, *rows = capsys.readouterr().out.strip().splitlines()
    assert rows
    assert all(row.startswith("| camera-shop |") and row.count("|") == header.count("|") for row in rows)


def test_the_peer_solves_the_same_relaxation():
    problem = load(EXAMPLES / "camera-shop")
    ours = solve(problem, method="avg").bound
    assert simplified_lp(problem, favourites=5, most_seconds=60).value == pytest.approx(ours, rel=1e-3)
