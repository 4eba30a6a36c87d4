"""What gives way, with a warning, so that a store still gets a plan: rules that ask for what has sold out, and the
store's own shelf limits where the catalog is too shallow for them. A limit that a group or a run sets is kept."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from statistics import median
from typing import Any, Literal, TypedDict

from configurator.services.setup.stores import SHELF_LIMITS
from configurator.tables.problems.tables import ProblemTables
from configurator.tables.rows import ProductRow, RuleRow
from configurator.wording import counted
from solvers import Settings
from solvers.conflicts import conflicts
from solvers.rules import covers

WarningKind = Literal["skipped-rule", "eased-limit", "house-shelf"]


class PlanWarning(TypedDict):
    """As `Run.warnings` stores it. It names no shopper, so erasure need not look at it."""

    kind: WarningKind
    message: str


Relaxed = tuple[ProblemTables, list[PlanWarning]]


def without_sold_out(tables: ProblemTables) -> Relaxed:
    kept, messages = [], []
    for rule in tables.rules:
        if rule.rule == "pin" and tables.catalog.stock[position := tables.catalog.positions[rule.product]] <= 0:
            name = tables.catalog.rows[position].name or rule.product
            messages.append(f"The pin of {name} at {rule.slot} is skipped: it has sold out.")
            continue
        if rule.rule == "at-least":
            named = [product for product in tables.catalog.rows if names(rule, product)]
            left = sum(product.stock is None or product.stock > 0 for product in named)
            if left < (rule.count or 0) <= len(named):
                what = rule.category or rule.brand or named[0].name or rule.product
                outcome = f"asks for only {left:,}: the rest have" if left else "is skipped: it has"
                messages.append(f"The rule to show at least {rule.count:,} of {what} {outcome} sold out.")
                rule = rule._replace(count=left)
        kept.append(rule)
    if not messages:
        return tables, []
    return replace(tables, rules=tuple(kept)), [_warning("skipped-rule", each) for each in dict.fromkeys(messages)]


def names(rule: RuleRow, product: ProductRow) -> bool:
    is_its_brand = bool(rule.brand) and rule.brand == product.brand
    return rule.product == product.product or is_its_brand or covers(rule.category, product.category)


def inherited_limits(settings: Settings, *layers: Mapping[str, Any]) -> set[str]:
    """The shelf limits that are on only because the store's are."""
    return {name for name in SHELF_LIMITS if getattr(settings, name) and not any(name in layer for layer in layers)}


def with_limits_that_fit(tables: ProblemTables, inherited: Collection[str]) -> Relaxed:
    if not (inherited and tables.catalog.rows and tables.slots and tables.shoppers):
        return tables, []
    for settings in _strictest_first(tables, inherited):
        eased = tables if settings == tables.settings else replace(tables, settings=settings)
        if not conflicts(eased.problem):
            return eased, _differences(tables.settings, settings)
    return without_limits(tables, inherited)[0], []  # the cause lies elsewhere, and the run will name it


def without_limits(tables: ProblemTables, inherited: Collection[str]) -> Relaxed:
    settings = replace(tables.settings, **{name: getattr(Settings(), name) for name in inherited})
    return replace(tables, settings=settings), _differences(tables.settings, settings)


def house_shelf_warning(unknown: int, shoppers: int) -> PlanWarning:
    who = "No shopper here has tastes yet, so all get"
    if unknown < shoppers:
        who = f"{counted(unknown, 'shopper')} with no tastes yet {'gets' if unknown == 1 else 'get'}"
    return _warning(
        "house-shelf", f"{who} the house shelf, chosen by margin and by what sells. What it earns is a rough guess."
    )


def _strictest_first(tables: ProblemTables, inherited: Collection[str]) -> Iterator[Settings]:
    """One more of a family is a smaller loss than the sections, and they a smaller one than any number of it."""
    asked = tables.settings
    sections, cap = [asked.one_category_per_section], asked.max_per_family
    if "one_category_per_section" in inherited:
        sections = [True, False] if _suits_sections(tables) else [False]
    rounds: list[list[int | None]] = [[cap]]
    if cap and "max_per_family" in inherited:
        rounds = [[cap, cap + 1], [cap + 2, None]]
    for caps in rounds:
        yield from (replace(asked, one_category_per_section=on, max_per_family=n) for on in sections for n in caps)


def _suits_sections(tables: ProblemTables) -> bool:
    """A category too small for a section is never shown in one, and that must not be the lot of most products."""
    sizes = Counter(slot.section for slot in tables.slots if slot.section)
    depths = Counter(row.category for row in tables.catalog.rows if row.stock is None or row.stock > 0)
    usual = median(sizes.values()) if sizes else 0
    return 2 * sum(depth for depth in depths.values() if depth >= usual) >= depths.total()


def _differences(asked: Settings, eased: Settings) -> list[PlanWarning]:
    messages = []
    if asked.one_category_per_section != eased.one_category_per_section:
        messages.append("Sections mix categories here: the categories are too small to fill them within the rules.")
    if asked.max_per_family != eased.max_per_family:
        most = f"up to {eased.max_per_family:,}" if eased.max_per_family else "any number"
        messages.append(f"A shopper may see {most} of one family here: too few families are left to fill the walk.")
    return [_warning("eased-limit", message) for message in messages]


def _warning(kind: WarningKind, message: str) -> PlanWarning:
    return {"kind": kind, "message": message}
