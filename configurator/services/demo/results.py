"""Simulated visits to the demo store, with an experiment that has ended and a fit.

No visit is played through: each is a party from one of the groups, who walk their part of a plan and buy by chance.
"""

from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
from django.db import transaction
from django.utils import timezone
from numpy.random import Generator

from configurator.models import Publication, Store
from configurator.models.measuring import Arm, Experiment, VisitRecord, WalkRecord
from configurator.services import snapshots
from configurator.services.measuring import experiments, fits
from configurator.services.planning import publishing
from configurator.services.records import packing, recording
from configurator.services.records.packing import Views
from configurator.services.visits.simulation import OPENED_FOR_EACH_BOUGHT
from solvers import EMPTY
from solvers.baselines import baseline
from solvers.measuring import purchase_chances, shuffle

# What the made-up shoppers really do, for the fit to find.
CONVERSION, SOCIAL_WEIGHT = 0.06, 0.65

_PARTIES, _VISITS, _DAYS = 400, 1_200, 42
_PARTY_SIZE, _SHUFFLED, _SHUFFLES = 7, 0.2, 12
_ARMS = (experiments.Way("Own favourites", method="personal"), experiments.Way("Planned for company", method="auto"))

Walks = dict[str, Views]  # by shopper


class _Way(NamedTuple):
    publication: Publication
    arm: Arm
    slots: list[str]
    weights: np.ndarray  # how much each slot is really noticed
    walks: list[Walks]  # for a visit to draw from


def simulate(store: Store, seed: int = 0) -> None:
    random, now = np.random.default_rng(seed), timezone.now()
    with transaction.atomic():
        experiment = experiments.create(store, None, "Does planning for company pay?", _ARMS)
        experiment.simulated, experiment.state = True, Experiment.State.ENDED
        experiment.started_at, experiment.ended_at = now - timedelta(days=_DAYS), now
        experiment.save()
        arms = list(experiment.arms.all())
        ways = [_way(publication, arm, random) for publication in publishing.current(store) for arm in arms]
        records, walks = [], []
        for number, days_ago in enumerate(np.sort(random.uniform(0.1, _DAYS, _VISITS))[::-1], 1):
            party = int(random.integers(_PARTIES))
            way = ways[party % len(ways)]
            records.append(_record(store, way, number, party, now - timedelta(days=days_ago)))
            for code, views in way.walks[random.integers(len(way.walks))].items():
                walks.append(packing.pack(WalkRecord(record=records[-1], code=code), _shopped(views, way, random)))
        VisitRecord.objects.bulk_create(records, 500)
        WalkRecord.objects.bulk_create(walks, 500)
    fits.perform(store.fits.create(simulated=True).pk)


def _way(publication: Publication, arm: Arm, random: Generator) -> _Way:
    run = publication.run
    tables, keys = snapshots.tables_of(run), np.frombuffer(run.inputs.catalog.product_ids, dtype="<i8")
    plan = snapshots.plan_of(run) if arm.method == "auto" else baseline(tables.problem, arm.method)
    codes, walks = list(tables.shopper_positions), []
    for _ in range(_SHUFFLES):
        seen, swaps = shuffle(tables.problem, plan, _SHUFFLED, random)
        came = (random.integers(len(codes)) + np.arange(_PARTY_SIZE)) % len(codes)  # neighbours are close friends
        seen[np.setdiff1d(range(len(codes)), came)] = EMPTY
        views = recording.views_of(tables, keys, seen, swaps, run.store.conversion)
        walks.append({codes[shopper]: views[shopper] for shopper in came})
    weights = tables.problem.slot_weights**0.7 * np.linspace(1.2, 0.8, len(tables.slots))  # attention flags
    return _Way(publication, arm, list(tables.slot_positions), weights / weights.mean(), walks)


def _shopped(seen: Views, way: _Way, random: Generator) -> Views:
    views, luck = seen.copy(), random.random(len(seen))
    weights = way.weights[views["slot"]]
    chances = purchase_chances(CONVERSION, SOCIAL_WEIGHT, weights, views["preference"], views["social"])
    views["reported"], views["opened"] = luck < chances, luck < OPENED_FOR_EACH_BOUGHT * chances
    return views


def _record(store: Store, way: _Way, number: int, party: int, started_at: datetime) -> VisitRecord:
    return VisitRecord(
        store=store,
        arm=way.arm,
        visit_code=f"made-up-{number}",
        group_code=f"made-up-party-{party}",
        layout_key=way.publication.layout_id or 0,
        layout_name=way.publication.layout_name,
        slots=way.slots,
        measure="profit",
        simulated=True,
        started_at=started_at,
        ended_at=started_at + timedelta(minutes=20),
    )
