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

_LEAST_IN_LARGE_CATEGORIES = 0.5  # shares of the products; our own choices, not measurements
_LEAST_LEFT_BY_THE_CAP = 0.85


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
    """A few more of a family are a smaller loss than the sections: three hoodies look well under a sign."""
    asked = tables.settings
    caps = [asked.max_per_family]
    if asked.max_per_family and "max_per_family" in inherited:
        caps += [asked.max_per_family + 1, asked.max_per_family + 2]
    loosest = [None] if "max_per_family" in inherited else caps
    if "one_category_per_section" in inherited:
        yield from (replace(asked, max_per_family=cap) for cap in caps if _suits_sections(tables, cap))
        asked = replace(asked, one_category_per_section=False)
    yield from (replace(asked, max_per_family=cap) for cap in dict.fromkeys([*caps, *loosest]))


def _suits_sections(tables: ProblemTables, cap: int | None) -> bool:
    """A category that cannot fill a section is never shown in one. It may lack products, or families under a cap."""
    sizes = Counter(slot.section for slot in tables.slots if slot.section)
    usual = median(sizes.values()) if sizes else 0
    stocked = Counter((row.category, row.family) for row in tables.catalog.rows if row.stock is None or row.stock > 0)
    products: Counter[str] = Counter()
    under_cap: Counter[str] = Counter()
    for (category, family), count in stocked.items():
        products[category] += count
        under_cap[category] += min(count, cap) if family and cap else count
    large = sum(count for count in products.values() if count >= usual)
    varied = sum(count for category, count in products.items() if under_cap[category] >= usual)
    return large >= _LEAST_IN_LARGE_CATEGORIES * products.total() and varied >= _LEAST_LEFT_BY_THE_CAP * large


def _differences(asked: Settings, eased: Settings) -> list[PlanWarning]:
    messages = []
    if asked.one_category_per_section != eased.one_category_per_section:
        messages.append("Sections mix categories here: too few categories can fill one, within the rules and limits.")
    if asked.max_per_family != eased.max_per_family:
        most = f"up to {eased.max_per_family:,}" if eased.max_per_family else "any number"
        messages.append(f"A shopper may see {most} of one family here: the catalog has too few families for less.")
    return [_warning("eased-limit", message) for message in messages]


def _warning(kind: WarningKind, message: str) -> PlanWarning:
    return {"kind": kind, "message": message}
