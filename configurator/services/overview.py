"""A store's overview: each group's plan, what is out of date, and what to do first."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Subquery

from configurator.models import (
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
from configurator.services.reports.figures import Figures, figures

_HEAVY = ("trace", "overrides", "settings")


@dataclass(frozen=True)
class StandingPlan:
    """A plan that a group is shown, or would be: a published one, or else its latest."""

    run: Run
    figures: Figures | None
    is_published: bool
    changed: list[str]  # which of its inputs have changed since; empty while it is up to date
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
    groups: int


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
    for run in plans.order_by("layout"):
        later = successors.get((run.group_id, run.layout_id))
        changed = ["the day's sales"] * run.has_lapsed + [
            part
            for part in ("catalog", "layout", "group")
            if run.out_of_date and getattr(run, f"{part}_revision") != getattr(run, f"{part}_now")
        ]
        by_group[run.group_id].append(
            StandingPlan(run, figures(run), run.is_published, changed, later if later and later.pk > run.pk else None)
        )
    attempts = {run.group_id: run for run in successors.values()}
    return [Standing(group, by_group[group.pk], attempts.get(group.pk)) for group in groups]


def totals(store: Store) -> list[Total]:
    """What the standing plans earn if every group visits once, in its usual layout if it has a plan for several."""
    by_group: dict[int | None, Run] = {}
    for run in standing_plans(store).annotate(usual=F("group__layout")).defer(*_HEAVY):
        if run.group_id not in by_group or run.layout_id == run.usual:
            by_group[run.group_id] = run
    amounts: dict[tuple[str, str], list[float]] = {}
    for found in filter(None, map(figures, by_group.values())):
        amounts.setdefault((found.label, found.currency), []).append(found.as_assumed)
    return [Total(*kind, sum(each), len(each)) for kind, each in sorted(amounts.items())]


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


def _successors() -> QuerySet[Run]:
    """Runs that say something about their group's inputs as they are now."""
    current = Q(status__in=ACTIVE) | Q(status__in=[Status.FINISHED, Status.FAILED], out_of_date=False)
    return Run.objects.for_today().with_freshness().filter(current)
