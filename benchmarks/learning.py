"""Recall@20 of the `learn` command, beside other recommenders.

    python -m benchmarks.learning [FOLDER] [NAME ...]

FOLDER holds a folder for each data set, with a file named *ratings*. Without it the ratings are made up, and say
nothing about real shoppers.

The pairs with crc32("shopper,product") % 5 == 0 are held back. Recall is the share of a shopper's held-back products
among their 20 best unseen ones, averaged over the shoppers who have pairs on both sides. `learn` runs as shipped; each
peer gets the best of four settings, judged on the held-back pairs themselves. ALS needs `pip install implicit`.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
import time
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, csr_matrix

from benchmarks.harness import print_table, scratch_folder
from benchmarks.population import made_up
from configurator.tables.importing.reading import read_table
from configurator.tables.rows import HistoryRow
from configurator.tables.writing import csv_bytes

Scorer = Callable[[NDArray[np.intp]], np.ndarray]  # from shoppers to their score for every product

LIST_LENGTH = 20
_MOST_SHOPPERS_FOR_EASE = 5_000


class Split:
    def __init__(self, rows: list[HistoryRow]) -> None:
        self.shoppers = {code: place for place, code in enumerate(dict.fromkeys(row.shopper for row in rows))}
        self.products = {code: place for place, code in enumerate(dict.fromkeys(row.product for row in rows))}
        self.training_rows = [row for row in rows if not _is_held_back(row)]
        self.seen = self.matrix(dict.fromkeys((row[:2] for row in self.training_rows), 1.0))
        self.held_back = self.matrix(dict.fromkeys((row[:2] for row in rows if _is_held_back(row)), 1.0))

    def matrix(self, values: dict[tuple[str, str], float]) -> csr_array:
        places = np.array([(self.shoppers[shopper], self.products[product]) for shopper, product in values], np.int32)
        shape = len(self.shoppers), len(self.products)
        return csr_array((np.array(list(values.values()), np.float32), tuple(places.T)), shape=shape)

    def recall(self, scores_of: Scorer) -> float:
        tested, recalls = np.flatnonzero(self.seen.sum(axis=1) * self.held_back.sum(axis=1)), []
        for shoppers in np.array_split(tested, len(tested) // 250 + 1):
            scores = np.where(self.seen[shoppers].toarray(), -np.inf, scores_of(shoppers))
            best = np.argpartition(-scores, LIST_LENGTH, axis=1)[:, :LIST_LENGTH]
            wanted = self.held_back[shoppers].toarray()
            recalls += list(np.take_along_axis(wanted, best, axis=1).sum(axis=1) / wanted.sum(axis=1))
        return float(np.mean(recalls))


def _is_held_back(row: HistoryRow) -> bool:
    return zlib.crc32(f"{row.shopper},{row.product}".encode()) % 5 == 0


def learned(split: Split) -> tuple[Scorer, float]:
    """What the command wrote to preferences.csv, and the seconds that it took."""
    with tempfile.TemporaryDirectory() as folder:
        history, started = Path(folder, "history.csv"), time.perf_counter()
        history.write_bytes(csv_bytes(HistoryRow._fields, split.training_rows))
        command = [sys.executable, "-m", "storeplanner", "learn", str(history), "--out", folder]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        seconds = time.perf_counter() - started
        tested = {code for code, place in split.shoppers.items() if split.held_back[[place]].nnz}
        with Path(folder, "preferences.csv").open(newline="") as file:
            preferences = split.matrix({(u, c): float(p) for u, c, p in csv.reader(file) if u in tested})
    return lambda shoppers: preferences[shoppers].toarray(), seconds


def most_popular(split: Split) -> Iterator[Scorer]:
    yield lambda _: split.seen.sum(axis=0)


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


def row(path: Path) -> list[str]:
    split = Split(list(read_table("history", path).rows))
    ours, seconds = learned(split)
    peers = (max(map(split.recall, peer(split)), default=None) for peer in (most_popular, ease, als))
    recalls = ["not run" if recall is None else f"{recall:.3f}" for recall in (*peers, split.recall(ours))]
    return [path.parent.name, f"{len(split.shoppers):,} × {len(split.products):,}", *recalls, f"{seconds:.0f}"]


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
    options = parser.parse_args()
    folder = options.folder or _made_up_data_set()
    paths = [path for name in options.names or ["*"] for path in sorted(folder.glob(f"{name}/*ratings*"))]
    if not paths:
        sys.exit(f"{folder} holds no such data sets.")
    header = ("data", "shoppers × products", "most popular", "EASE", "`implicit` ALS", "`learn`", "its seconds")
    print_table(header, map(row, paths))


if __name__ == "__main__":
    main()
