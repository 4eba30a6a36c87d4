"""A store's overview: each group's plan, what is out of date, and what to do first."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Exists, F, Max, OuterRef, Q, QuerySet, Subquery

from configurator.models import (
    Catalog,
    GroupMember,
    Product,
    Publication,
    Run,
    ShopperPreferences,
    ShoppingGroup,
    Slot,
    Status,
    Store,
)
from configurator.models.imports import History, Import, Learning
from configurator.models.jobs import ACTIVE
from configurator.services import access
from configurator.services.planning import publishing
from configurator.services.reports import checks
from configurator.services.reports.figures import Basis, Figures, Measured, basis_at, figures, measured
from solvers.analysis import Uplift, uplift

_HEAVY = ("trace", "overrides")


@dataclass(frozen=True)
class StandingPlan:
    """A plan that a group is shown, or would be: a published one, or else its latest."""

    run: Run
    figures: Figures | None
    is_published: bool
    changed: list[str]  # which of its inputs have changed since; empty while it is up to date
    measured: Measured | None
    successor: Run | None  # a later run in the same layout: under way, failed, or finished and up to date


@dataclass(frozen=True)
class Standing:
    group: ShoppingGroup
    plans: list[StandingPlan]
    first_attempt: Run | None  # while it has no plan: the latest run, under way or failed


@dataclass(frozen=True)
class Total:
    label: str
    currency: str
    amount: float
    high: float  # with every group view opened
    groups: int
    baseline: float | None  # each group's stronger one, summed; None if some plan has none at the store's own weight
    basis: Basis
    uplift_basis: Basis

    @property
    def uplifts(self) -> list[Uplift]:
        """One, or with group views both ends."""
        if self.baseline is None:
            return []
        return [uplift(end, self.baseline) for end in dict.fromkeys([self.amount, self.high])]


def published_plans(store: Store) -> QuerySet[Any]:
    return store.runs.filter(pk__in=publishing.current(store).values("run"))


def standing_plans(store: Store) -> QuerySet[Any]:
    """Every published plan, and the latest plan of each group that has none published, with `out_of_date`."""
    published = publishing.current(store)
    finished = Run.objects.for_today().filter(group=OuterRef("pk"), status=Status.FINISHED, layout__isnull=False)
    latest = finished.order_by("-pk").values("pk")[:1]
    unpublished = store.groups.exclude(pk__in=published.values("group")).values(latest=Subquery(latest))
    return store.runs.filter(Q(pk__in=published.values("run")) | Q(pk__in=unpublished)).with_freshness()


def to_plan_again(store: Store) -> QuerySet[Run]:
    """The standing plans that are out of date, with no later run under way or waiting to be reviewed."""
    later = _successors().filter(group=OuterRef("group"), layout=OuterRef("layout"), pk__gt=OuterRef("pk"))
    return standing_plans(store).filter(~Exists(later.exclude(status=Status.FAILED)), out_of_date=True)


def standings(store: Store, groups: Sequence[ShoppingGroup]) -> list[Standing]:
    """For a page of groups, in a fixed number of queries."""
    is_published = Exists(Publication.objects.filter(run=OuterRef("pk"), is_current=True))
    plans = standing_plans(store).filter(group__in=groups).annotate(is_published=is_published).defer(*_HEAVY)
    plans = plans.annotate(
        group_now=F("group__revision"), catalog_now=F("group__catalog__revision"), layout_now=F("layout__revision")
    )
    latest = _successors().filter(group=OuterRef("group"), layout=OuterRef("layout")).order_by("-pk").values("pk")[:1]
    candidates = store.runs.filter(group__in=groups, pk=Subquery(latest)).defer(*_HEAVY, "report").order_by("pk")
    successors = {(run.group_id, run.layout_id): run for run in candidates}
    by_group: dict[int | None, list[StandingPlan]] = {group.pk: [] for group in groups}
    in_order = list(plans.order_by("layout"))
    sold = measured(in_order)
    for run in in_order:
        later = successors.get((run.group_id, run.layout_id))
        changed = ["the day's sales"] * run.has_lapsed + [
            part
            for part in ("catalog", "layout", "group")
            if run.out_of_date and getattr(run, f"{part}_revision") != getattr(run, f"{part}_now")
        ]
        successor = later if later and later.pk > run.pk else None
        by_group[run.group_id].append(
            StandingPlan(run, figures(run), run.is_published, changed, sold.get(run.pk), successor)
        )
    attempts = {run.group_id: run for run in successors.values()}
    return [Standing(group, by_group[group.pk], attempts.get(group.pk)) for group in groups]


def totals(store: Store, plans: QuerySet[Any]) -> list[Total]:
    """What the plans earn if every group visits once, in its usual layout if it has a plan for several."""
    by_group: dict[int | None, Run] = {}
    for run in plans.annotate(usual=F("group__layout")).defer(*_HEAVY):
        if run.group_id not in by_group or run.layout_id == run.usual:
            by_group[run.group_id] = run
    by_kind: dict[tuple[str, str], list[Figures]] = {}
    for found in filter(None, map(figures, by_group.values())):
        by_kind.setdefault((found.label, found.currency), []).append(found)
    return [_total(store, by_kind[kind]) for kind in sorted(by_kind)]


def weak_tastes(store: Store) -> list[Catalog]:
    """The catalogs whose latest standing plan has tastes that did no better than the best sellers."""
    latest = standing_plans(store).order_by().values("group__catalog").annotate(latest=Max("pk")).values("latest")
    weak = checks.on_weak_tastes(store.runs.filter(pk__in=latest))
    return list(store.catalogs.filter(groups__runs__in=weak))


def sized(groups: QuerySet[ShoppingGroup]) -> QuerySet[ShoppingGroup]:
    """Adds `size`, counted only for the rows that are read."""
    members = GroupMember.objects.filter(group=OuterRef("pk")).order_by().values("group")
    return groups.annotate(size=Subquery(members.annotate(size=Count("pk")).values("size")))


def data_under_way(store: Store) -> dict[str, list[Any]]:
    active = {"store": store, "status__in": ACTIVE}
    return {
        "imports": list(Import.objects.filter(**active).defer("details")),
        "learnings": list(Learning.objects.filter(**active)),
    }


def first_steps(store: Store) -> dict[str, bool]:
    """The steps to a first plan, in order, and whether each is done. Empty once there is a plan."""
    if store.runs.filter(status=Status.FINISHED).exists():
        return {}
    has_preferences = access.owned(store, ShopperPreferences).exists()
    return {
        "products": access.owned(store, Product).exists(),
        "orders": has_preferences or History.objects.filter(catalog__store=store).exists(),
        "preferences": has_preferences,
        "layout": access.owned(store, Slot).exists(),
        "group": access.owned(store, GroupMember).exists(),
        "plan": False,
    }


def _total(store: Store, plans: list[Figures]) -> Total:
    """Of a plan made for another weight of company, only the low end is known at the store's."""
    baselines = [each.stronger.amount for each in plans if each.stronger and not each.assumes_otherwise]
    return Total(
        plans[0].label,
        plans[0].currency,
        amount=sum(each.as_assumed if each.assumes_otherwise else each.low for each in plans),
        high=sum(each.as_assumed if each.assumes_otherwise else each.high for each in plans),
        groups=len(plans),
        baseline=sum(baselines) if len(baselines) == len(plans) else None,
        basis=basis_at(store, store.social_weight, plans[0].measure),
        uplift_basis=basis_at(store, store.social_weight, "score"),
    )


def _successors() -> QuerySet[Run]:
    """Runs that say something about their group's inputs as they are now."""
    current = Q(status__in=ACTIVE) | Q(status__in=[Status.FINISHED, Status.FAILED], out_of_date=False)
    return Run.objects.for_today().with_freshness().filter(current)
