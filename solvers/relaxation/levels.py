"""Slots that the relaxation treats alike form a level, so that its size does not grow with the layout."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solvers.problem import Floats, Problem

MOST_WEIGHTS = 6  # levels in one zone


@dataclass(frozen=True, eq=False)
class Levels:
    """A slot whose weight lies between two levels counts as part of each, in the mix that gives its weight."""

    weights: Floats  # heaviest first
    parts: Floats  # slots by levels; a slot's parts sum to 1

    @property
    def sizes(self) -> Floats:
        return np.asarray(self.parts.sum(axis=0))

    @property
    def of_slots(self) -> NDArray[np.int64]:
        """For each slot, the level that it mostly belongs to."""
        return np.asarray(self.parts.argmax(axis=1))


def levels_of(problem: Problem) -> Levels:
    weights, parts = [], []
    for zone in _zones(problem):
        grid = _grid(problem.slot_weights[zone])
        for weight, peak in zip(grid, np.eye(len(grid)), strict=True):
            weights.append(weight)
            parts.append(zone * np.interp(problem.slot_weights, grid, peak))
    order = np.argsort(np.negative(weights), kind="stable")
    return Levels(np.array(weights)[order], np.column_stack(parts)[:, order])


def _zones(problem: Problem) -> list[NDArray[np.bool_]]:
    """The sets of slots that `only` rules fill from the same categories for everyone."""
    categories: list[frozenset[tuple[str, str]]] = [frozenset()] * len(problem.slots)
    for rule in problem.rules:
        if rule.kind == "only" and rule.shopper is None and rule.slot is not None:
            categories[rule.slot] |= {rule.range}
    return [np.array([own == zone for own in categories]) for zone in dict.fromkeys(categories)]


def _grid(weights: Floats) -> Floats:
    """Some of the weights, rising: the two extremes, then one by one the weight that is most of a mix."""
    grid = np.unique([weights.min(), weights.max()])
    while len(grid) < MOST_WEIGHTS:
        below, above = grid[np.searchsorted(grid, weights, side="right") - 1], grid[np.searchsorted(grid, weights)]
        spread = (weights - below) * (above - weights)
        if not spread.any():
            break
        grid = np.sort(np.append(grid, weights[spread.argmax()]))
    return grid
