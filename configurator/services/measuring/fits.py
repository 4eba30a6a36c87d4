"""Fitting a store's assumptions to its recorded visits on a worker, and adopting them."""

from dataclasses import dataclass
from functools import lru_cache
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from configurator.models import Layout, Slot, Status, Store
from configurator.models.jobs import ACTIVE
from configurator.models.measuring import Fit
from configurator.services import activity, edits, revisions
from configurator.services.errors import Refused
from configurator.services.measuring import observations, samples
from configurator.services.setup import stores
from configurator.services.workers import jobs
from solvers import measuring
from solvers.measuring import Estimate

_LEAST_WEIGHT = 0.05  # of the mean. At 0 a slot would get the worst products, and never show that it can sell.
_LEAST_CONVERSION = 0.0001
_PLANS_SAMPLED = 5


class Assumption(NamedTuple):
    fitted: Estimate | None
    in_use: float


class SlotWeight(NamedTuple):
    slot: str
    fitted: Estimate | None
    in_use: float | None  # over the layout's mean, as the fitted one is; None if the slot is gone


@dataclass(frozen=True)
class LayoutWeights:
    layout: int
    name: str
    slots: list[SlotWeight]


@dataclass(frozen=True)
class Findings:
    conversion: Assumption
    social_weight: Assumption
    layouts: list[LayoutWeights]
    visits: int
    groups: int
    exposures: int
    purchases: int
    visits_needed: int | None
    notes: list[str]


class ShufflingCost(NamedTuple):
    share: float
    reached: float  # the share that rules and limits leave room for
    profit_lost: float  # a share too

    @property
    def falls_short(self) -> bool:
        return self.reached < 0.85 * self.share


@transaction.atomic
def start(store: Store, user: User | None, *, simulated: bool = False) -> Fit:
    """If the same is already under way, that is returned."""
    if running := edits.locked(store).fits.filter(status__in=ACTIVE, simulated=simulated).first():
        return running
    fit = store.fits.create(created_by=user, simulated=simulated)
    jobs.enqueue(fit)
    return fit


def perform(fit_id: int) -> None:
    jobs.perform(Fit, fit_id, _fit)


def findings(fit: Fit) -> Findings:
    """Each estimate beside the value that is in use now."""
    if fit.status != Status.FINISHED:
        raise Refused(f"This fit has no findings: it is {fit.status}.")
    report, store = fit.report, fit.store
    return Findings(
        conversion=Assumption(_estimate(report["conversion"]), store.conversion),
        social_weight=Assumption(_estimate(report["social_weight"]), store.social_weight),
        layouts=[_layout_weights(store, layout) for layout in report["layouts"]],
        **{name: report[name] for name in ("visits", "groups", "exposures", "purchases", "visits_needed", "notes")},
    )


def why_not_adoptable(fit: Fit) -> str:
    """Blank if it is."""
    if fit.status != Status.FINISHED:
        return f"Only a finished fit can be adopted, and this one is {fit.status}."
    if fit.simulated and not fit.store.made_up:
        return "This fit is of simulated visits, which say nothing about your shoppers."
    return "" if fit.report["conversion"] else "This fit had too little data, so there is nothing to adopt."


@transaction.atomic
def adopt(fit: Fit, user: User | None, *, social_weight: bool = True, slot_weights: bool = True) -> Store:
    if reason := why_not_adoptable(fit):
        raise Refused(reason)
    store = edits.locked(fit.store)
    for layout in fit.report["layouts"] if slot_weights else ():
        _adopt_weights(store, layout)
    if not (adopted := adopted_values(fit, store, social_weight=social_weight, slot_weights=False)):
        raise Refused("The slots of these visits have been deleted, or count for nothing now. Fit newer visits.")
    activity.record(store, user, f"Adopted the assumptions of {fit}")
    stores.update(store, user, **adopted)
    Store.objects.filter(pk=store.pk).update(**{f"fitted_{name}": value for name, value in adopted.items()})
    Fit.objects.filter(pk=fit.pk).update(adopted_at=timezone.now())
    return Store.objects.get(pk=store.pk)


