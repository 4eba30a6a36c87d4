"""Learning a catalog's preferences and friendship strengths from its history, on a worker."""

from dataclasses import asdict, dataclass
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q, QuerySet
from numpy.typing import NDArray
from scipy.sparse import csr_array

from configurator.chunking import chunks
from configurator.models import Catalog, Friendship, Status
from configurator.models.imports import Import, Learning
from configurator.models.jobs import ACTIVE
from configurator.models.measuring import VisitRecord
from configurator.services import activity, bulk, edits, revisions
from configurator.services.errors import Refused
from configurator.services.records import purchases
from configurator.services.setup import friendship_strengths, friendships, history, stored_preferences
from configurator.services.workers import jobs, outages
from configurator.wording import counted
from solvers.learning import (
    GUEST,
    Interest,
    Lines,
    days_of,
    hold_out_accuracy,
    interest_in,
    learn_preferences,
    own_preferences,
    row_of,
)

_MOST_PER_SHOPPER, _FEWEST_PER_SHOPPER = 500, 100
_PREFERENCES_PER_CATALOG = 4_000_000  # between those two, so that a large store is saved in seconds

Keys = NDArray[np.int64]


@dataclass(frozen=True)
class _TrainingData:
    shoppers: Keys  # of each row, rising
    products: Keys  # of each column, rising
    interest: Interest


@transaction.atomic
def start(catalog: Catalog, user: User | None, show_bought: bool = True) -> Learning:
    """If the same is already under way, that is returned."""
    if not has_history(edits.locked(catalog)):
        raise Refused("There is nothing to learn from yet. Import orders or ratings first.")
    if running := catalog.learnings.filter(status__in=ACTIVE).first():
        if running.show_bought != show_bought:
            raise Refused("Tastes are being learned now. Wait for that, or cancel it.")
        return running
    learning = Learning.objects.create(store=catalog.store, catalog=catalog, created_by=user, show_bought=show_bought)
    jobs.enqueue(learning)
    return learning


def has_history(catalog: Catalog) -> bool:
    return catalog.histories.exists() or _visits_with_purchases(catalog).exists()


def cancel(learning: Learning) -> None:
    if not jobs.cancel(Learning.objects.filter(pk=learning.pk)):
        raise Refused("That learning has already ended.")


def latest(catalog: Catalog) -> Learning | None:
    """The learning whose preferences are in force."""
    return catalog.learnings.filter(status=Status.FINISHED).first()


def is_behind(learning: Learning) -> bool:
    """Whether orders, friends or shoppers have been imported since, an import of them undone, or a visit has sold."""
    if _visits_with_purchases(learning.catalog).filter(ended_at__gt=learning.started_at).exists():
        return True
    later = Import.objects.filter(
        Q(imported_at__gt=learning.started_at) | Q(undone_at__gt=learning.started_at), store=learning.store_id
    )
    relevant = later.filter(table="history", catalog=learning.catalog_id) | later.filter(
        table__in=["friendships", "shoppers"]
    )
    return any(summary["added"] or summary["changed"] for summary in relevant.values_list("summary", flat=True))


def _visits_with_purchases(catalog: Catalog) -> QuerySet[VisitRecord]:
    return catalog.visit_records.filter(simulated=False, walks__has_reported=True)


def perform(learning_id: int) -> None:
    jobs.perform(Learning, learning_id, _learn)


