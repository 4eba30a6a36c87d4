"""Under a cap on subgroup changes, the search first settles who walks with whom.

Joining is free and parting costs, so good plans have subgroups that last. A move on one cell nearly always parts
someone; here a move takes shoppers over a whole run of slots, and all products are chosen afresh to judge it.
"""

from functools import partial

import numpy as np

from solvers.control import Control
from solvers.errors import NoPlanFound
from solvers.plan import EMPTY, Plan
from solvers.problem import Problem
from solvers.relaxation import Relaxation
from solvers.repair import complete
from solvers.search.chains import CHAINS, side_by_side
from solvers.search.partition_kernels import BUCKETS, Masks, Party, Rankings, Walk, anneal_partitions
from solvers.search.schedule import Round, of_partitions, rounds
from solvers.settings import EFFORTS, Effort

MOST_SHOPPERS = 62  # a subgroup is the bits of one number
_MOST_PRODUCTS = 8  # for each view of a walk
_RANKED = 3  # likewise, for one subgroup
_PER_HEAD = 0.5  # a contested product goes neither to the highest earning (0) nor to the highest for each member (1)
_BUDGET_SHARE = 0.5  # of the cap: the search that follows spends the rest better, a cell at a time
_LEAST_ROWS = 2**13


def suits_partition_search(problem: Problem) -> bool:
    is_capped = problem.settings.max_subgroup_changes is not None and len(problem.pairs) > 0
    return is_capped and problem.history is None and len(problem.shoppers) <= MOST_SHOPPERS


def lasting_subgroups(problem: Problem, relaxation: Relaxation, control: Control, effort: Effort) -> Plan:
    """A feasible plan, or else NoPlanFound."""
    seeds = np.random.SeedSequence([control.seed, EFFORTS.index(effort)]).generate_state(CHAINS, np.uint64).tolist()
    search, schedule = PartitionSearch(problem, relaxation, seeds), of_partitions(problem, effort)
    with side_by_side(control.cores) as each:
        for cooling in schedule.coolings:
            if cooling.from_best:
                search.regroup()
            for this_round in rounds(cooling, schedule.work * cooling.share, None, control):
                list(each(partial(search.advance, by=this_round), search.chains))
    return search.best_plan(control)


