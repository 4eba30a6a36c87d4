"""Removing every trace of a shopper."""

import re
from dataclasses import replace

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction

from configurator.models import Activity, GroupSocialUtility, Run, RunInputs, RunPlan, Shopper, Status
from configurator.models.jobs import ACTIVE
from configurator.services import activity, imports, revisions, snapshots
from configurator.tables import snapshot
from configurator.tables.problem import ProblemTables

ERASED_NOTICE = "A shopper has since been erased from this plan. Its headline figures still count them."
_STAND_IN = "(erased)"


@transaction.atomic
def erase(shopper: Shopper, user: User | None) -> None:
    """Their tastes, history, friendships and rules go, and so do their rows in every run's snapshot and plan."""
    revisions.shoppers_changed([shopper])
    for run in Run.objects.filter(inputs__shoppers=shopper).select_for_update(of=["self"]):
        _erase_from_run(run, shopper)
    Activity.objects.filter(shoppers=shopper).update(text="Made a change about a shopper who has since been erased")
    GroupSocialUtility.objects.filter(friends=shopper).delete()
    imports.forget_details(shopper.store)
    activity.record(shopper.store, user, "Erased a shopper")
    shopper.delete()


def without_shopper(tables: ProblemTables, code: str) -> ProblemTables:
    others = [position for position, row in enumerate(tables.shoppers) if row.shopper != code]
    return replace(
        tables,
        shoppers=tuple(tables.shoppers[position] for position in others),
        preferences=tables.preferences[others],
        friendships=tuple(row for row in tables.friendships if code not in (row.shopper, row.friend)),
        social=tuple(row for row in tables.social if code not in (row.shopper, row.friend)),
        group_social=tuple(row for row in tables.group_social if code not in (row.shopper, *row.friends)),
        rules=tuple(row for row in tables.rules if row.shopper != code),
    )


def _erase_from_run(run: Run, shopper: Shopper) -> None:
    tables = snapshots.tables_of(run)
    position = tables.shopper_positions[shopper.code]
    if len(tables.shoppers) == 1:
        run.publications.all().delete()
        run.delete()
        return
    remaining = without_shopper(tables, shopper.code)
    RunInputs.objects.filter(run=run).update(data=snapshot.pack_problem(remaining))
    if run.status == Status.FINISHED:
        plan = np.delete(snapshots.plan_of(run), position, axis=0)
        RunPlan.objects.filter(run=run).update(data=snapshot.pack_plan(plan))
        run.report["notices"] = list(dict.fromkeys([*run.report["notices"], ERASED_NOTICE]))
    elif run.status in ACTIVE:
        # A worker may hold the old problem. Queueing the run again takes it from that worker.
        run.status, run.sent_at = Status.QUEUED, None
    run.message = _without_name(run.message, shopper)
    run.save(update_fields=["report", "status", "sent_at", "message"])


def _without_name(text: str, shopper: Shopper) -> str:
    names = sorted(filter(None, {shopper.code, shopper.name}), key=len, reverse=True)
    return re.sub(rf"(?<!\w)({'|'.join(map(re.escape, names))})(?!\w)", _STAND_IN, text)
