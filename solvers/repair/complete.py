"""From any partial plan to a feasible one."""

import numpy as np

from solvers.errors import NoPlanFound
from solvers.plan import EMPTY, Plan
from solvers.problem import Problem
from solvers.repair.change_cap_repair import reduce_changes, steady_parties
from solvers.repair.draft import Draft
from solvers.repair.fill import Budget, Cell, Filler, PartyOf
from solvers.repair.views import without_lonely_views
from solvers.result import Stop
from solvers.wording import quota_in_words


def complete(
    problem: Problem, partial: Plan, *, seed: int = 0, give_up: Stop | None = None, party_of: PartyOf | None = None
) -> Plan:
    """A feasible plan that keeps what it can of `partial`, which may have gaps and may break any constraint.

    Whether a plan exists is NP-hard to tell, so NoPlanFound is no proof that there is none.
    `party_of` names those who should share a shopper's product at a slot, where a gap is filled.
    """
    draft = pinned_draft(problem)
    _keep(draft, partial)
    filler = Filler(draft, seed, Budget(problem, give_up))
    if short := filler.meet_minimums():
        raise NoPlanFound(
            f"No plan was found for {problem.shoppers[short[0]]} under {quota_in_words(problem, short[1])}, "
            "although one may exist. Lower its count, add products, or relax the other rules."
        )
    if party_of is not None:
        filler.gather(_open_cells(draft), party_of)
    if stuck := filler.fill(_open_cells(draft)):
        raise NoPlanFound(
            f"No product was found for {problem.shoppers[stuck[0]]} at {problem.slots[stuck[1]]}, "
            "although a plan may exist. Add products, or relax the rules or the limits."
        )
    reduce_changes(filler)
    if draft.excess > 0:
        draft = _start_again_steadily(problem, seed, give_up)
    return without_lonely_views(problem, draft.as_plan())


def pinned_draft(problem: Problem) -> Draft:
    """The history and the pins, and nothing else."""
    draft = Draft(problem)
    pinned = set()
    for shopper, slot, product in dict.fromkeys(problem.pins):
        if slot < draft.reached[shopper]:
            continue
        if (shopper, slot) in pinned or not draft.fits(shopper, slot, product):
            raise NoPlanFound(
                f"{problem.products[product]} cannot be pinned for {problem.shoppers[shopper]} at "
                f"{problem.slots[slot]}. Remove the pin, or the rule or limit that is in its way."
            )
        draft.add(shopper, slot, product)
        draft.fixed.add((shopper, slot, product))
        pinned.add((shopper, slot))
    return draft


def _keep(draft: Draft, partial: Plan) -> None:
    """Where views compete, primary views win, and then those at the heavier slot."""
    slots = np.argsort(-draft.problem.slot_weights, kind="stable").tolist()
    for layer in partial.T.tolist():
        for slot in slots:
            for shopper, product in enumerate(layer[slot]):
                if product != EMPTY and draft.fits(shopper, slot, product):
                    draft.add(shopper, slot, product)


def _open_cells(draft: Draft) -> list[Cell]:
    """The heaviest slots first. Under a change cap the last first, where it is known who shares at the next."""
    cells = [(shopper, slot) for shopper, slot in draft.ahead() if not draft.cells[shopper][slot]]
    weights = draft.problem.slot_weights.tolist()
    return sorted(cells, key=lambda cell: (-weights[cell[1]] if draft.allowance is None else 0, -cell[1]))


def _start_again_steadily(problem: Problem, seed: int, give_up: Stop | None) -> Draft:
    """The last resort, where pins or a small catalog force friends together: parties that never part."""
    budget = Budget(problem, give_up)
    for party_of in steady_parties(pinned_draft(problem), seed):
        draft = pinned_draft(problem)
        filler = Filler(draft, seed, budget, apart=True)
        if filler.meet_minimums() is None and filler.fill(draft.ahead(), party_of) is None:
            reduce_changes(Filler(draft, seed, budget))
            if draft.excess <= 0:
                return draft
        if budget.is_spent():
            break
    raise NoPlanFound(
        f"No plan was found within the cap of {problem.settings.max_subgroup_changes} subgroup changes, "
        "although one may exist. Raise the cap, add products, or remove pins that bring friends together."
    )
