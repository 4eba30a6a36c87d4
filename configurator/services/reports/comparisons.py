"""Two plans side by side. Cells are matched by the codes of their shoppers and slots."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from configurator.models import Run, Status
from configurator.services import naming
from configurator.services.reports import plans, setting_words
from configurator.services.reports.figures import Figures
from configurator.services.reports.plans import Item, OpenPlan, Person
from solvers import shown
from solvers.conflicts import rule_in_words


@dataclass(frozen=True)
class Difference:
    """A setting or an option that the two runs do not share."""

    name: str
    first: Any
    second: Any


@dataclass(frozen=True)
class ChangedCell:
    shopper: Person
    slot: str
    first: tuple[Item, ...]  # the primary view first
    second: tuple[Item, ...]


@dataclass(frozen=True, kw_only=True)
class SideBySide:
    first: Figures
    second: Figures
    settings: list[Difference]
    shared_cells: int  # the shoppers × slots that both plans have
    changed_cells: list[ChangedCell]
    rules: list[Difference]  # each in words, and whether each plan follows it

    @property
    def rules_added(self) -> int:
        return sum(rule.second for rule in self.rules)

    @property
    def rules_removed(self) -> int:
        return sum(rule.first for rule in self.rules)


def compare(first: Run, second: Run) -> SideBySide:
    one, other = plans.open_plan(first), plans.open_plan(second)
    before, after = setting_words.choices_of(first), setting_words.choices_of(second)
    cells, other_cells = _cells(one), _cells(other)
    shared = [key for key in cells if key in other_cells]
    people = {person.code: person for person in one.people}
    return SideBySide(
        first=one.figures,
        second=other.figures,
        settings=[Difference(name, before[name], after[name]) for name in before if before[name] != after[name]],
        shared_cells=len(shared),
        changed_cells=[
            ChangedCell(people[key[0]], key[1], tuple(cells[key].values()), tuple(other_cells[key].values()))
            for key in shared
            if list(cells[key]) != list(other_cells[key])
        ],
        rules=[
            *(Difference(words, first=True, second=False) for words in _rules_beyond(one, other)),
            *(Difference(words, first=False, second=True) for words in _rules_beyond(other, one)),
        ],
    )


def default_comparison(run: Run) -> Run | None:
    """What to compare a plan with unasked: the one it was made from, the published one, or the latest of its kind."""
    others = plans.listed(run.store).filter(status=Status.FINISHED).exclude(pk=run.pk)
    alike = others.filter(group=run.group_id, layout=run.layout_id)
    return others.filter(pk=run.start_id).first() or alike.order_by("-is_published", "-pk").first() or others.first()


def _rules_beyond(opened: OpenPlan, other: OpenPlan) -> list[str]:
    if not (own := set(opened.tables.rules) - set(other.tables.rules)):
        return []
    named = naming.named_problem(opened.tables)
    return [
        rule_in_words(named, rule) for row, rule in zip(opened.tables.rules, named.rules, strict=True) if row in own
    ]


def _cells(opened: OpenPlan) -> dict[tuple[str, str], dict[str, Item]]:
    """Each cell's products by code, in the order of its views."""
    items = {product: opened.item(product) for product in set(opened.plan.ravel().tolist())}
    cells: dict[tuple[str, str], dict[str, Item]] = defaultdict(dict)
    for shopper, slot, _, product in shown(opened.plan):
        cells[opened.people[shopper].code, opened.tables.slots[slot].slot][items[product].code] = items[product]
    return cells
