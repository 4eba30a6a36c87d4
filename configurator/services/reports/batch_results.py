"""A batch's results as one table."""

from collections.abc import Iterator
from typing import Any

from configurator.models import Batch, Run
from configurator.services.reports.figures import COMPARED_WITH, figures
from solvers.settings import SETTINGS

_SETTINGS, _LATER_SETTINGS = list(SETTINGS)[:6], list(SETTINGS)[6:]  # new columns go last
_OUTCOME = ["status", "score", "bound", "gap", "seconds"]
_METRICS = [
    "personal_share", "social_share", "intra_subgroup", "inter_subgroup", "normalised_density", "co_display_rate",
    "alone_rate", "subgroup_changes", "mean_regret", "worst_regret",
]  # fmt: skip
COLUMNS = [
    *["run", "group", "layout", "method", *_SETTINGS, *_OUTCOME, "measure", "conversion", "low", "high"],
    *["low_at_store_social_weight", *(f"uplift_over_{method}" for method in COMPARED_WITH), *_METRICS, "message"],
    *_LATER_SETTINGS,
]


def rows(batch: Batch) -> Iterator[list[Any]]:
    """A row for each run, under COLUMNS. What is not known is None."""
    for run in batch.runs.select_related("store").defer("trace").order_by("pk").iterator():
        cells = _cells(run)
        yield [cells.get(column) for column in COLUMNS]


def _cells(run: Run) -> dict[str, Any]:
    cells: dict[str, Any] = {"run": run.pk, "group": run.group_name, "layout": run.layout_name}
    cells |= {name: getattr(run, name) for name in ["method", *_OUTCOME, "message"]} | (run.settings or run.overrides)
    cells["crowd_factors"] = "|".join(map(str, cells.get("crowd_factors") or []))
    if found := figures(run):
        cells |= {name: getattr(found, name) for name in ("measure", "conversion", "low", "high")} | found.metrics
        cells |= {f"uplift_over_{other.method}": other.uplift.share for other in found.comparisons}
        cells["low_at_store_social_weight"] = found.as_assumed
    return cells
