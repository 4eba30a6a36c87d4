"""From a store's models to a problem's tables, and a run's own copy of them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

import numpy as np
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone
from scipy.sparse import csr_array

from configurator.models import (
    Catalog,
    CatalogSnapshot,
    GroupSocialUtility,
    Layout,
    Rule,
    Run,
    RunInputs,
    RunPlan,
    Shopper,
    ShopperPreferences,
    ShoppingGroup,
    SocialUtility,
)
from configurator.services import bulk, repeat_purchases
from configurator.services.errors import Refused
from configurator.services.setup import (
    friendship_strengths,
    house_shelf,
    layouts,
    relaxations,
    stored_preferences,
    stores,
)
from configurator.tables.catalog import CatalogTable
from configurator.tables.problems import snapshot
from configurator.tables.problems.tables import ProblemTables
from configurator.tables.rows import (
    RULE_CODES,
    FriendshipRow,
    GroupSocialRow,
    PlanRow,
    ProductRow,
    RuleRow,
    ShopperRow,
    SocialRow,
)
from solvers import Plan, Settings

CAPTURED_FIELDS = [
    "settings", "group_revision", "layout_revision", "catalog_revision", "warnings", "holds_from", "holds_until",
]  # fmt: skip


@dataclass(frozen=True)
class Capture:
    """A group's problem as it stands, with what is needed to store it and to tell when it is out of date."""

    tables: ProblemTables
    catalog: CatalogSnapshot
    shopper_ids: list[int]
    group_revision: int
    layout_revision: int
    warnings: list[relaxations.PlanWarning]
    holds_from: date | None
    holds_until: date | None


def capture(
    group: ShoppingGroup,
    layout: Layout,
    overrides: Mapping[str, Any] | None = None,
    day: date | None = None,
    without_rule: int | None = None,
) -> Capture:
    """With the rules and sale prices of the day, by default today."""
    day, overrides = day or timezone.localdate(), overrides or {}
    # Revisions are read before the data, so an edit that slips in between leaves the plan marked out of date.
    group = ShoppingGroup.objects.select_related("store", "catalog").get(pk=group.pk)
    layout = Layout.objects.get(pk=layout.pk)
    frozen = catalog_snapshot(group.catalog)
    dated_catalog, rules = snapshot.unpack_catalog(bytes(frozen.data)), list(_rules(group, layout, without_rule))
    catalog = dated_catalog.on(day)
    members = list(group.members.select_related("shopper").annotate(known_as=Coalesce("name", "shopper__name")))
    shoppers = [member.shopper for member in members]
    codes = {shopper.pk: shopper.code for shopper in shoppers}
    friendships = {
        (u, v): FriendshipRow(codes[u], codes[v], strength)
        for (u, v), strength in friendship_strengths.in_force(group.friendships()).items()
        if u in codes and v in codes
    }
    tables = ProblemTables(
        catalog=catalog,
        slots=tuple(layouts.rows_of(layout)),
        shoppers=tuple(ShopperRow(member.shopper.code, member.known_as) for member in members),
        preferences=preferences_of(shoppers, frozen),
        friendships=tuple(friendships.values()),
        social=tuple(row for row in _social(group, friendships) if row.product in catalog.positions),
        group_social=tuple(row for row in _group_social(group, friendships) if row.product in catalog.positions),
        rules=tuple(
            row.undated()
            for row in rules
            if row.holds_on(day) and (not row.product or row.product in catalog.positions)
        ),
        day=day,
        settings=stores.settings_for(group.store, group.settings, overrides),
    )
    tables, warnings = _made_plannable(tables, group, layout, shoppers, frozen, overrides)
    periods = dated_catalog.sale_periods | {(row.first_day, row.last_day) for row in rules}
    return Capture(tables, frozen, list(codes), group.revision, layout.revision, warnings, *_span_around(day, periods))


