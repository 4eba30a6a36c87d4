"""Many runs at once: grids, what-ifs, and planning again what is out of date."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django_filters import ChoiceFilter
from rest_framework import serializers

from configurator.api.filters import SinceFilter, filterset
from configurator.api.pagination import PageQuery
from configurator.api.resources.options import OPTIONS, MethodField, RunOptionsSerializer, SettingsSerializer
from configurator.api.resources.plan_serializers import FiguresSerializer, FindingSerializer
from configurator.api.serializers import OwnedField, OwnedListField, StrictModelSerializer, StrictSerializer
from configurator.api.viewsets import CollectionViewSet, operation
from configurator.downloads import CSV, download
from configurator.models import Batch, Layout, Rule, Run, ShoppingGroup, Status
from configurator.models.stores import NAME_LENGTH
from configurator.services import overview
from configurator.services.errors import Refused
from configurator.services.planning import batches, costs, publishing, runs, what_if
from configurator.services.reports import batch_results, checks
from configurator.tables.writing import csv_chunks


class ProgressSerializer(StrictSerializer):
    """How many runs are in each state."""

    queued = serializers.IntegerField()
    running = serializers.IntegerField()
    finished = serializers.IntegerField()
    cancelled = serializers.IntegerField()
    failed = serializers.IntegerField()


class BatchSerializer(StrictModelSerializer):
    created_by = serializers.CharField(source="created_by.username", allow_null=True)
    status = serializers.ChoiceField(Status.values, source="progress.status")
    progress = ProgressSerializer()

    class Meta:
        model = Batch
        fields = ["id", "name", "kind", "swept_setting", "status", "progress", "created_by", "created_at"]

    def to_representation(self, batch: Any) -> dict[str, Any]:
        batch.progress = batches.progress(batch)
        return super().to_representation(batch)


class NewBatchSerializer(RunOptionsSerializer):
    name = serializers.CharField(max_length=NAME_LENGTH, required=False)
    groups = OwnedListField(ShoppingGroup, default=list, help_text="By default all of them.")
    layouts = OwnedListField(Layout, default=list, help_text="By default each group's usual one.")
    settings = SettingsSerializer(many=True, default=list)
    methods = serializers.ListField(child=MethodField(), default=list, help_text="By default auto.")


class WhatIfSerializer(StrictSerializer):
    run = OwnedField(Run, help_text="Whose group, layout and options to use.")
    setting = serializers.ChoiceField(list(what_if.QUESTIONS))
    values = serializers.ListField(
        child=serializers.FloatField(allow_null=True),
        max_length=what_if.MOST_VALUES,
        default=list,
        help_text="A null is no limit. By default a telling spread around the plan's own value.",
    )


class PointSerializer(StrictSerializer):
    value = serializers.FloatField(allow_null=True, help_text="A null is no limit.")
    run = serializers.IntegerField(source="run.pk")
    status = serializers.ChoiceField(Status.values, source="run.status")
    under_store_assumption = serializers.FloatField(
        allow_null=True, help_text="The low figure at the store's social weight, which compares along the curve."
    )
    figures = FiguresSerializer(allow_null=True)


class CostQuestionSerializer(StrictSerializer):
    run = OwnedField(Run, help_text="Whose group, layout and options to use.")
    rules = OwnedListField(Rule, default=list, help_text=f"By default every limit and the {costs.MOST_RULES} newest.")


class CostSerializer(StrictSerializer):
    """Amounts are null until both plans are finished."""

    label = serializers.CharField()  # type: ignore[assignment]
    rule = serializers.IntegerField(allow_null=True)
    limit = serializers.CharField(allow_null=True, help_text="The name of a setting.")
    run = serializers.IntegerField(source="run.pk", help_text="The plan without it.")
    status = serializers.ChoiceField(Status.values, source="run.status")
    kept = serializers.FloatField(source="kept.high", allow_null=True, help_text="What the plan earns with it.")
    without = serializers.FloatField(allow_null=True)
    cost = serializers.FloatField(allow_null=True)
    at_most = serializers.FloatField(allow_null=True, help_text="The cost is proved to be no more than this.")


class BatchViewSet(CollectionViewSet):
    """Runs that were asked for together, the latest first. runs/?batch= lists a batch's own."""

    queryset = Batch.objects.select_related("created_by")
    serializer_class = BatchSerializer
    lookup_url_kwarg = "batch_id"
    filterset_class = filterset(kind=ChoiceFilter(choices=Batch.Kind.choices), since=SinceFilter("created_at"))
    search_fields = ("name",)
    ordering_fields = ("name", "created_at")

    def get_queryset(self) -> QuerySet[Batch]:
        return batches.with_counts(super().get_queryset())

    @operation("post", body=NewBatchSerializer, response=BatchSerializer, status=202, creates="batch")
    def create(self, **fields: Any) -> Batch:
        """Plan groups × layouts × settings × methods. An empty body plans every group once."""
        options = {name: fields.pop(name) for name in OPTIONS if name in fields}
        return batches.start(self.store, self.user, options=runs.RunOptions(**options), **fields)

    @operation("post", detail=False, body=WhatIfSerializer, response=BatchSerializer, status=202, creates="batch")
    def what_if(self, run: Run, setting: str, values: Any) -> Batch:
        """Plan a run again for each of several values of one setting."""
        try:
            return what_if.start(run, self.user, setting, values)
        except Refused as refusal:
            if refusal.field == f"settings.{setting}":
                refusal.field = "values"
            raise

    @operation("post", detail=False, body=CostQuestionSerializer, response=BatchSerializer, status=202, creates="batch")
    def what_it_costs(self, run: Run, rules: list[Rule]) -> Batch:
        """Plan a run again with all its rules and limits, and once without each."""
        return costs.start(run, self.user, rules)

    @operation("post", detail=False, response=BatchSerializer, status=202, creates="batch")
    def out_of_date(self) -> Batch:
        """Plan again every standing plan that is out of date. What is published stays until you publish."""
        stale = overview.to_plan_again(self.store).select_related("group", "layout")
        return batches.start_again(self.store, self.user, stale)

    @operation("delete", status=204)
    def destroy(self, batch: Batch) -> None:
        """Delete a batch and its plans, except those that have been published."""
        batches.delete(batch, self.user)

    @operation("post", response=BatchSerializer, status=202)
    def cancel(self, batch: Batch) -> Batch:
        """Call off the runs that have not ended."""
        batches.cancel(batch, self.user)
        return self.fresh(batch)

    @operation("post", response=BatchSerializer, status=202, creates="batch")
    def retry(self, batch: Batch) -> Batch:
        """Queue the failed runs again, on today's data."""
        batches.retry_failed(batch, self.user)
        return batch

    @operation("get", query=PageQuery, response=FindingSerializer, paginated=True)
    def check(self, batch: Batch) -> Any:
        """List what to look at before publishing its plans."""
        return checks.before_publishing_all(publishing.publishable(batch))

    @operation("post", response=BatchSerializer)
    def publish(self, batch: Batch) -> Batch:
        """Publish all of its finished plans, if it has just one for each group and layout."""
        publishing.publish_batch(batch, self.user)
        return batch

    @operation("get", "results.csv", response=CSV)
    def results_csv(self, batch: Batch) -> HttpResponseBase:
        """Download one table of every run's settings, figures and metrics."""
        return download(csv_chunks(batch_results.COLUMNS, batch_results.rows(batch)), f"batch-{batch.pk}.csv")

    @operation("get", query=PageQuery, response=PointSerializer, paginated=True)
    def curve(self, batch: Batch) -> Any:
        """Read a what-if: what each value earns, in rising order of the value."""
        return what_if.curve(batch)

    @operation("get", query=PageQuery, response=CostSerializer, paginated=True)
    def costs(self, batch: Batch) -> Any:
        """Read what each rule and limit costs, from a batch that what-it-costs/ started."""
        return costs.results(batch)
