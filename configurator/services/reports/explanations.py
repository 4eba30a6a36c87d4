"""Why a shopper sees a product at a slot. Amounts are in the plan's measure."""

from dataclasses import dataclass

from django.http import Http404

from configurator.services import naming
from configurator.services.reports.plans import Item, OpenPlan, Person
from configurator.tables.rows import SlotRow
from solvers.analysis import explain


@dataclass(frozen=True)
class Companion:
    friend: Person
    slot: str  # where they see the product
    present: bool  # at the same slot; if not, they meet by teleport
    adds: float  # to the shopper's view
    gains: float  # in their own view, from the shopper's company

    @property
    def worth(self) -> float:
        return self.adds + self.gains


@dataclass(frozen=True)
class RunnerUp:
    product: Item
    preference: float
    value: float  # of one sale
    friends: tuple[Person, ...]  # who see it at this slot
    change: float  # in what the plan earns, if this view alone were replaced
    obstacles: tuple[str, ...]
    allowed: bool  # by stock and the hide and only rules; if not, even a pin cannot bring it here


@dataclass(frozen=True, kw_only=True)
class Why:
    shopper: Person
    slot: SlotRow
    view: int
    product: Item
    preference: float
    value: float  # of one sale
    personal: float
    social: float
    friends_gain: float
    pinned: bool
    company: tuple[Companion, ...]
    alternatives: tuple[RunnerUp, ...]

    @property
    def total(self) -> float:
        return self.personal + self.social + self.friends_gain


def why(opened: OpenPlan, shopper_code: str, slot_code: str, view: int = 0) -> Why:
    shopper, slot = opened.shopper_position(shopper_code), opened.slot_position(slot_code)
    problem = naming.named_problem(opened.tables)
    found = explain(problem, opened.plan, shopper, slot, view) if 0 <= view < opened.plan.shape[2] else None
    if found is None:
        raise Http404("The shopper has no such view at this slot.")
    people, slots, worth = opened.people, opened.tables.slots, opened.amount_per_score
    return Why(
        shopper=people[shopper],
        slot=slots[slot],
        view=view,
        product=opened.item(found.product),
        preference=found.preference,
        value=found.value,
        personal=found.personal * worth,
        social=found.social * worth,
        friends_gain=found.friends_gain * worth,
        pinned=found.pinned,
        company=tuple(
            Companion(people[each.friend], slots[each.slot].slot, each.present, each.adds * worth, each.gains * worth)
            for each in found.company
        ),
        alternatives=tuple(
            RunnerUp(
                opened.item(each.product),
                each.preference,
                float(problem.values[each.product]),
                tuple(people[friend] for friend in each.friends),
                each.change * worth,
                each.obstacles,
                bool(problem.allowed(shopper, slot)[each.product]),
            )
            for each in found.alternatives
        ),
    )
