"""Finds the rules that no plan can meet, quickly even where they reach a thousand groups.

Groups that share a catalog, a layout, their settings and their rules meet the same conflicts, the largest of them
first. So one stands for them all, and only so many of those are checked.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from datetime import date

from django.db.models import Count
from django.utils import timezone

from configurator.models import GroupMember, Layout, Rule, ShoppingGroup, Store
from configurator.services import access, naming, snapshots
from configurator.services.setup import rules
from solvers.conflicts import conflicts

MOST_CHECKS = 12
_MOST_DAYS = 3

_Place = tuple[ShoppingGroup, Layout]


@dataclass(frozen=True)
class Conflict:
    group: ShoppingGroup
    layout: Layout
    messages: list[str]
    groups_alike: int  # other groups under the same rules and settings, which may have it too


@dataclass(frozen=True)
class Verdict:
    conflicts: list[Conflict]
    groups_reached: int
    groups_covered: int  # checked, or stood for by one that was


def check(store: Store, rule: Rule | None = None, group: ShoppingGroup | None = None) -> Verdict:
    """Of all the store's groups, of those that one rule reaches, or of one group."""
    groups = rules.groups_reached(rule) if rule else store.groups.all()
    chosen = store.groups.filter(pk=group.pk) if group else store.groups.filter(pk__in=groups)
    classes = _classes(store, list(chosen.annotate(size=Count("members")).filter(size__gt=0).order_by("-size", "pk")))
    if rule and rule.slot:
        classes = [alike for alike in classes if alike[0][1].pk == rule.slot.layout_id]
    found, days = [], _days(store, rule)
    for (largest, layout), *others in classes[:MOST_CHECKS]:
        if messages := next(filter(None, (_conflicts(largest, layout, day) for day in days)), []):
            found.append(Conflict(largest, layout, messages, len(others)))
    reached = {member.pk for alike in classes for member, _ in alike}
    left_out = {member.pk for alike in classes[MOST_CHECKS:] for member, _ in alike}
    return Verdict(found, len(reached), len(reached - left_out))


def _days(store: Store, rule: Rule | None) -> list[date]:
    """Today, and the next few days on which a rule starts."""
    today = timezone.localdate()
    ahead = access.owned(store, Rule).order_by("first_day")
    first = max(today, rule.first_day) if rule and rule.first_day else today
    starts = ahead.filter(first_day__gt=first).values_list("first_day", flat=True).distinct()[:_MOST_DAYS]
    return [first, *filter(None, starts)]


def _conflicts(group: ShoppingGroup, layout: Layout, day: date) -> list[str]:
    tables = snapshots.capture(group, layout, {}, day).tables
    if not (tables.catalog.rows and tables.slots and tables.shoppers):
        return []
    when = f"From {day}: " if day > timezone.localdate() else ""
    return [when + message for message in conflicts(naming.named_problem(tables))]


def _classes(store: Store, groups: list[ShoppingGroup]) -> list[list[_Place]]:
    """Groups and layouts that are alike, those of the newest rule first, then those that cover the most."""
    layouts = {layout.pk: layout for layout in store.layouts.all()}
    if not layouts:
        return []
    classes: dict[Hashable, list[_Place]] = defaultdict(list)
    newest, singled_out = access.owned(store, Rule).values_list("pk", flat=True).last(), set()
    for group, special_rules, ruled_layouts in _rules_of(store, groups):
        if newest in special_rules:
            singled_out.add(group.pk)
        # Under a cap on subgroup changes, who is friends with whom matters too.
        its_own = group.pk if group.settings.get("max_subgroup_changes") is not None else None
        kind = group.catalog_id, repr(sorted(group.settings.items())), special_rules, its_own
        for layout in sorted({group.layout_id or min(layouts), *ruled_layouts}):
            classes[kind, layout].append((group, layouts[layout]))
    return sorted(classes.values(), key=lambda alike: (alike[0][0].pk in singled_out, len(alike)), reverse=True)


def _rules_of(store: Store, groups: list[ShoppingGroup]) -> Iterator[tuple[ShoppingGroup, frozenset[int], set[int]]]:
    """Each group, the rules that single it or a member out, and the layouts whose slots its rules name."""
    every_rule = access.owned(store, Rule)
    groups_of = defaultdict(set)
    ruled_members = GroupMember.objects.filter(shopper__in=every_rule.values("shopper"))
    for shopper, member_of in ruled_members.values_list("shopper", "group"):
        groups_of[shopper].add(member_of)
    special: dict[Hashable, set[int]] = defaultdict(set)
    ruled_layouts: dict[Hashable, set[int]] = defaultdict(set)
    for pk, catalog, only, shopper, layout in every_rule.values_list(
        "pk", "catalog", "group", "shopper", "slot__layout"
    ):
        for reached in groups_of[shopper] if shopper and not only else [only]:  # None is every group
            special[catalog, reached].add(pk)
            ruled_layouts[catalog, reached].update([layout] if layout else [])
    for group in groups:
        own, everyone = (group.catalog_id, group.pk), (group.catalog_id, None)
        yield group, frozenset(special[own]), ruled_layouts[own] | ruled_layouts[everyone]
