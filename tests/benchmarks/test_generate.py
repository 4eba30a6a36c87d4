import sys
from dataclasses import replace

import networkx as nx
import pytest

from benchmarks import quality
from benchmarks.generate import Recipe, write
from benchmarks.harness import load
from benchmarks.population import from_files, made_up
from solvers import Settings


@pytest.fixture(scope="module")
def population():
    return made_up(0)


@pytest.fixture
def generate(population, tmp_path):
    def generate(name, seed=0, population=population):
        folder = tmp_path / str(len(list(tmp_path.iterdir())))
        write(folder, Recipe.named(name), population, seed)
        return folder

    return generate


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_party_are_all_friends_in_a_store_of_full_size(generate):
    problem = load(generate("party-6"))
    assert (len(problem.shoppers), len(problem.friendships)) == (6, 30)
    assert (len(problem.products), len(problem.slots)) == (10_000, 50)
    assert (problem.slot_weights.min(), problem.slot_weights.max()) == (1, 8.9)


def test_a_group_is_connected(generate):
    graph = nx.Graph(load(generate("group-25")).pairs.tolist())
    assert len(graph) == 25
    assert nx.is_connected(graph)
    assert nx.density(graph) < 0.5


def test_the_seed_decides_the_problem(generate):
    first = files(generate("party-6"))
    assert files(generate("party-6", population=made_up(0))) == first
    assert files(generate("party-6", seed=1))["shoppers.csv"] != first["shoppers.csv"]


def test_variants_change_only_the_settings(generate):
    plain, varied = generate("party-6"), generate("party-6-changecap-sizecap-crowd-views-teleport")
    assert files(plain) | {"settings.json": None} == files(varied) | {"settings.json": None}
    limits = Settings(max_subgroup_changes=6, max_subgroup_size=4, max_views=2)
    assert load(varied).settings == replace(limits, crowd_factors=(1, 0.8, 0.6), teleport_discount=0.5)


def test_published_files_give_the_shoppers_and_their_friendships(generate, tmp_path_factory):
    data = tmp_path_factory.mktemp("data")
    (data / "ratings.txt").write_text("".join(f"{u} {u + step} 4\n" for u in range(1, 7) for step in range(3)))
    (data / "trust.txt").write_text("1 2 1\n2 3 1\n3 99 1\n5 6 1\n")
    problem = load(generate("group-3", population=from_files(data)))
    assert (len(problem.products), problem.pairs.tolist()) == (8, [[0, 1], [1, 2]])
    with pytest.raises(SystemExit, match="at most 3 are linked"):
        generate("group-4", population=from_files(data))


def test_a_misspelt_variant_is_refused():
    with pytest.raises(SystemExit, match="-teleport"):
        Recipe.named("group-25-teleprot")


def test_a_benchmark_needs_no_folder(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["quality", "party-2", "--effort", "quick"])
    quality.main()
    assert capsys.readouterr().out.strip().splitlines()[-1].startswith("| party-2 |")
