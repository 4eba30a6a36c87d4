"""Recall@20 of the `learn` command, beside other recommenders.

    python -m benchmarks.learning [FOLDER] [NAME ...] [--against COMMIT]

FOLDER holds a folder for each data set, with a file named *ratings*, and perhaps one named *trust*. Without it the
ratings are made up, and say nothing about real shoppers.

Recall is the share of a shopper's held-back products among their 20 best unseen ones, averaged over the shoppers.

    random      holds back the pairs with crc32("shopper,product") % 5 == 0
    forward     cuts at 70, 75, 80, 85 and 90% of the lines by date, and holds back the next 90 days: the mean of five
    newcomers   holds back the shoppers with crc32("shopper") % 5 == 0, and all dates; tests those on the friend list

`learn` runs as shipped; EASE and ALS get the best of four settings, judged on the held-back pairs themselves. ALS needs
`pip install implicit`.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, csr_matrix

from benchmarks.harness import ROOT, checkout_of, children_cpu_seconds, print_table, scratch_folder
from benchmarks.population import made_up
from configurator.tables.importing.reading import read_table
from configurator.tables.rows import HistoryRow
from configurator.tables.writing import csv_bytes
from solvers.learning import days_of

Scorer = Callable[[NDArray[np.intp]], np.ndarray]  # from shoppers to their score for every product
Peer = Callable[["Split"], Iterator[Scorer]]  # one for each setting

LIST_LENGTH = 20
_MOST_SHOPPERS_FOR_EASE = 5_000
_CUTS = (70, 75, 80, 85, 90)
_DAYS_AHEAD = 90


class Split:
    """`as_newcomers` tests the shoppers who have no training rows, in place of those who have."""

    def __init__(
        self, rows: list[HistoryRow], is_held_back: Callable[[HistoryRow], bool], *, as_newcomers: bool = False
    ) -> None:
        self.shoppers = {code: place for place, code in enumerate(dict.fromkeys(row.shopper for row in rows))}
        self.products = {code: place for place, code in enumerate(dict.fromkeys(row.product for row in rows))}
        self.training_rows = [row for row in rows if not is_held_back(row)]
        self.seen = self.matrix(dict.fromkeys((row[:2] for row in self.training_rows), 1.0))
        self.held_back = self.matrix(dict.fromkeys((row[:2] for row in rows if is_held_back(row)), 1.0)) > self.seen
        self.tested = np.flatnonzero((self.held_back.sum(axis=1) > 0) & ((self.seen.sum(axis=1) == 0) == as_newcomers))

    def matrix(self, values: dict[tuple[str, str], float]) -> csr_array:
        places = np.array([(self.shoppers[shopper], self.products[product]) for shopper, product in values], np.int32)
        shape = len(self.shoppers), len(self.products)
        return csr_array((np.array(list(values.values()), np.float32), tuple(places.T)), shape=shape)

    def recall(self, scores_of: Scorer) -> float:
        recalls = []
        for shoppers in np.array_split(self.tested, len(self.tested) // 250 + 1):
            scores = np.where(self.seen[shoppers].toarray(), -np.inf, scores_of(shoppers))
            best = np.argpartition(-scores, LIST_LENGTH, axis=1)[:, :LIST_LENGTH]
            wanted = self.held_back[shoppers].toarray()
            recalls += list(np.take_along_axis(wanted, best, axis=1).sum(axis=1) / wanted.sum(axis=1))
        return float(np.mean(recalls))


def _one_in_five(*codes: str) -> bool:
    return zlib.crc32(",".join(codes).encode()) % 5 == 0


def forward_splits(rows: list[HistoryRow]) -> Iterator[Split]:
    days = sorted(row.date[:10] for row in rows)
    for cut in (days[len(days) * percent // 100] for percent in _CUTS):
        end = str(np.datetime64(cut) + _DAYS_AHEAD)
        yield Split([row for row in rows if row.date < end], partial(_is_from, cut))


def _is_from(day: str, row: HistoryRow) -> bool:
    return row.date >= day


def learned(split: Split, friends: Path | None, checkout: Path) -> tuple[Scorer, float]:
    """What the command wrote to preferences.csv, and the seconds that it took."""
    with tempfile.TemporaryDirectory() as folder:
        history, started = Path(folder, "history.csv"), children_cpu_seconds()
        history.write_bytes(csv_bytes(HistoryRow._fields, split.training_rows))
        command = [sys.executable, "-m", "storeplanner", "learn", str(history), "--out", folder]
        command += ["--friends", str(friends.absolute())] if friends else []
        subprocess.run(command, cwd=checkout, check=True, stdout=subprocess.DEVNULL)
        seconds = children_cpu_seconds() - started
        tested = set(np.array(list(split.shoppers))[split.tested].tolist())
        with Path(folder, "preferences.csv").open(newline="") as file:
            preferences = split.matrix({(u, c): float(p) for u, c, p in csv.reader(file) if u in tested})
    return lambda shoppers: preferences[shoppers].toarray(), seconds


def most_popular(split: Split) -> Iterator[Scorer]:
    yield lambda _: split.seen.sum(axis=0)


def recent_sales(split: Split) -> Iterator[Scorer]:
    """A sale counts half as much for every 30 days of its age."""
    if all(row.date for row in split.training_rows):
        days = days_of(row.date for row in split.training_rows)
        products = [split.products[row.product] for row in split.training_rows]
        yield lambda _: np.bincount(products, 0.5 ** ((days.max() - days) / 30), len(split.products))


def ease(split: Split) -> Iterator[Scorer]:
    """Over the whole catalog, by inverting on the side of the shoppers."""
    if len(split.shoppers) > _MOST_SHOPPERS_FOR_EASE:
        return
    seen, overlaps = split.seen.toarray(), (split.seen @ split.seen.T).toarray()
    for ridge in (20, 50, 100, 300):
        solved = np.linalg.inv(overlaps + ridge * np.eye(len(seen), dtype=np.float32)) @ split.seen
        yield (seen - ridge * solved / (1 - (seen * solved).sum(axis=0))).__getitem__


def als(split: Split) -> Iterator[Scorer]:
    if not find_spec("implicit"):
        return
    for factors, regularization, alpha in ((16, 10, 2), (32, 20, 5), (64, 40, 10), (64, 80, 20)):
        model = import_module("implicit.cpu.als").AlternatingLeastSquares(
            factors, regularization, alpha, random_state=0
        )
        model.fit(csr_matrix(split.seen), show_progress=False)
        yield partial(_from_factors, model.user_factors, model.item_factors)


def _from_factors(of_shoppers: np.ndarray, of_products: np.ndarray, shoppers: NDArray[np.intp]) -> np.ndarray:
    return of_shoppers[shoppers] @ of_products.T


def rows_for(path: Path, checkouts: list[Path]) -> Iterator[list[str]]:
    rows, name = list(read_table("history", path).rows), path.parent.name
    peers = most_popular, recent_sales, ease, als
    yield [name, "random", *_cells([Split(rows, lambda row: _one_in_five(*row[:2]))], peers, None, checkouts)]
    if all(row.date for row in rows):
        yield [name, "forward", *_cells(list(forward_splits(rows)), peers, None, checkouts)]
    for friends in path.parent.glob("*trust*"):
        undated = [row._replace(date="") for row in rows]  # these newcomers came in any year, not at the history's end
        split = Split(undated, lambda row: _one_in_five(row.shopper), as_newcomers=True)
        listed = {code for row in read_table("friendships", friends).rows for code in row[:2]}
        split.tested = np.intersect1d(split.tested, [split.shoppers[code] for code in listed & set(split.shoppers)])
        yield [name, "newcomers", *_cells([split], (*peers[:2], None, None), friends, checkouts)]


def _cells(
    splits: list[Split], peers: Sequence[Peer | None], friends: Path | None, checkouts: list[Path]
) -> Iterator[str]:
    for peer in peers:
        recalls = [max(map(split.recall, peer(split)), default=np.nan) for split in splits] if peer else [np.nan]
        yield f"{np.mean(recalls):.3f}".replace("nan", "")
    for checkout in checkouts:
        runs = [learned(split, friends, checkout) for split in splits]
        yield f"{np.mean([split.recall(scorer) for split, (scorer, _) in zip(splits, runs, strict=True)]):.3f}"
        yield f"{np.mean([seconds for _, seconds in runs]):.1f}"


def _made_up_data_set() -> Path:
    folder = scratch_folder()
    pairs = ((f"u{shopper}", f"p{product}") for shopper, product in zip(*made_up(0).rated.nonzero(), strict=True))
    (folder / "made-up").mkdir()
    (folder / "made-up/ratings.csv").write_bytes(csv_bytes(("shopper", "product"), pairs))
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("names", nargs="*", help="the data sets to run; all by default")
    parser.add_argument("--against", metavar="COMMIT", help="also run the `learn` of this commit")
    options = parser.parse_args()
    folder = options.folder or _made_up_data_set()
    paths = [path for name in options.names or ["*"] for path in sorted(folder.glob(f"{name}/*ratings*"))]
    if not paths:
        sys.exit(f"{folder} holds no such data sets.")
    header = ["data", "split", "most popular", "recent sales", "EASE", "`implicit` ALS", "`learn`", "its CPU seconds"]
    checkouts = [ROOT]
    if options.against:
        header += [f"`learn` of {options.against}", "its CPU seconds"]
        checkouts.append(checkout_of(options.against))
    print_table(header, (row for path in paths for row in rows_for(path, checkouts)))


if __name__ == "__main__":
    main()
