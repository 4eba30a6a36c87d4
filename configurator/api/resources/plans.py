"""Reading a run's plan."""

from typing import Any

from django.http import HttpResponseBase
from rest_framework import serializers
from rest_framework.response import Response

from configurator.api.pagination import PageQuery
from configurator.api.resources.plan_serializers import (
    ComparisonSerializer,
    EarningSerializer,
    FiguresSerializer,
    FindingSerializer,
    MomentSerializer,
    PlanSerializer,
    RegretSerializer,
    ShelfSerializer,
    SubgroupSerializer,
    WhySerializer,
)
from configurator.api.serializers import OwnedField, StrictSerializer
from configurator.api.viewsets import operation
from configurator.downloads import CSV, download
from configurator.models import Run
from configurator.services import snapshots
from configurator.services.reports import breakdowns, checks, comparisons, explanations, plans, shelves
from configurator.services.store3d import gltf


class ConversionQuery(StrictSerializer):
    conversion = serializers.FloatField(min_value=0.0001, max_value=1, required=False, help_text="Not the store's own.")


class BreakdownQuery(ConversionQuery):
    by = serializers.ChoiceField(breakdowns.BREAKDOWNS, default="product")


class BreakdownPageQuery(BreakdownQuery, PageQuery):
    pass


class ShopperQuery(StrictSerializer):
    shopper = serializers.CharField(help_text="The shopper's code.")


class SlotQuery(StrictSerializer):
    slot = serializers.CharField(help_text="The slot's code.")


class SlotPageQuery(SlotQuery, PageQuery):
    pass


class CellQuery(ShopperQuery, SlotQuery, ConversionQuery):
    view = serializers.IntegerField(min_value=0, default=0)


class RivalQuery(StrictSerializer):
    other = OwnedField(Run, help_text="The second plan.")


def shelf_of(run: Run, shopper: str) -> dict[str, Any]:
    stops = shelves.walk_of(plans.open_plan(run), shopper)
    return {"run": run.pk, "group": run.group_id, "layout": run.layout_id, "shopper": shopper, "stops": stops}


class PlanReadingMixin:
    """The operations of `RunViewSet` that only read. Those that need a plan answer 409 until there is one."""

    @operation("get", response=PlanSerializer)
    def plan(self, run: Run) -> HttpResponseBase:
        """Get the whole plan: a row for each shopper, slot and view."""
        return Response({"run": run.pk, "rows": [row._asdict() for row in snapshots.plan_rows(run)]})

    @operation("get", "plan.csv", response=CSV)
    def plan_csv(self, run: Run) -> HttpResponseBase:
        """Download the plan."""
        return download(plans.as_csv(run), f"plan-{run.pk}.csv")

    @operation("get", "scene.glb", query=ShopperQuery, response=gltf.MEDIA_TYPE)
    def scene_glb(self, run: Run, shopper: str) -> HttpResponseBase:
        """Download one shopper's store as glTF, with slot and product codes on its nodes."""
        return download(gltf.scene_of(plans.open_plan(run), shopper), f"plan-{run.pk}.glb", gltf.MEDIA_TYPE)

    @operation("get", query=ConversionQuery, response=FiguresSerializer)
    def figures(self, run: Run, conversion: float | None = None) -> Any:
        """Get the expected profit, the uplift over the baselines, and the metrics."""
        return plans.open_plan(run, conversion).figures

    @operation("get", query=BreakdownPageQuery, response=EarningSerializer, paginated=True)
    def breakdown(self, run: Run, by: breakdowns.By, conversion: float | None = None) -> Any:
        """See where the profit comes from. Slots are in walking order, and the others the best first."""
        return breakdowns.earnings(plans.open_plan(run, conversion))[by]

    @operation("get", "breakdown.csv", query=BreakdownQuery, response=CSV)
    def breakdown_csv(self, run: Run, by: breakdowns.By, conversion: float | None = None) -> HttpResponseBase:
        """Download a breakdown."""
        return download(breakdowns.as_csv(plans.open_plan(run, conversion), by), f"plan-{run.pk}-by-{by}.csv")

    @operation("get", query=PageQuery, response=RegretSerializer, paginated=True)
    def regrets(self, run: Run) -> Any:
        """See how well each shopper is served, the worst first."""
        return breakdowns.regrets(plans.open_plan(run))

    @operation("get", query=PageQuery, response=FindingSerializer, paginated=True)
    def check(self, run: Run) -> Any:
        """List what to look at before publishing the plan."""
        return checks.before_publishing(plans.open_plan(run).run)

    @operation("get", query=ShopperQuery, response=ShelfSerializer)
    def shelf(self, run: Run, shopper: str) -> Any:
        """Get one shopper's walk in this plan, published or not."""
        return shelf_of(run, shopper)

    @operation("get", query=SlotPageQuery, response=SubgroupSerializer, paginated=True)
    def subgroups(self, run: Run, slot: str) -> Any:
        """See who sees what at one slot, the largest subgroup first."""
        opened = plans.open_plan(run)
        return shelves.subgroups_at(opened, opened.slot_position(slot))

    @operation("get", query=CellQuery, response=WhySerializer)
    def why(self, run: Run, shopper: str, slot: str, view: int, conversion: float | None = None) -> Any:
        """Learn why a shopper sees a product at a slot, and what the runners-up would cost."""
        return explanations.why(plans.open_plan(run, conversion), shopper, slot, view)

    @operation("get", query=RivalQuery, response=ComparisonSerializer)
    def comparison(self, run: Run, other: Run) -> Any:
        """Set two plans side by side."""
        return comparisons.compare(run, other)

    @operation("get", query=PageQuery, response=MomentSerializer, paginated=True)
    def trace(self, run: Run) -> Any:
        """Follow the best score and the bound as the run went."""
        return [dict(zip(("seconds", "score", "bound"), moment, strict=True)) for moment in run.trace]
