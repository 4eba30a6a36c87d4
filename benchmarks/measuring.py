"""How well `fit` and `uplift` find a known truth, and what a million exposures take.

python -m benchmarks.measuring [--seeds 20] [--draws 10] [--experiments 1000]
"""

import argparse
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.random import Generator

from benchmarks import shoppers
from benchmarks.harness import print_table, scratch_folder
from configurator.tables.writing import csv_chunks
from solvers import Floats
from solvers.measuring import CONFIDENCE, Estimate, Exposures, compare_arms, fit, forecast, shuffling_cost, spread_of

GROUPS, VISITS, SHUFFLED = 136, 1_000, 0.2
_LOOKS = 100
_MANAGE = Path(__file__).parent.parent / "manage.py"
_PEER = "import csv, sys; sum(1 for _ in csv.reader(open(sys.argv[1], encoding='utf-8')))"
_WATCHED = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)"""


def fits(samples: list[Exposures], draws: int, random: Generator) -> Iterator[list[str]]:
    for truth in (0.0, 0.3, 0.6):
        found = [fit(shoppers.with_purchases(seen, truth, random)) for _ in range(draws) for seen in samples]
        errors = [abs(each.social_weight.estimate - truth) if each.social_weight else np.inf for each in found]
        misses = [abs(each.conversion.estimate / shoppers.CONVERSION - 1) if each.conversion else 1 for each in found]
        slots = [_holds(*pair) for f in found for pair in zip(f.slot_weights.values(), shoppers.WEIGHTS, strict=True)]
        yield [
            f"{truth:g}",
            f"{np.median(errors[: len(samples)]):.3f}",
            f"{np.median(errors):.3f}",
            f"{np.median(misses):.1%}, at most {max(misses):.1%}",
            f"{np.mean([_holds(each.social_weight, truth) for each in found]):.0%}",
            f"{np.mean([_holds(each.conversion, shoppers.CONVERSION) for each in found]):.0%}",
            f"{np.mean(slots):.0%}",
        ]


def experiments(count: int, random: Generator) -> Iterator[list[str]]:
    """Each is looked at 100 times, from its tenth visit to its last. The peer is a 90% interval made for one look."""
    for groups, visits, arms in ((6_000, 6_000, 2), (136, 6_000, 2), (20, 2_000, 2), (4, 2_000, 2), (6_000, 6_000, 4)):
        alarms = np.mean([_alarms(*_visits(groups, visits, arms, 0.0, random)) for _ in range(count)], axis=0)
        yield [f"{arms}", f"{groups:,}", f"{visits:,}", *(f"{share:.1%}" for share in alarms)]


def power(count: int, random: Generator) -> Iterator[list[str]]:
    for groups in (100_000, 600):
        _, _, group, profit = _visits(groups, 20_000, 2, 0.0, random)
        visits = forecast(spread_of(group, profit), 0.1, 2, groups).visits
        found = [compare_arms(*_visits(groups, visits, 2, 0.1, random)).arms["1"].uplift for _ in range(count)]
        shown = np.mean([bool(each and each.low > 0) for each in found])
        yield [f"{groups:,}", f"{visits:,}", f"{shown:.0%}", f"{np.mean([_holds(each, 0.1) for each in found]):.0%}"]


def a_million(seen: Exposures, random: Generator) -> Iterator[list[str]]:
    """Whole processes, on a file in which hardly a number comes twice."""
    path, size = scratch_folder() / "exposures.csv", shoppers.SIZE * shoppers.SLOTS
    rows = np.arange(1_000_000)
    names = ("group", "slot", "preference", "social", "planned_social", "friends_preference")
    repeated = {name: getattr(seen, name)[rows % len(seen.slot)] for name in names}
    noise = 1 - 1e-7 * random.random(len(rows))
    repeated |= {name: repeated[name] * noise for name in names[2:]}
    bought = shoppers.with_purchases(replace(seen, **repeated), 0.3, random).bought
    columns = {"visit": rows // size, "shopper": rows // shoppers.SLOTS, **repeated, "bought": bought}
    with path.open("wb") as file:
        file.writelines(csv_chunks(list(columns), zip(*(each.tolist() for each in columns.values()), strict=True)))
    peer = _watched("-c", _PEER, path)
    for name, (seconds, megabytes) in {"csv.reader alone": peer, "fit": _watched(_MANAGE, "fit", path)}.items():
        yield [name, f"{seconds:.1f}", f"{seconds / peer[0]:.1f}×", f"{megabytes:,.0f}"]


def _watched(*arguments: object) -> tuple[float, float]:
    printed = subprocess.check_output([sys.executable, "-c", _WATCHED, sys.executable, *map(str, arguments)])
    seconds, megabytes = map(float, printed.split())
    return seconds, megabytes


def _visits(
    groups: int, visits: int, arms: int, uplift: float, random: Generator
) -> tuple[list[str], np.ndarray, np.ndarray, np.ndarray]:
    """About four purchases a visit, of margins with a long tail."""
    group = random.permutation(groups)[:visits] if groups >= visits else random.integers(groups, size=visits)
    arm = group % arms
    purchases = random.poisson(4 * shoppers.keenness(groups, random)[group] * (1 + uplift * (arm > 0)))
    margins = random.lognormal(np.log(12), 0.8, purchases.sum())
    return list(map(str, range(arms))), arm, group, np.bincount(np.arange(visits).repeat(purchases), margins, visits)


def _alarms(names: list[str], arm: np.ndarray, group: np.ndarray, profit: Floats) -> tuple[bool, bool]:
    ours = peer = False
    for end in np.geomspace(10, len(profit), _LOOKS).astype(int):
        results = compare_arms(names, arm[:end], group[:end], profit[:end]).arms.values()
        ours |= any(each.uplift and not _holds(each.uplift, 0) for each in results)
        control, other = (profit[:end][arm[:end] == number] for number in (0, 1))
        if min(len(control), len(other)) >= 30:
            error = np.sqrt(control.var() / len(control) + other.var() / len(other))
            peer |= abs(other.mean() - control.mean()) > 1.645 * error
    return ours, peer


def _holds(estimate: Estimate | None, truth: float) -> bool:
    return estimate is not None and estimate.low <= truth <= estimate.high


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seeds", type=int, default=20, help="sets of shuffled visits")
    parser.add_argument("--draws", type=int, default=10, help="of purchases, for each set")
    parser.add_argument("--experiments", type=int, default=1_000)
    options, random = parser.parse_args(), np.random.default_rng(0)
    groups = shoppers.planned_groups(GROUPS, random)
    costs = {share: np.sum([shuffling_cost(*each, share) for each in groups], axis=0) for share in (0.1, SHUFFLED)}
    print_table(["Shuffled", "Profit lost"], [[f"{share:.0%}", f"{c[1] / c[0]:.1%}"] for share, c in costs.items()])
    samples = [shoppers.walks(groups, VISITS, SHUFFLED, random) for _ in range(options.seeds)]
    held = [f"{CONFIDENCE:.0%} interval holds it", "and conversion", "and a slot weight"]
    errors = [
        f"Median error, {options.seeds} seeds",
        f"over {options.seeds * options.draws} fits",
        "Conversion's error",
    ]
    print_table(["True weight of company", *errors, *held], fits(samples, options.draws, random))
    alarms = ["Arms", "Groups", "Visits", "False alarms", "With an interval for one look"]
    print_table(alarms, experiments(options.experiments, np.random.default_rng(0)))
    shown = ["Groups", "Visits forecast", "A true 10% is shown", "The interval holds it"]
    print_table(shown, power(options.experiments, np.random.default_rng(0)))
    print_table(["A million exposures", "CPU seconds", "Against reading", "Peak MB"], a_million(samples[0], random))


if __name__ == "__main__":
    main()
