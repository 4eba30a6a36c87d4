"""Where an experiment stands, and its verdict in a sentence."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from configurator.models import Status
from configurator.models.jobs import ACTIVE
from configurator.models.measuring import Arm, Experiment, VisitRecord
from configurator.services.measuring import observations
from configurator.services.reports.setting_words import in_words, label_of
from configurator.wording import counted
from solvers.measuring import CONFIDENCE, Estimate, compare_arms


@dataclass(frozen=True)
class ArmOutcome:
    arm: Arm
    description: str
    visits: int
    groups: int
    mean: float | None
    uplift: Estimate | None


@dataclass(frozen=True)
class Outcome:
    arms: list[ArmOutcome]  # the control first
    measure: str
    visits: int
    winner: Arm | None
    verdict: str
    uneven: bool
    notes: list[str]


def records_of(experiment: Experiment) -> observations.Records:
    return VisitRecord.objects.filter(arm__experiment=experiment, simulated=experiment.simulated)


def of(experiment: Experiment) -> Outcome:
    arms, records = list(experiment.arms.all()), records_of(experiment)
    rows, numbers = observations.visit_rows(records), {arm.pk: number for number, arm in enumerate(arms)}
    found = compare_arms(
        [arm.name for arm in arms],
        np.array([numbers[row.arm or 0] for row in rows], dtype=np.int64),
        np.unique([row.group for row in rows], return_inverse=True)[1],
        np.array([row.profit for row in rows]),
    )
    results = [ArmOutcome(arm, described(arm), *found.arms[arm.name]) for arm in arms]
    winner, verdict = _verdict(experiment, results)
    if found.is_uneven:
        winner, verdict = None, "There is no verdict, since the arms' sizes are off by more than chance explains."
    notes = [*(found.notes if rows else ()), *_about_plans(experiment, arms), *observations.cautions(records)]
    return Outcome(results, observations.measure_of(records), len(rows), winner, verdict, found.is_uneven, notes)


def described(arm: Arm) -> str:
    choices = ({"method": arm.method} if arm.method else {}) | arm.settings
    changes = [f"{label_of(name)}: {in_words(name, value)}" for name, value in choices.items()]
    changes += [f"Layout: {arm.layout_name}"] if arm.layout_name else []
    return "; ".join(changes) or "As published"


def _verdict(experiment: Experiment, results: list[ArmOutcome]) -> tuple[Arm | None, str]:
    control, visits = results[0].arm, counted(sum(each.visits for each in results), "visit")
    if experiment.state == Experiment.State.DRAFT:
        return None, "It has not been started."
    uplifts = {each.arm: each.uplift for each in results[1:] if each.uplift}
    if better := [arm for arm, uplift in uplifts.items() if uplift.low > 0]:
        best = max(better, key=lambda arm: uplifts[arm].estimate)
        also = f" {len(better)} arms beat the control, and this one by the most so far." if len(better) > 1 else ""
        return best, f"“{best}” earns {_than(uplifts[best], control)}{also}"
    is_complete = len(uplifts) == len(results) - 1
    if is_complete and all(uplift.high < 0 for uplift in uplifts.values()):
        nearest = max(uplifts, key=lambda arm: uplifts[arm].estimate)
        return control, f"“{control}” is the best. “{nearest}” earns {_than(uplifts[nearest], control)}"
    if is_complete and all(uplift.high < experiment.smallest_uplift for uplift in uplifts.values()):
        return None, f"After {visits}, no arm earns {_percent(experiment.smallest_uplift)} more than “{control}”."
    if experiment.state == Experiment.State.ENDED:
        return None, f"It ended after {visits}, too few to tell which arm earns the most."
    return None, f"After {visits} it is too early to tell which arm earns the most."


def _than(uplift: Estimate, control: Arm) -> str:
    least, most = map(_percent, sorted([abs(uplift.low), abs(uplift.high)]))
    return (
        f"{_percent(abs(uplift.estimate))} {'more' if uplift.estimate > 0 else 'less'} per visit than “{control}”: "
        f"between {least} and {most}, with {CONFIDENCE:.0%} confidence."
    )


def _percent(share: float) -> str:
    return f"{share:,.{1 if share < 0.01 else 0}%}"


def _about_plans(experiment: Experiment, arms: list[Arm]) -> list[str]:
    if experiment.state != Experiment.State.RUNNING:
        return []
    statuses = Counter(experiment.assignments.values_list("run__status", flat=True))
    lacking = {
        "still being made": sum(statuses[status] for status in ACTIVE),
        "failed or cancelled": statuses[Status.FAILED] + statuses[Status.CANCELLED],
    }
    return [
        f"Plans for the arms that are {why}: {count:,}. Their groups' visits get the published plan, and do not count."
        for why, count in lacking.items()
        if count
    ] + [
        f"The layout {arm.layout_name} has been deleted, so no more visits count. End the experiment."
        for arm in arms
        if arm.layout_name and arm.layout_id is None
    ]
