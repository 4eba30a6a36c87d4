"""Asking for a plan, following it, and calling it off. What a finished run offers is in plans.py."""

from typing import Any

from django.db.models import QuerySet
from django_filters import ChoiceFilter
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

import solvers
from configurator.api.filters import FlagFilter, IdFilter, SinceFilter, filterset
from configurator.api.pagination import PageQuery
from configurator.api.resources.catalogs import InACatalog
from configurator.api.resources.options import OPTIONS, MethodField, RunOptionsSerializer, SettingsSerializer
from configurator.api.resources.plan_serializers import FiguresSerializer, WarningSerializer
from configurator.api.resources.plans import PlanReadingMixin
from configurator.api.serializers import OwnedField, StrictModelSerializer, StrictSerializer
from configurator.api.viewsets import CollectionViewSet, operation
from configurator.models import Catalog, Layout, Run, ShoppingGroup, Status
from configurator.services import overview
from configurator.services.errors import Refused
from configurator.services.planning import cell_rules, house_plan, runs
from configurator.services.reports import plans
from configurator.services.reports.figures import figures
from configurator.services.setup import stores

JOB_FIELDS = [
    "id", "status", "stage", "progress", "attempts", "failure", "message", "created_at", "started_at", "ended_at",
]  # fmt: skip


class RunSerializer(StrictModelSerializer):
    created_by = serializers.CharField(source="created_by.username", allow_null=True)
    settings = SettingsSerializer(help_text="Those in force. A batch's run has them once it starts.")
    overrides = SettingsSerializer(help_text="Those that were asked for.")
    out_of_date = serializers.BooleanField(help_text="Its inputs have changed, or a rule or sale has started or ended.")
    published = serializers.BooleanField(source="is_published", help_text="It is what its group sees now.")
    warnings = WarningSerializer(many=True)
    figures = serializers.SerializerMethodField()

    class Meta:
        model = Run
        fields = [
            *JOB_FIELDS, "created_by", "group", "group_name", "layout", "layout_name", "batch", "start", "method",
            *OPTIONS, "settings", "overrides", "score", "bound", "gap", "outcome", "seconds", "out_of_date",
            "published", "figures", "holds_from", "holds_until", "without_rule", "warnings",
        ]  # fmt: skip

    @extend_schema_field(FiguresSerializer(allow_null=True))
    def get_figures(self, run: Run) -> Any:
        found = figures(run)
        return found and FiguresSerializer(found).data


class NewRunSerializer(RunOptionsSerializer):
    group = OwnedField(ShoppingGroup)
    layout = OwnedField(Layout, required=False, allow_null=True, help_text="By default the group's usual one.")
    method = MethodField(default=runs.RunOptions.method)
    settings = SettingsSerializer(source="overrides", required=False)
    start = OwnedField(Run, required=False, allow_null=True, help_text="A finished run whose plan is disturbed little.")


class HouseShelfSerializer(InACatalog, RunOptionsSerializer):
    pass


class AgainSerializer(StrictSerializer):
    from_its_plan = serializers.BooleanField(default=False, help_text="Start from the plan, and disturb it little.")


class SteerSerializer(StrictSerializer):
    kind = serializers.ChoiceField(["pin", "hide"], help_text="A pin is for the slot, and a hide for the whole walk.")
    product = serializers.CharField(help_text="Its code.")
    slot = serializers.CharField(default="", allow_blank=True, help_text="Its code.")
    shopper = serializers.CharField(default="", allow_blank=True, help_text="Their code. By default the whole group.")
    every_group = serializers.BooleanField(default=False, help_text="For all the groups that shop from the catalog.")

    def validate(self, attrs: dict[str, str]) -> dict[str, str]:
        if attrs["kind"] == "pin" and not attrs["slot"]:
            raise serializers.ValidationError({"slot": "A pin needs a slot."}, "required")
        return attrs


class SteeredSerializer(StrictSerializer):
    rule = serializers.IntegerField(source="rule.pk")
    conflicts = serializers.ListField(child=serializers.CharField(), help_text="Why no plan would now exist.")


class RunViewSet(CollectionViewSet, PlanReadingMixin):
    """Requests for plans, the latest first. Poll one until its status is finished, cancelled or failed."""

    queryset = Run.objects.all()
    serializer_class = RunSerializer
    lookup_url_kwarg = "run_id"
    filterset_class = filterset(
        group=IdFilter(),
        layout=IdFilter(),
        batch=IdFilter(),
        status=ChoiceFilter(choices=Status.choices),
        method=ChoiceFilter(choices=[(method, method) for method in solvers.METHODS]),
        out_of_date=FlagFilter(),
        published=FlagFilter("is_published"),
        since=SinceFilter("created_at"),
    )
    search_fields = ("group_name", "layout_name")
    ordering_fields = ("created_at", "ended_at", "score", "gap", "seconds", "group_name")

    def get_queryset(self) -> QuerySet[Run]:
        return plans.listed(self.store).defer("trace")

    @operation("post", body=NewRunSerializer, response=RunSerializer, status=202, creates="run")
    def create(
        self, group: ShoppingGroup, layout: Layout | None = None, start: Run | None = None, **options: Any
    ) -> Run:
        """Plan a group. The run keeps a copy of the problem as it is now."""
        layout = layout or group.layout
        if layout is None:
            raise Refused("This group has no usual layout, so choose one.", "layout")
        return runs.start(group, layout, self.user, runs.RunOptions(**options), start_from=start)

    @operation("post", detail=False, body=HouseShelfSerializer, response=RunSerializer, status=202, creates="run")
    def house_shelf(self, catalog: Catalog | None = None, **options: Any) -> Run:
        """Plan for a visitor whom nobody knows. Once it is published, it is the shelf of the shopper `house-shelf`."""
        return house_plan.start(catalog or stores.main_catalog(self.store), self.user, runs.RunOptions(**options))

    @operation("get", detail=False, query=PageQuery, response=RunSerializer, paginated=True)
    def standing(self) -> QuerySet[Run]:
        """List the plan that stands for each group: those published, or else its latest."""
        return self.get_queryset().filter(pk__in=overview.standing_plans(self.store).values("pk"))

    @operation("delete", status=204)
    def destroy(self, run: Run) -> None:
        """Delete a run and its plan, unless that is published."""
        runs.delete(run, self.user)

    @operation("post", body=AgainSerializer, response=RunSerializer, status=202, creates="run")
    def again(self, run: Run, from_its_plan: bool) -> Run:
        """Plan again with the same options, on today's data."""
        return runs.again(run, self.user, from_its_plan=from_its_plan)

    @operation("post", body=SteerSerializer, response=SteeredSerializer, status=201)
    def steer(self, run: Run, **cell: Any) -> cell_rules.AddedRule:
        """Pin or hide a product for the group's next plan."""
        return cell_rules.pin_or_hide(run, self.user, **cell)

    @operation("post", response=RunSerializer, status=202)
    def cancel(self, run: Run) -> Run:
        """Call a run off."""
        runs.cancel(run, self.user)
        return self.fresh(run)

    @operation("post", response=RunSerializer, status=202)
    def stop(self, run: Run) -> Run:
        """End the search now, and keep the best plan so far."""
        runs.stop(run, self.user)
        return self.fresh(run)
