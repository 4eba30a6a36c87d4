"""Which plan a group sees in a layout, and so which one holds a shopper's shelf."""

from dataclasses import dataclass
from typing import cast

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count, F, QuerySet
from django.http import Http404

from configurator.models import Batch, Publication, Run, RunInputs, ShoppingGroup, Status, Store
from configurator.services import activity, limits
from configurator.services.errors import Refused


def current(store: Store) -> QuerySet[Publication]:
    return Publication.objects.filter(group__store=store, is_current=True)  # a store has fewer groups than runs


@transaction.atomic
def publish(run: Run, user: User | None) -> Publication:
    if run.status != Status.FINISHED:
        raise Refused(f"Only a finished plan can be published, and this one is {run.status}.", "run")
    if run.group_id is None or run.layout_id is None:
        raise Refused("The group or the layout of this plan has been deleted.", "run")
    earlier = _locked_history(run.group_id, run.layout_id)
    if already := earlier.filter(is_current=True, run=run).first():
        return already
    earlier.filter(is_current=True).update(is_current=False)
    activity.record(run.store, user, f"Published plan {run.pk} for {run.group_name} in {run.layout_name}")
    return Publication.objects.create(group_id=run.group_id, layout_id=run.layout_id, run=run, published_by=user)


def publishable(batch: Batch) -> QuerySet[Run]:
    placed = batch.runs.filter(status=Status.FINISHED, group__isnull=False, layout__isnull=False).order_by()
    return placed.none() if batch.kind == Batch.Kind.EXPERIMENT else placed  # those are published by adopting an arm


def can_publish_batch(batch: Batch) -> bool:
    """Whether `publish_batch` would change what some group sees."""
    return publishable(batch).exclude(publications__is_current=True).exists() and not _has_competing_plans(batch)


@transaction.atomic
def publish_batch(batch: Batch, user: User | None) -> int:
    """Publishes all of its finished plans, and says how many that is."""
    if _has_competing_plans(batch):
        raise Refused("This batch has several plans for one group and layout. Publish the one that you prefer.")
    runs = publishable(batch).select_related("store").defer("trace", "report").order_by("group")
    if not (count := runs.count()):
        raise Refused("This batch has no finished plan to publish.")
    limits.require_within(count, limits.MOST_PUBLISHED_AT_ONCE, "plans published at once")
    for run in runs:
        publish(run, user)
    return count


@transaction.atomic
def roll_back(publication: Publication, user: User | None) -> Publication | None:
    """Withdraws the current plan. The one before it, if there is one, is current again and is returned."""
    history = _locked_history(publication.group_id, publication.layout_id)
    if not history.filter(pk=publication.pk, is_current=True).update(is_current=False, rolled_back=True):
        raise Refused("That plan is no longer the published one.")
    previous = history.filter(rolled_back=False).first()
    if previous:
        previous.is_current = True
        previous.save(update_fields=["is_current"])
    now_shown = f"plan {previous.run_id}" if previous else "no plan"
    text = f"Rolled {publication.group_name} in {publication.layout_name} back to {now_shown}"
    activity.record(publication.run.store, user, text)
    return previous


@dataclass(frozen=True)
class PublishedShelf:
    run_id: int
    version: str  # changes whenever the shelf may have


def find_shelf(store: Store, shopper: str, group: int | None = None, layout: int | None = None) -> PublishedShelf:
    """By the shopper's code, opening no plan. By default in the group's usual layout, or its only one with a plan."""
    place = {name: key for name, key in (("group", group), ("layout", layout)) if key}
    holding = current(store).filter(run__inputs__shoppers__store=store, run__inputs__shoppers__code=shopper, **place)
    found = list(holding.annotate(usual=F("group__layout")))
    if not found:
        raise Http404("No published plan has that shopper.")
    if len(groups := sorted({cast(int, each.group_id) for each in found})) > 1:
        raise Refused(f"This shopper has published plans with the groups {_listed(groups)}. Choose one.", "group")
    found = [each for each in found if each.layout_id == each.usual] or found
    if len(layouts := sorted(cast(int, each.layout_id) for each in found)) > 1:
        raise Refused(f"This shopper has published plans in the layouts {_listed(layouts)}. Choose one.", "layout")
    # A finished plan changes in one way only: erasure takes shoppers out of it, and so off their friends' shelves.
    run_id = found[0].run_id
    return PublishedShelf(run_id, f"{run_id}-{RunInputs.shoppers.through.objects.filter(runinputs=run_id).count()}")


def _listed(keys: list[int]) -> str:
    return ", ".join(map(str, keys))


def _has_competing_plans(batch: Batch) -> bool:
    """Whether it has several plans for one group and layout, so that someone must choose."""
    return publishable(batch).values("group", "layout").annotate(plans=Count("pk")).filter(plans__gt=1).exists()


def _locked_history(group_id: int | None, layout_id: int | None) -> QuerySet[Publication]:
    ShoppingGroup.objects.select_for_update(no_key=True).filter(pk__in=[group_id]).first()
    return Publication.objects.filter(group=group_id, layout=layout_id)
