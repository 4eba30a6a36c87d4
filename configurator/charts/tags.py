"""A letter and a colour for each subgroup, which it keeps along the walk for as long as its members stay together."""

from collections import Counter
from itertools import count
from string import ascii_uppercase

import numpy as np
from numpy.typing import NDArray
from scipy.cluster.hierarchy import leaves_list, linkage

from configurator.charts.theme import PALETTE
from solvers import Plan
from solvers.analysis import subgroups

Tags = NDArray[np.int64]  # shoppers by slots

ALONE = -1
_UNSHARED = 3
_MOST_CLUSTERED = 1_500  # clustering compares every pair of shoppers


def subgroup_tags(plan: Plan) -> Tags:
    """A subgroup takes the tag that most of its members last had, unless another has the better claim to it."""
    tags = np.full(plan.shape[:2], ALONE)
    last = [ALONE] * len(plan)
    before: set[int] = set()
    for slot in range(plan.shape[1]):
        memberships = [subgroup.shoppers for subgroup in subgroups(plan, slot) if len(subgroup.shoppers) > 1]
        claims = Counter((number, last[shopper]) for number, members in enumerate(memberships) for shopper in members)
        given: dict[int, int] = {}
        taken = {ALONE}
        for (number, tag), _ in claims.most_common():
            if number not in given and tag not in taken:
                given[number] = tag
                taken.add(tag)
        unused = (tag for tag in count() if tag not in taken and tag not in before)
        for number, members in enumerate(memberships):
            tag = given[number] if number in given else next(unused)
            tags[members, slot] = tag
            for shopper in members:
                last[shopper] = tag
        before = set(tags[:, slot].tolist())
    return tags


def largest_first(tags: Tags) -> Tags:
    """Renumbered so that the subgroups which hold the most cells get the first letters and the clearest colours."""
    cells = np.bincount(tags[tags != ALONE])
    ranks = np.argsort(np.argsort(-cells, kind="stable"))
    return np.append(ranks, ALONE)[tags]  # ALONE, being -1, picks the last


def companions_first(plan: Plan) -> list[int]:
    """The shoppers in an order that puts those who see much the same next to each other."""
    primaries = plan[:, :, 0]
    if not 2 < len(plan) <= _MOST_CLUSTERED:
        return np.lexsort(primaries.T[::-1]).tolist()
    loners_first = leaves_list(linkage(primaries, method="average", metric="hamming"))
    return loners_first[::-1].tolist()


def letter(tag: int) -> str:
    """A to Z, then AA, as a spreadsheet names its columns. Blank for a shopper alone."""
    return "" if tag == ALONE else letter(tag // 26 - 1) + ascii_uppercase[tag % 26]


def colour(tag: int) -> str:
    """The first tags go to the largest subgroups, whose colours are never used again."""
    if tag == ALONE:
        return "#ffffff"
    return PALETTE[tag] if tag < _UNSHARED else PALETTE[_UNSHARED + (tag - _UNSHARED) % (len(PALETTE) - _UNSHARED)]