@bulk.staging()
def _learn(learning: Learning, claim: jobs.Claim) -> None:
    def advance(stage: str, progress: float) -> None:
        claim.raise_if_cancelled()
        claim.report(stage, progress)

    advance("Reading the history", 0.02)
    training = _training_data(learning.catalog)
    if not training.interest.popularity.any():
        raise Refused("There is nothing to learn from: no product in the catalog was bought and kept, or rated.")
    advance("Testing on purchases held back", 0.1)
    accuracy = hold_out_accuracy(training.interest)
    advance("Learning tastes", 0.35)
    top = int(
        np.clip(_PREFERENCES_PER_CATALOG // max(len(training.shoppers), 1), _FEWEST_PER_SHOPPER, _MOST_PER_SHOPPER)
    )
    preferences = learn_preferences(
        training.interest,
        top,
        show_bought=learning.show_bought,
        on_progress=lambda done: advance("Learning tastes", 0.45 + 0.35 * done),
        mix=accuracy.mix if accuracy else None,
    )
    advance("Saving", 0.8)
    _stage_preferences(learning, training, preferences, claim)
    advance("Weighing friendships", 0.9)
    own = own_preferences(preferences, training.interest)
    save_strengths = outages.retrying(lambda: _prepared_strengths(learning, training, own))
    report = outages.retrying(lambda: _counts(learning.catalog, training.interest))

    def save() -> None:
        save_strengths()
        stored_preferences.mark_plans(learning)
        text = f"Learned the tastes of {counted(len(training.shoppers), 'shopper')} in {learning.catalog}"
        activity.record(learning.store, learning.created_by, text)

    claim.finish(save, report=report | {"accuracy": accuracy and asdict(accuracy)})
    stored_preferences.settle()


def _training_data(catalog: Catalog) -> _TrainingData:
    """Every shopper of the store, and the products that have a history: in orders, in ratings or in visits."""
    in_visits = ((shopper, *history.pack([line])) for shopper, line in purchases.not_in_orders(catalog))
    stored = [*catalog.histories.values_list("shopper", "amounts", "orders"), *in_visits]
    amounts = history.amounts_in(b"".join(packed for _, packed, _ in stored))
    sizes = [len(history.amounts_in(packed)) for _, packed, _ in stored]
    owners = np.repeat([shopper or GUEST for shopper, _, _ in stored], sizes)
    days = days_of(date for _, _, orders in stored for date in history.dates_in(orders))
    shoppers = np.array(catalog.store.shoppers.order_by("pk").values_list("pk", flat=True), dtype=np.int64)
    exists = np.isin(amounts["product"], list(catalog.products.values_list("pk", flat=True)))
    exists &= np.isin(owners, np.append(shoppers, GUEST))
    amounts, owners = amounts[exists], owners[exists]
    products, columns = np.unique(amounts["product"], return_inverse=True)
    lines = Lines(
        shoppers=np.where(owners == GUEST, GUEST, np.searchsorted(shoppers, owners)),
        products=columns,
        quantities=amounts["quantity"],
        ratings=amounts["rating"],
        shape=(len(shoppers), len(products)),
        days=days[exists],
    )
    known = friendships.of_store(catalog.store).values_list("shopper", "friend")
    pairs = np.array(list(known), dtype=np.int64).reshape(-1, 2)
    pairs = pairs[np.isin(pairs, shoppers).all(axis=1)]  # someone may have joined meanwhile
    return _TrainingData(shoppers, products, interest_in(lines, np.searchsorted(shoppers, pairs)))


def _store_wide_strengths(catalog: Catalog, training: _TrainingData, own: csr_array) -> friendship_strengths.Strengths:
    known = friendships.of_store(catalog.store)
    newest = training.shoppers.max(initial=0)  # whoever has joined since the history was read has no row
    return friendship_strengths.changes(
        known.filter(shopper__lte=newest, friend__lte=newest),
        lambda shoppers: own[np.searchsorted(training.shoppers, shoppers)],
    )


def _counts(catalog: Catalog, interest: Interest) -> dict[str, Any]:
    return {
        "shoppers": int(interest.has_history.sum()),
        "without_history": int((~interest.has_history).sum()),
        "products": int(np.count_nonzero(interest.popularity)),
        "friendships": friendships.of_store(catalog.store).filter(strength=None).count(),
    }


def _stage_preferences(learning: Learning, training: _TrainingData, preferences: csr_array, claim: jobs.Claim) -> None:
    def records(row: int) -> stored_preferences.Records:
        columns, values = row_of(preferences, row)
        return stored_preferences.records(training.products[columns], values)

    outages.retrying(stored_preferences.settle)
    without_history = set(training.shoppers[~training.interest.has_history].tolist())
    for chunk in bulk.in_turns(enumerate(training.shoppers.tolist()), stored_preferences.SHOPPERS_IN_A_TURN):
        claim.raise_if_cancelled()
        learned = {shopper: records(row) for row, shopper in chunk}
        outages.retrying(partial(stored_preferences.stage, learning, learned, without_history))


def _prepared_strengths(learning: Learning, training: _TrainingData, own: csr_array) -> bulk.Write:
    """Works out the strengths on the store's friend list and on each group's own. Returns what stores them."""
    catalog = learning.catalog
    store_wide = _store_wide_strengths(catalog, training, own)
    befriended = {shopper for *_, shopper in store_wide}
    without_strength = Friendship.objects.filter(group__catalog=catalog, strength=None).values("group")
    in_groups = {
        group.pk: strengths
        for group in catalog.groups.filter(pk__in=without_strength)
        if (strengths := friendship_strengths.changes_in(group, after=learning))
    }
    rows = (row[:2] for row in chain(store_wide, *in_groups.values()))
    update = bulk.prepared_update(Friendship, ["learned_strength"], rows)

    def write() -> None:
        update()
        friendship_strengths.mark_plans(befriended)
        for groups in chunks(in_groups):
            revisions.groups_changed(catalog.groups.filter(pk__in=groups))

    return write