def adopted_values(
    fit: Fit, store: Store, *, social_weight: bool = True, slot_weights: bool = True
) -> dict[str, float]:
    """The store's fields as adopting would set them, or none if the slots are gone.

    The planner has no terms for like tastes, so the conversion is set where it expects the purchases seen.
    """
    values, rows = {}, []
    if social_weight and (fitted := fit.report["social_weight"]):
        values["social_weight"] = round(min(max(fitted["estimate"], 0.0), 1.0), 3)
    for layout in fit.report["layouts"]:
        weights = _stored_weights(store, layout)
        weights = _over_their_mean(_with_estimates(weights, layout) if slot_weights else weights)
        slots = (slot for slot in layout["slots"] if slot["code"] in weights)
        rows += [(weights[slot["code"]], slot["preference"], slot["social"], slot["bought"]) for slot in slots]
    *offered, bought = np.array(rows).reshape(-1, 4).T
    expected = measuring.purchase_chances(1.0, values.get("social_weight", store.social_weight), *offered).sum()
    if not expected:
        return {}
    return values | {"conversion": float(f"{np.clip(bought.sum() / expected, _LEAST_CONVERSION, 1):.4g}")}


def groups_with_own_weight(store: Store) -> int:
    """Adopting leaves theirs alone."""
    return store.groups.filter(settings__has_key="social_weight").count()


def shuffling_cost(store: Store, share: float) -> ShufflingCost | None:
    """Under the assumptions of the published plans. None if there are none."""
    return _shuffling_cost(samples.published_runs(store, _PLANS_SAMPLED), share, store.created_at)


@lru_cache(maxsize=64)
def _shuffling_cost(run_ids: tuple[int, ...], share: float, *version: object) -> ShufflingCost | None:
    costs = [measuring.shuffling_cost(tables.problem, plan, share) for tables, plan in samples.opened(run_ids)]
    if not costs:
        return None
    lost = fmean(cost.lost / abs(cost.score) if cost.score else 0.0 for cost in costs)
    return ShufflingCost(share, fmean(cost.shuffled / cost.cells for cost in costs), lost)


def _fit(fit: Fit, claim: jobs.Claim) -> None:
    claim.report("Reading the visits", 0.1)
    records = observations.records_of(fit.store, simulated=fit.simulated)
    seen = observations.load(records)
    exposures = seen.exposures()
    claim.report("Fitting", 0.5)
    found = measuring.fit(exposures)
    found.notes += observations.cautions(records)
    layouts: dict[str, Any] = {name: {"key": key, "name": name, "slots": []} for key, name in seen.layout_names.items()}
    totals = {
        name: np.bincount(exposures.slot, getattr(exposures, name)) for name in ("preference", "social", "bought")
    }
    for number, ((layout, code), weight) in enumerate(found.slot_weights.items()):
        sums = {name: float(total[number]) for name, total in totals.items()}
        layouts[layout]["slots"].append({"code": code, "weight": weight and weight._asdict(), **sums})
    claim.finish(report=found.as_json() | {"layouts": list(layouts.values())})


def _estimate(stored: dict[str, float] | None) -> Estimate | None:
    return Estimate(**stored) if stored else None


def _layout_weights(store: Store, fitted: dict[str, Any]) -> LayoutWeights:
    in_use = _over_their_mean(_stored_weights(store, fitted))
    slots = [SlotWeight(slot["code"], _estimate(slot["weight"]), in_use.get(slot["code"])) for slot in fitted["slots"]]
    return LayoutWeights(fitted["key"], fitted["name"], slots)


def _stored_weights(store: Store, fitted: dict[str, Any]) -> dict[str, float]:
    return dict(Slot.objects.filter(layout=fitted["key"], layout__store=store).values_list("code", "weight"))


def _over_their_mean(weights: dict[str, float]) -> dict[str, float]:
    mean = fmean(weights.values()) if any(weights.values()) else 1.0
    return {code: weight / mean for code, weight in weights.items()}


def _with_estimates(weights: dict[str, float], fitted: dict[str, Any]) -> dict[str, float]:
    """The slots with an estimate share out the weight that they have together, and the others keep theirs."""
    known = (slot for slot in fitted["slots"] if slot["weight"] and slot["code"] in weights)
    if not (estimates := {slot["code"]: max(slot["weight"]["estimate"], _LEAST_WEIGHT) for slot in known}):
        return weights
    scale = (fmean(weights[code] for code in estimates) or 1.0) / fmean(estimates.values())
    new = {code: float(f"{scale * estimate:.3g}") for code, estimate in estimates.items()}
    is_rounding = all(np.isclose(weights[code], weight, rtol=0.011, atol=0) for code, weight in new.items())
    return weights if is_rounding else weights | new


def _adopt_weights(store: Store, fitted: dict[str, Any]) -> None:
    if (layout := Layout.objects.select_for_update(no_key=True).filter(store=store, pk=fitted["key"]).first()) is None:
        return
    weights = _with_estimates(_stored_weights(store, fitted), fitted)
    if changed := [Slot(pk=s.pk, weight=weights[s.code]) for s in layout.slots.all() if s.weight != weights[s.code]]:
        Slot.objects.bulk_update(changed, ["weight"], 500)
        revisions.layout_changed(layout)