def capture_for_anyone(
    catalog: Catalog, layout: Layout, overrides: Mapping[str, Any]
) -> tuple[ProblemTables, CatalogSnapshot]:
    """Today's problem for one shopper whom nobody knows, under the store's settings and the rules that bind all."""
    day, catalog = timezone.localdate(), Catalog.objects.select_related("store").get(pk=catalog.pk)
    frozen = catalog_snapshot(catalog)
    products = snapshot.unpack_catalog(bytes(frozen.data)).on(day)
    rules = Rule.objects.filter(Q(slot=None) | Q(slot__layout=layout), catalog=catalog, group=None, shopper=None)
    tables = ProblemTables(
        catalog=products,
        slots=tuple(layouts.rows_of(layout)),
        shoppers=(ShopperRow("anyone"),),
        preferences=house_shelf.preferences(frozen, products, csr_array((1, len(products.rows)))),
        rules=tuple(r.undated() for r in rule_rows(rules.on(day)) if not r.product or r.product in products.positions),
        day=day,
        settings=stores.settings_for(catalog.store, overrides),
    )
    tables = relaxations.without_sold_out(tables)[0]
    inherited = relaxations.inherited_limits(tables.settings, overrides)
    return relaxations.with_limits_that_fit(tables, inherited)[0], frozen


def _made_plannable(
    tables: ProblemTables,
    group: ShoppingGroup,
    layout: Layout,
    shoppers: Sequence[Shopper],
    frozen: CatalogSnapshot,
    overrides: Mapping[str, Any],
) -> relaxations.Relaxed:
    is_as_loaded = group.catalog.from_problem and not (group.catalog.revision or group.revision or layout.revision)
    tables, warnings = (tables, []) if is_as_loaded else relaxations.without_sold_out(tables)
    product_ids = np.frombuffer(frozen.product_ids, dtype="<i8").tolist()
    if against_repeats := repeat_purchases.rules_against_repeats(group.catalog_id, shoppers, product_ids, tables):
        tables = replace(tables, rules=tables.rules + against_repeats)
    is_unknown = tables.preferences.sum(axis=1) == 0
    if is_unknown.any() and product_ids and not group.catalog.from_problem:  # a problem means its zeros
        house = house_shelf.preferences(frozen, tables.catalog, tables.preferences)
        tables = replace(tables, preferences=tables.preferences + csr_array(is_unknown[:, None].astype(float)) @ house)
        warnings.append(relaxations.house_shelf_warning(int(is_unknown.sum()), len(shoppers)))
    inherited = relaxations.inherited_limits(tables.settings, group.settings, overrides)
    tables, eased = relaxations.with_limits_that_fit(tables, inherited)
    return tables, warnings + eased


def _span_around(day: date, periods: Collection[tuple[date | None, date | None]]) -> tuple[date | None, date | None]:
    """The first and the last day on which the same periods are in force. None is no limit."""
    changes = {first for first, _ in periods if first}
    changes |= {last + timedelta(days=1) for _, last in periods if last and last < date.max}
    next_change = min((change for change in changes if change > day), default=None)
    return max((c for c in changes if c <= day), default=None), next_change and next_change - timedelta(days=1)


def catalog_snapshot(catalog: Catalog) -> CatalogSnapshot:
    """The snapshot of the catalog's revision, made the first time that it is asked for."""
    key = {"catalog": catalog, "revision": catalog.revision}
    if existing := CatalogSnapshot.objects.filter(**key).first():
        return existing
    products = list(catalog.products.values_list("pk", "code", *ProductRow._fields[1:]))
    contents = {
        "store_id": catalog.store_id,
        "data": snapshot.pack_catalog(CatalogTable(tuple(ProductRow(*row[1:]) for row in products))),
        "product_ids": np.array([row[0] for row in products], dtype="<i8").tobytes(),
    }
    return CatalogSnapshot.objects.get_or_create(**key, defaults=contents)[0]


def drop_unused_catalogs() -> None:
    """Those of past revisions that no run or visit holds. A recent one may be about to get its run."""
    settled = CatalogSnapshot.objects.filter(created_at__lt=timezone.now() - timedelta(hours=1))
    unused = settled.filter(Q(catalog=None) | Q(revision__lt=F("catalog__revision")), inputs=None, visits=None)
    for keys in bulk.in_turns(list(unused.values_list("pk", flat=True)[:50]), 5):  # the next sweep goes on
        unused.filter(pk__in=keys).only("pk").delete()


