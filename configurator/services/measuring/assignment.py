"""Which arm of the running experiment a group or a party is in, and the plans that this takes."""

import hashlib
import secrets
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from random import SystemRandom

from django.db import transaction
from django.db.models import Exists, F, Min, OuterRef, Q, QuerySet

from configurator.models import Batch, Publication, Run, Status, Store, Visit
from configurator.models.measuring import Arm, Assignment, Experiment
from configurator.models.stores import NAME_LENGTH
from configurator.services import edits
from configurator.services.planning import batches, publishing, runs
from configurator.services.planning.runs import RunOptions
from solvers.baselines import BASELINES

GROUP_PREFIX = "group-"

_GROUPS_AT_ONCE = 500


def group_code(group_id: int | None) -> str:
    return f"{GROUP_PREFIX}{group_id}"


def party_code(store: Store, shoppers: Collection[str]) -> str:
    """Parties with the same longest-known shopper count as one group, since their visits are alike."""
    first = store.shoppers.filter(code__in=shoppers).aggregate(key=Min("pk"))["key"]
    return f"party-{first}" if first else f"guests-{secrets.token_hex(6)}"


def eligible(store: Store) -> QuerySet[Publication]:
    """One for each group: its published plan in its usual layout, or if it has no usual layout its oldest."""
    older = Publication.objects.filter(group=OuterRef("group"), is_current=True, pk__lt=OuterRef("pk"))
    return publishing.current(store).filter(Q(layout=F("group__layout")) | Q(~Exists(older), group__layout=None))


def takes_parties(arms: Sequence[Arm]) -> bool:
    """A party is planned as it walks, which only the usual method can do."""
    return all(arm.method in ("", "auto") for arm in arms)


def of_group(publication: Publication, *, keeps_layout: bool) -> tuple[Arm, Run] | None:
    """In a transaction, which holds the plan against an erasure. None while it is not ready, whatever the arm."""
    assigned = publication.assignments.filter(experiment__state=Experiment.State.RUNNING).select_related("arm").first()
    if assigned is None or not _may_enter(list(assigned.experiment.arms.all()), keeps_layout):
        return None
    ready = Run.objects.filter(pk__in=[assigned.run_id], status=Status.FINISHED, layout__isnull=False)
    run = ready.select_for_update(no_key=True).first()
    return None if run is None else (assigned.arm, run)


def of_party(store: Store, code: str, *, keeps_layout: bool) -> Arm | None:
    arms = list(Arm.objects.filter(experiment__store=store, experiment__state=Experiment.State.RUNNING))
    if not (arms and takes_parties(arms) and _may_enter(arms, keeps_layout)):
        return None
    drawn = hashlib.sha256(f"{arms[0].experiment.started_at} {code}".encode()).digest()
    return arms[int.from_bytes(drawn) % len(arms)]


def baseline_of(visit: Visit) -> Run | None:
    """Its run, if its arm tries a simple way of planning, which the visit must then keep to."""
    return visit.run if visit.arm_id and visit.run and visit.run.method in BASELINES else None


def options_for(arm: Arm, published: Run) -> RunOptions:
    options = RunOptions.of(published)
    return replace(options.for_method(arm.method or options.method), overrides={**options.overrides, **arm.settings})


def unplanned(experiment: Experiment) -> QuerySet[Publication]:
    """Those of groups that are new to it, or have published again since, or whose arm's plan was deleted."""
    planned = experiment.assignments.filter(publication=OuterRef("pk"), run__isnull=False)
    return eligible(experiment.store).filter(~Exists(planned))


@transaction.atomic
def assign(experiment: Experiment) -> None:
    """The next few hundred groups. The control is planned afresh too, so that no arm has newer data than another."""
    experiment = edits.locked(experiment)
    waiting = list(unplanned(experiment).select_related("run__group", "run__layout")[:_GROUPS_AT_ONCE])
    if experiment.state != Experiment.State.RUNNING or not waiting:
        return
    arms = {arm.pk: arm for arm in experiment.arms.select_related("layout")}
    arm_of = dict(experiment.assignments.values_list("group", "arm"))
    sizes, random = Counter(arm_of.values()), SystemRandom()
    random.shuffle(waiting)
    assignments, drafts = [], []
    for publication in waiting:
        group, layout = runs.place_of(publication.run)
        if group.pk not in arm_of:
            arm_of[group.pk] = smallest = min(arms, key=lambda key: (sizes[key], random.random()))
            sizes[smallest] += 1
        arm = arms[arm_of[group.pk]]
        options = options_for(arm, publication.run)
        drafts.append(runs.draft(group, arm.layout or layout, experiment.created_by, options))
        assignments.append(
            Assignment(experiment=experiment, group=group, arm=arm, publication=publication, run=drafts[-1])
        )
    batch = _batch_of(experiment)
    batches.add_runs(batch, drafts)
    Assignment.objects.bulk_create(
        assignments, update_conflicts=True, update_fields=["publication", "run"], unique_fields=["experiment", "group"]
    )
    transaction.on_commit(lambda: batches.send_next(batch, batches.WINDOW))


def _may_enter(arms: Sequence[Arm], keeps_layout: bool) -> bool:
    """A visit that one arm could not take is left out of them all, or the arms would have unlike visits."""
    return not any(arm.layout_name and (keeps_layout or arm.layout_id is None) for arm in arms)


def _batch_of(experiment: Experiment) -> Batch:
    if experiment.batch is None:
        experiment.batch = experiment.store.batches.create(
            name=f"Arms of {experiment}"[:NAME_LENGTH], kind=Batch.Kind.EXPERIMENT, created_by=experiment.created_by
        )
        experiment.save(update_fields=["batch"])
    return experiment.batch
