"""Removing every trace of a shopper."""

import json
import re

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction

from configurator.models import Activity, GroupSocialUtility, Run, RunInputs, RunPlan, Shopper, Status
from configurator.models.api import Receipt
from configurator.models.jobs import ACTIVE
from configurator.services import activity, imports, revisions, snapshots, sqlite_files, visits
from configurator.tables.problems import snapshot
from configurator.tables.problems.tables import without_shopper

ERASED_NOTICE = "A shopper has since been erased from this plan. Its headline figures still count them."
_STAND_IN = "(erased)"


@transaction.atomic
def erase(shopper: Shopper, user: User | None) -> None:
    """Their preferences, history, friendships and rules go, and so do their rows in every run and every visit."""
    revisions.shoppers_changed([shopper])
    for run in Run.objects.filter(inputs__shoppers=shopper).select_for_update(of=["self"]):
        _erase_from_run(run, shopper)
    visits.forget(shopper)
    Activity.objects.filter(shoppers=shopper).update(text="Made a change about a shopper who has since been erased")
    GroupSocialUtility.objects.filter(friends=shopper).delete()
    imports.forget_details(shopper.store)
    for word in filter(None, [shopper.code, shopper.name]):
        Receipt.objects.filter(store=shopper.store_id, answer__contains=json.dumps(word)[1:-1]).update(answer="")
    activity.record(shopper.store, user, "Erased a shopper")
    shopper.delete()
    sqlite_files.note_erasure()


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
    run.message = _without_name(run.message, shopper, tables.shoppers[position].name)
    run.save(update_fields=["report", "status", "sent_at", "message"])


def _without_name(text: str, shopper: Shopper, name_at_the_time: str) -> str:
    names = sorted(filter(None, {shopper.code, shopper.name, name_at_the_time}), key=len, reverse=True)
    return re.sub(rf"(?<!\w)({'|'.join(map(re.escape, names))})(?!\w)", _STAND_IN, text)
