"""Families of near substitutes: average-linkage clusters of weighted words, among products of one kind."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.sparse import csr_array
from scipy.spatial.distance import squareform

from configurator.tables.suggesting.names import Name

_KIND_WEIGHT = 1.5  # of the words that say what a product is, against those that describe it
_LEAST_LIKENESS = 0.5  # the mean cosine between two clusters that are joined
_STRICTER = 0.05  # the step by which that rises, until a cluster is small enough
_LARGEST_FAMILY = 12  # distinct names; a kind with more is a range, and not one choice
_MOST_ALIKE = 100  # products whose names differ only in numbers; more are a numbered series, such as "Poster 812"
_MOST_AT_ONCE = 1_500  # names, since clustering takes their square in memory


def suggest_families(names: Sequence[Name], given: Sequence[str]) -> list[str]:
    if all(given):
        return list(given)
    places: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for at, name in enumerate(names):
        if name.words:
            places[name.words].append(at)
    most = max(min(len(names) // 4, _MOST_ALIKE), _LARGEST_FAMILY)
    places = {words: alike for words, alike in places.items() if len(alike) <= most}
    counts = Counter(word for words in places for word in set(words))
    rarity = {word: math.log(1 + len(places) / count) for word, count in counts.items()}
    families, taken = list(given), Counter(map(str.casefold, set(given)))
    for block in _blocks([names[first] for first, *_ in places.values()]):
        for cluster in _clusters(block, rarity):
            members = [at for name in cluster for at in places[name.words]]
            if len(members) > 1 and not all(given[at] for at in members):
                family = next(filter(None, (given[at] for at in members)), "") or _distinct(_label(cluster), taken)
                for at in members:
                    families[at] = given[at] or family
    return families


def _blocks(names: Sequence[Name]) -> Iterator[list[Name]]:
    """Names that may share a family: those of one kind. Where that is not known, all the rest, in sorted runs."""
    blocks: dict[tuple[str, ...], list[Name]] = defaultdict(list)
    for name in names:
        blocks[(name.kind.category, name.head) if name.kind else ()].append(name)
    for _, block in sorted(blocks.items()):
        block.sort(key=lambda name: name.words)
        size = math.ceil(len(block) / math.ceil(len(block) / _MOST_AT_ONCE))
        yield from (block[start : start + size] for start in range(0, len(block), size))


def _clusters(names: list[Name], rarity: Mapping[str, float]) -> Iterator[list[Name]]:
    if len(names) == 1:
        yield names
        return
    vectors = _vectors(names, rarity)
    tree = linkage(squareform(np.clip(1 - (vectors @ vectors.T).toarray(), 0, 1), checks=False), "average")
    is_open = np.ones(len(names), dtype=bool)
    for likeness in (*np.arange(_LEAST_LIKENESS, 1, _STRICTER), 2):
        labels = fcluster(tree, 1 - likeness, "distance")
        settled = is_open & (np.bincount(labels)[labels] <= _LARGEST_FAMILY)
        clusters: dict[int, list[Name]] = defaultdict(list)
        for at in np.flatnonzero(settled).tolist():
            clusters[labels[at]].append(names[at])
        yield from clusters.values()
        if not (is_open := is_open & ~settled).any():
            return


def _vectors(names: list[Name], rarity: Mapping[str, float]) -> csr_array:
    """Of unit length, a row for each name."""
    columns: dict[str, int] = {}
    weights, rows, places = [], [], []
    for row, name in enumerate(names):
        kind = name.kind.words if name.kind else name.words[-1:]
        own = {word: rarity[word] * (_KIND_WEIGHT if word in kind else 1) for word in name.words}
        length = math.hypot(*own.values())
        for word, weight in own.items():
            weights.append(weight / length)
            rows.append(row)
            places.append(columns.setdefault(word, len(columns)))
    return csr_array((weights, (rows, places)))


def _label(cluster: list[Name]) -> str:
    """The words that most of the names have, in the order of the name that has most of them."""
    counts = Counter(word for name in cluster for word in set(name.words))
    least = min(max(counts.values()), len(cluster) * 2 // 3 + 1)
    common = {word for word, count in counts.items() if count >= least}
    name = max(cluster, key=lambda name: (len(common.intersection(name.words)), -len(name.words)))
    words = dict.fromkeys(written for word, written in zip(name.words, name.spellings, strict=True) if word in common)
    return " ".join(words).replace("t light", "t-light").replace("t shirt", "t-shirt")[:100].capitalize()


def _distinct(label: str, taken: Counter[str]) -> str:
    taken[label.casefold()] += 1
    return label if (count := taken[label.casefold()]) == 1 else _distinct(f"{label} {count}", taken)