class PartitionSearch:
    """It goes by preferences, friendships, pins and the two caps. Its plans are repaired for all else."""

    def __init__(self, problem: Problem, relaxation: Relaxation, seeds: list[int]) -> None:
        self._problem = problem
        shoppers, slots, views = len(problem.shoppers), len(problem.slots), problem.settings.max_views
        seen = np.zeros((shoppers, len(problem.products)), dtype=np.float32)
        seen[relaxation.shoppers, relaxation.products] = relaxation.fractions.sum(axis=1) + 1e-4
        seen[:, [product for *_, product in problem.pins]] = 0
        most = min(np.count_nonzero(seen.any(axis=0)), slots * (shoppers // 2 + _MOST_PRODUCTS) * views, 2**15 - 1)
        self._products = np.argsort(-seen.sum(axis=0), kind="stable")[: max(most, 1)]
        groups, free = _pinned_groups(problem)
        self._party = _party(problem, self._products, seen[:, self._products], free)
        self.unit = abs(relaxation.bound) / (shoppers * slots * views) or 1.0
        self.chains = [self._chain(groups, seed) for seed in seeds]

    def advance(self, chain: tuple[Rankings, Walk], by: Round) -> None:
        anneal_partitions(self._party, *chain, by.work, by.hot * self.unit, by.cold * self.unit)

    def regroup(self) -> None:
        """Every chain goes on from the best sequence so far."""
        leader = self._leader
        for _, walk in self.chains:
            walk.groups[:], walk.scores[::2] = leader.best, leader.scores[1::2]

    def best_plan(self, control: Control) -> Plan:
        """Raises NoPlanFound if it cannot be repaired."""
        if self._leader.scores[3] > (self._problem.settings.max_subgroup_changes or 0) - self._party.budget:
            raise NoPlanFound("No sequence of subgroups was found within the cap on changes.")
        groups, shoppers = self._leader.best.T, np.arange(len(self._problem.shoppers))
        members = groups[:, :, None] >> shoppers & 1
        shown = self._leader.shown[members.argmax(axis=2), np.arange(groups.shape[1])]
        if self._party.own_views:
            shown = np.concatenate([self._leader.shown[len(shoppers) :, :, :1], shown[:, :, :-1]], axis=2)
            shown[members.sum(axis=2) == 1, 1:] = EMPTY
        is_free = self._party.free >> shoppers[:, None] & 1
        plan = np.where((shown >= 0) & (is_free[:, :, None] == 1), self._products[shown], EMPTY).astype(np.int32)
        return complete(
            self._problem,
            plan,
            seed=control.seed,
            give_up=control.must_give_up,
            party_of=lambda shopper, slot: np.flatnonzero(members[shopper, slot]).tolist(),
        )

    @property
    def _leader(self) -> Walk:
        return max((walk for _, walk in self.chains), key=lambda walk: (-walk.scores[3], walk.scores[1]))

    def _chain(self, groups: Masks, seed: int) -> tuple[Rankings, Walk]:
        (slots, shoppers), products, views = groups.shape, len(self._products), self._party.views
        rows = max(_LEAST_ROWS, 1 << (6 * groups.size).bit_length())
        ranked = min(products, _RANKED * slots * views)
        rankings = Rankings(
            subgroups=np.zeros(rows, dtype=np.int64),
            products=np.empty((rows, ranked), dtype=np.int16),
            worths=np.empty((rows, ranked), dtype=np.float32),
            first_block=np.full(rows, -1, dtype=np.int32),
            position=np.zeros(rows, dtype=np.int32),
            scratch=np.empty(products, dtype=np.float32),
            counts=np.empty(BUCKETS + 1, dtype=np.int32),
        )
        return rankings, Walk(
            groups=groups.copy(),
            trial=groups.copy(),
            best=groups.copy(),
            shown=np.full((2 * shoppers, slots, views), EMPTY, dtype=np.int32),
            seen_by=np.zeros(products, dtype=np.int64),
            shown_at=np.zeros((products, slots // 64 + 1), dtype=np.int64),
            next_block=np.empty(2 * groups.size, dtype=np.int32),
            heap=np.zeros(2 * groups.size, dtype=np.int32),
            keys=np.zeros(2 * groups.size),
            scalars=np.array([seed >> 1, 0, 0]),
            scores=np.array([-np.inf, -np.inf, np.inf, np.inf]),
        )


def _pinned_groups(problem: Problem) -> tuple[Masks, Masks]:
    """Everyone alone, but for those whom pins bring together; and by slot, who has no pin."""
    bits = 1 << np.arange(len(problem.shoppers))
    shown = np.tile(-1 - np.arange(len(bits)), (len(problem.slots), 1))
    for shopper, slot, product in problem.pins:
        shown[slot, shopper] = product
    return (shown[:, :, None] == shown[:, None]) @ bits, (shown < 0) @ bits


def _party(problem: Problem, products: np.ndarray, seen: np.ndarray, free: Masks) -> Party:
    """By teleport, a friend counts as far as the relaxation has them see the product."""
    settings, shoppers = problem.settings, len(problem.shoppers)
    weight, discount = settings.social_weight, settings.teleport_discount
    strengths, linked = problem.friendship_matrix.toarray(), np.zeros((shoppers, shoppers), dtype=bool)
    linked[tuple(problem.pairs.T)] = True
    liking = problem.preferences[:, products].toarray() * problem.values[products]
    own = (1 - weight) * liking + weight * discount * (
        problem.friendship_matrix @ (liking * seen) + liking * (problem.friendship_matrix.T @ seen)
    )
    for shopper in {rule.shopper for rule in problem.filters if rule.slot is None} - {None}:
        allowed = np.any([problem.allowed(shopper or 0, slot)[products] for slot in range(len(problem.slots))], axis=0)
        own[shopper, ~allowed] = -shoppers * np.abs(liking).max()
    return Party(
        friends=(linked | linked.T) @ (1 << np.arange(shoppers)),
        strengths=strengths.astype(np.float32),
        own=own.astype(np.float32, order="C"),
        liking=liking.astype(np.float32, order="C"),
        meeting=np.array([weight * (settings.crowd_factor(k) - discount) for k in range(shoppers)], dtype=np.float32),
        priorities=np.maximum(np.arange(shoppers + 1), 1.0) ** -_PER_HEAD,
        weights=problem.slot_weights.copy(),
        lightest_first=np.argsort(problem.slot_weights, kind="stable").astype(np.int32),
        free=free,
        views=settings.max_views,
        own_views=int(settings.max_views > 1 and discount > 0),
        size_cap=settings.max_subgroup_size or shoppers,
        budget=int(_BUDGET_SHARE * (settings.max_subgroup_changes or 0)),
    )
