"""Plans that are stored by hand, so that tests of reading them need no solver and can work out every figure."""

import numpy as np
from scipy.sparse import csr_array

import solvers
from configurator.models import RunPlan, Status
from configurator.services import snapshots
from configurator.services.data import problems
from configurator.services.planning import runs
from configurator.services.reports import figures
from configurator.tables.catalog import CatalogTable
from configurator.tables.problems import snapshot
from configurator.tables.problems.tables import ProblemTables
from configurator.tables.rows import FriendshipRow, PlanRow, ProductRow, ShopperRow, SlotRow
from solvers.baselines import baseline

PRODUCTS = (
    ProductRow("tent", "Tent", "Camp", price=30, cost=10),
    ProductRow("lamp", "Lamp", "Camp", price=15, cost=5),
    ProductRow("mug", "Mug", "Kitchen", price=6, cost=2),
    ProductRow("map", "Map", "", price=3, cost=1),
    ProductRow("pan", "Pan", "Kitchen", price=9, cost=1),
)
# Its terms are 2 + 42, 2 + 42 and 5 + 1.5: a score of 94.5, at $0.025 a point.
WALKS = {"ann": "lamp tent", "bo": "mug tent", "cy": "lamp map"}


def trio(store, products=PRODUCTS, name="Campers"):
    """Ann and Bo are friends, and Cy knows neither. The slots are the door (weight 1) and the middle (3)."""
    tables = ProblemTables(
        catalog=CatalogTable(tuple(products)),
        slots=(SlotRow("door", 1, "1"), SlotRow("middle", 3, "1")),
        shoppers=(ShopperRow("ann", "Ann"), ShopperRow("bo", "Bo"), ShopperRow("cy", "Cy")),
        preferences=csr_array(np.array([[0.8, 0.4, 0, 0, 0.5], [0.6, 0, 1, 0, 0], [0, 1, 0, 0.5, 0]])),
        friendships=(FriendshipRow("ann", "bo", 1.0), FriendshipRow("bo", "ann", 1.0)),
    )
    return problems.load(store, tables, name, None)


def stored(group, walks=WALKS, *, batch=None, **overrides):
    """A finished run, 1.6% under its bound. "mug+lamp" adds a group view; without walks, all see one shelf."""
    run = runs.draft(group, group.layout, None, runs.RunOptions(overrides=overrides))
    run.batch = batch
    run.save()
    captured = snapshots.capture(group, group.layout, overrides)
    snapshots.attach(run, captured)
    tables = captured.tables
    plan = tables.start_plan(_rows(tables, walks)) if walks else baseline(tables.problem, "group")
    run.status, run.outcome, run.seconds, run.gap = Status.FINISHED, "complete", 0.2, 0.0151
    run.score = solvers.score(tables.problem, plan)
    run.bound = run.score / (1 - run.gap)
    run.trace = [[0.1, None, run.bound], [0.2, run.score, run.bound]]
    run.report = figures.report_on(tables, plan)
    run.save()
    RunPlan.objects.create(run=run, data=snapshot.pack_plan(plan))
    return run


def _rows(tables, walks):
    for shopper, walk in walks.items():
        for slot, cell in zip(tables.slots, walk.split(), strict=True):
            yield from (PlanRow(shopper, slot.slot, product, view) for view, product in enumerate(cell.split("+")))
