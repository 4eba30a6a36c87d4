"""The worker's side of a visit: improving what lies ahead, while the shoppers walk on."""

import logging
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from functools import partial
from time import monotonic

import numpy as np
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import Q
from django.http import Http404
from django.utils import timezone

import solvers
from configurator.models import Visit
from configurator.services.measuring import assignment
from configurator.services.visits import repairs, shuffling, storage
from configurator.services.visits.state import State
from configurator.services.workers import outages
from solvers import History, Plan

logger = logging.getLogger(__name__)

_ATTEMPTS = 3
_LONGEST_SECONDS = 10  # other visits wait for the same worker


def perform(visit_id: int) -> None:
    """Does nothing unless a re-plan is wanted and no other worker is at it."""
    now, row = timezone.now(), Visit.objects.filter(pk=visit_id)
    if not row.filter(wants_replan=True, claimed_at=None).update(wants_replan=False, claimed_at=now):
        return
    try:
        with suppress(Http404, solvers.NoPlanFound, solvers.NoPlanExists):  # the plan that it has is feasible
            _improve(visit_id)
    except (OperationalError, InterfaceError):
        logger.exception("visit %d lost the database; the sweep will have it re-planned", visit_id)
        return
    except Exception:
        logger.exception("visit %d could not be re-planned, and keeps its plan", visit_id)
    row.filter(claimed_at=now).update(claimed_at=None)
    if row.filter(wants_replan=True).exists():
        storage.send_replan(visit_id)


def recover(silence: timedelta) -> None:
    """Asks again for the re-plans whose worker or message was lost."""
    long_ago, live = timezone.now() - silence, Visit.objects.filter(ended_at=None)
    live.filter(claimed_at__lt=long_ago).update(claimed_at=None, wants_replan=True, sent_at=None)
    unsent = live.filter(Q(sent_at=None) | Q(sent_at__lt=long_ago), wants_replan=True, claimed_at=None)
    all(map(storage.send_replan, unsent.values_list("pk", flat=True)))  # stops at the first that is not taken


def _improve(visit_id: int) -> None:
    """Each shopper's next slot is left alone, since they may be looking at it already.

    Where they walk faster than the search and spoil its result, the next attempt starts further ahead of them.
    """
    lead = 1
    for _ in range(_ATTEMPTS):
        visit, seen = storage.load(visit_id)
        if assignment.baseline_of(visit):
            return  # improving it would turn it into the plan that it is being tried against
        is_first_plan = lead == 1 and _is_arriving(visit, seen)
        seen = shuffling.unshuffled(seen, 0 if is_first_plan else lead)
        reached = np.minimum(seen.history.reached + (0 if is_first_plan else lead), len(seen.tables.slots))
        if (reached == len(seen.tables.slots)).all():
            return
        problem = replace(seen.problem, history=History(seen.plan, reached))
        plan = _search(problem, None if is_first_plan else seen.plan, visit.version)
        walked = 0 if np.array_equal(plan, seen.plan) else outages.retrying(partial(_adopt, visit_id, seen, plan))
        if not walked:
            return
        lead += 2 * walked


def _is_arriving(visit: Visit, state: State) -> bool:
    """Whether it is a walk-in party of which nobody has got to a slot, so that all of it can be planned afresh."""
    return visit.walk_in and not state.current_slots


def _search(problem: solvers.Problem, plan: Plan | None, seed: int) -> Plan:
    deadline = monotonic() + _LONGEST_SECONDS
    return solvers.solve(problem, start=plan, seed=seed, stop=lambda: monotonic() > deadline).plan


@transaction.atomic
def _adopt(visit_id: int, seen: State, plan: Plan) -> int:
    """Lays the result over the visit as it is now, if that is a gain. If not, returns how far a shopper has walked."""
    visit, stored = storage.lock(visit_id)
    lead = 0 if _is_arriving(visit, stored) else 1
    now = shuffling.unshuffled(stored, lead)
    laid, walked = now.plan.copy(), 0
    for code, then in seen.tables.shopper_positions.items():
        shopper = now.tables.shopper_positions.get(code)
        if shopper is not None and seen.visitors[then].presence == now.visitors[shopper].presence == "inside":
            reached = now.visitors[shopper].reached
            laid[shopper, reached + lead :] = plan[then, reached + lead :]
            walked = max(walked, reached - seen.visitors[then].reached)
    better = repairs.repaired(shuffling.overlaid(now, laid))
    if better is None or better.waivers != now.waivers:
        return walked
    if solvers.score(now.problem, better.plan) <= solvers.score(now.problem, now.plan):
        return walked
    visit.replans += 1
    storage.save(visit, stored, shuffling.shuffled(visit, better, lead))
    return 0
