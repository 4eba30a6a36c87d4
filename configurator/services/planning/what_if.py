"""What would change if one setting did: a plan for each of a few telling values."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import User

from configurator.models import Batch, Run
from configurator.services import limits
from configurator.services.errors import Refused
from configurator.services.planning import batches
from configurator.services.reports import plans
from configurator.services.reports.figures import Figures, figures
from configurator.services.reports.setting_words import LABELS

QUESTIONS = {
    "social_weight": "What if company counted for more, or for less?",
    "max_subgroup_changes": "What would a steadier walk cost?",
    "max_views": "What would group views add?",
    "max_subgroup_size": "What would smaller subgroups cost?",
    "max_per_family": "What would fewer near substitutes cost?",
}
MOST_VALUES = 24  # a sweep shares the queue of single plans


@dataclass(frozen=True)
class Point:
    value: float | None  # None is no limit
    run: Run
    figures: Figures | None  # once it has a plan
    under_store_assumption: float | None  # the low end at the store's social weight: comparable along the curve


def start(run: Run, user: User | None, setting: str, values: Sequence[float | None] = ()) -> Batch:
    """Left empty, the values are those of `suggested_values`."""
    if setting not in QUESTIONS:
        raise Refused(f"A what-if can vary {', '.join(QUESTIONS)}.", "setting")
    limits.require_within(len(values), MOST_VALUES, "values in a what-if", "values")
    values = _in_order(values) if values else suggested_values(run)[setting]
    return batches.start_sweep(run, user, setting, values, f"{LABELS[setting]} for {run.group_name}")


def suggested_values(run: Run) -> dict[str, list[Any]]:
    """For each setting, a spread that has the plan's own value in it."""
    opened = plans.open_plan(run)
    own, changes = run.settings, int(opened.figures.metrics["subgroup_changes"])
    if own["max_subgroup_changes"] is not None:  # the cap held the plan back, so look beyond it
        changes = max(2 * changes, len(opened.tables.problem.pairs) * (opened.figures.slots - 1) // 8)
    spreads: dict[str, list[Any]] = {
        "social_weight": [0.0, 0.25, 0.5, 0.75, 1.0, run.store.social_weight],
        "max_subgroup_changes": [*(_roughly(changes * share) for share in (0, 0.125, 0.25, 0.5, 0.75)), None],
        "max_views": [1, 2, 3, 4],
        "max_subgroup_size": [*(size for size in (1, 2, 4, 8, 16) if size < opened.figures.shoppers), None],
        "max_per_family": [1, 2, 3, None],
    }
    return {setting: _in_order([*spread, own.get(setting)]) for setting, spread in spreads.items()}


def curve(batch: Batch) -> list[Point]:
    """In rising order of the value."""
    if batch.swept_setting not in QUESTIONS:
        raise Refused("This batch is not a what-if of one setting.")

    def point(run: Run) -> Point:
        found = figures(run)
        assumed = found.as_assumed if found else None
        return Point(run.overrides[batch.swept_setting], run, found, assumed)

    return [point(run) for run in plans.listed(batch.store).filter(batch=batch).order_by("pk")]


def _roughly(count: float) -> int:
    return int(float(f"{count:.2g}"))


def _in_order(values: Sequence[float | None]) -> list[Any]:
    return sorted(set(values), key=lambda value: float("inf") if value is None else value)
