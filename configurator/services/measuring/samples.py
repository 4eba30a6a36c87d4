"""Some of a store's published plans, to stand for all of them where opening each would take too long."""

from collections.abc import Iterator

from configurator.models import Run, Store
from configurator.services import snapshots
from configurator.services.measuring import assignment
from configurator.tables.problems.tables import ProblemTables
from solvers import Plan

_MOST_CELLS = 20_000


def published_runs(store: Store, most: int) -> tuple[int, ...]:
    """Evenly spread, from the oldest to the newest."""
    keys = list(assignment.eligible(store).order_by("pk").values_list("run", flat=True))
    return tuple(keys[:: len(keys) // most + 1])


def opened(run_ids: tuple[int, ...]) -> Iterator[tuple[ProblemTables, Plan]]:
    cells = 0
    for run in Run.objects.filter(pk__in=run_ids).only("status"):
        plan = snapshots.plan_of(run)
        yield snapshots.tables_of(run), plan
        if (cells := cells + plan.size) > _MOST_CELLS:
            return