def preferences_of(shoppers: Sequence[Shopper], catalog: CatalogSnapshot) -> csr_array:
    """The shoppers' preferences as they are now, over the products of a snapshot."""
    product_ids = np.frombuffer(catalog.product_ids, dtype="<i8")
    rows = ShopperPreferences.objects.filter(catalog=catalog.catalog_id, shopper__in=shoppers)
    stored = {row.shopper_id: stored_preferences.in_force(row) for row in rows}
    nothing = stored_preferences.records([], [])
    liked = [stored.get(shopper.pk, nothing) for shopper in shoppers]
    everyone = np.concatenate([nothing, *liked])
    owners = np.repeat(np.arange(len(shoppers)), [len(records) for records in liked])
    exists = np.isin(everyone["product"], product_ids)
    return csr_array(
        (everyone["preference"][exists], (owners[exists], np.searchsorted(product_ids, everyone["product"][exists]))),
        shape=(len(shoppers), len(product_ids)),
    )


def attach(run: Run, captured: Capture) -> None:
    """Gives a saved run its own copy of the problem."""
    data = snapshot.pack_problem(captured.tables)
    run.settings = captured.tables.settings.as_dict()
    run.group_revision, run.layout_revision = captured.group_revision, captured.layout_revision
    run.catalog_revision = captured.catalog.revision
    run.warnings, run.holds_from, run.holds_until = captured.warnings, captured.holds_from, captured.holds_until
    with transaction.atomic():
        run.save(update_fields=CAPTURED_FIELDS)
        inputs = RunInputs.objects.create(run=run, catalog=captured.catalog, data=data)
        inputs.shoppers.add(*captured.shopper_ids)


def change_settings(run: Run, settings: Settings, warnings: list[relaxations.PlanWarning]) -> None:
    """In a transaction, for a run that was planned under other settings than it was given."""
    RunInputs.objects.select_for_update(no_key=True).filter(run=run).values("pk").first()
    RunInputs.objects.filter(run=run).update(data=snapshot.pack_problem(replace(tables_of(run), settings=settings)))
    Run.objects.filter(pk=run.pk).update(settings=settings.as_dict(), warnings=run.warnings + warnings)


def tables_of(run: Run) -> ProblemTables:
    inputs = RunInputs.objects.filter(run=run).values_list("data", "catalog__data").first()
    if inputs is None:
        raise Refused("This run has not read its inputs yet.")
    return snapshot.unpack_problem(*map(bytes, inputs))


def plan_of(run: Run) -> Plan:
    data = RunPlan.objects.filter(run=run).values_list("data", flat=True).first()
    if data is None:
        raise Refused(f"This run has no plan: it is {run.status}.")
    return snapshot.unpack_plan(bytes(data))


def plan_rows(run: Run) -> Iterator[PlanRow]:
    return tables_of(run).plan_rows(plan_of(run))


def _social(group: ShoppingGroup, friendships: Mapping[tuple[int, int], FriendshipRow]) -> Iterator[SocialRow]:
    rows = SocialUtility.objects.filter(product__catalog=group.catalog_id, shopper__in={u for u, _ in friendships})
    for shopper, friend, product, utility in rows.values_list("shopper", "friend", "product__code", "utility"):
        if friendship := friendships.get((shopper, friend)):
            yield SocialRow(friendship.shopper, friendship.friend, product, utility)


def _group_social(
    group: ShoppingGroup, friendships: Mapping[tuple[int, int], FriendshipRow]
) -> Iterator[GroupSocialRow]:
    rows = GroupSocialUtility.objects.filter(product__catalog=group.catalog_id, shopper__in={u for u, _ in friendships})
    for row in rows.prefetch_related("shopper", "product", "friends"):
        friends = row.friends.all()
        if all((row.shopper_id, friend.pk) in friendships for friend in friends):
            yield GroupSocialRow(row.shopper.code, tuple(f.code for f in friends), row.product.code, row.utility)


def _rules(group: ShoppingGroup, layout: Layout, without: int | None) -> Iterator[RuleRow]:
    if Rule.objects.filter(catalog=group.catalog_id).exists():  # far cheaper to ask, run after run
        yield from rule_rows(Rule.objects.in_force(group, layout).exclude(pk__in=[without] if without else []))


def rule_rows(rules: QuerySet[Rule]) -> Iterator[RuleRow]:
    names = RuleRow._fields[1:]
    for kind, *cells in rules.values_list("kind", *(f"{n}__code" if n in RULE_CODES else n for n in names)):
        yield RuleRow(kind, **{name: cell for name, cell in zip(names, cells, strict=True) if cell is not None})
