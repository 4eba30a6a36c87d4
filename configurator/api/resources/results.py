"""What happened in visits: one visit's record, and the results of them all."""

from typing import Any, get_args

from django.http import HttpResponseBase
from rest_framework import serializers

from configurator.api.filters import FlagFilter, IdFilter, filterset
from configurator.api.pagination import PageQuery
from configurator.api.serializers import StrictModelSerializer, StrictSerializer
from configurator.api.viewsets import BaseViewSet, CollectionViewSet, operation
from configurator.downloads import CSV, download
from configurator.models.measuring import VisitRecord
from configurator.services.measuring import observations, results
from configurator.services.records import recording
from configurator.tables.catalog import Measure


class RecordSerializer(StrictModelSerializer):
    expected = serializers.FloatField(help_text="The profit, under the assumptions of the time.")
    profit = serializers.FloatField(help_text="Of what was bought and kept.")

    class Meta:
        model = VisitRecord
        fields = [
            "id", "visit", "visit_code", "group_code", "layout_name", "run", "arm", "simulated", "started_at",
            "ended_at", "expected", "profit",
        ]  # fmt: skip
        read_only_fields = fields


class RecordedViewSerializer(StrictSerializer):
    shopper = serializers.CharField()
    slot = serializers.CharField(allow_null=True, help_text="Null if it was on no shelf that they reached.")
    view = serializers.IntegerField(help_text="0 is the primary view.")
    product = serializers.CharField()
    seen_with = serializers.ListField(child=serializers.CharField(), help_text="Who else saw it at that slot.")
    shuffled = serializers.BooleanField()
    opened = serializers.BooleanField()
    units = serializers.FloatField(help_text="Bought and kept.")


class RecordViewSet(CollectionViewSet):
    """What each ended visit left for measuring, the latest first. A record outlives its visit."""

    queryset = VisitRecord.objects.with_amounts().order_by("-pk")
    serializer_class = RecordSerializer
    lookup_url_kwarg = "record_id"
    filterset_class = filterset(visit=IdFilter(), run=IdFilter(), arm=IdFilter(), simulated=FlagFilter())
    ordering_fields = ("started_at",)

    @operation("get", query=PageQuery, response=RecordedViewSerializer, paginated=True)
    def views(self, record: VisitRecord) -> Any:
        """See what each shopper was shown and with whom, and what they opened and bought."""
        return results.views_in(record)

    @operation("delete", status=204)
    def destroy(self, record: VisitRecord) -> None:
        """Take a visit, such as a test, out of all results."""
        recording.delete(record, self.user)


class VisitsQuery(StrictSerializer):
    simulated = serializers.BooleanField(default=False, help_text="The simulated visits, in place of the real ones.")
    days = serializers.IntegerField(
        min_value=1, max_value=results.LONGEST_DAYS, required=False, help_text="Only those of the last so many days."
    )


class ResultsBreakdownQuery(VisitsQuery, PageQuery):
    by = serializers.ChoiceField(results.BREAKDOWNS)


class ResultLineSerializer(StrictSerializer):
    code = serializers.CharField()
    name = serializers.CharField()
    seen = serializers.IntegerField(help_text="Primary views that shoppers reached.")
    opened = serializers.IntegerField()
    bought = serializers.IntegerField(help_text="A product counts once for each shopper and visit, whatever the units.")
    expected_purchases = serializers.FloatField()
    expected = serializers.FloatField(help_text="The profit of the primary views, under the assumptions of the time.")
    measured = serializers.FloatField(help_text="The profit of what was bought and kept.")


class PeriodSerializer(StrictSerializer):
    first_day = serializers.DateField()
    visits = serializers.IntegerField()
    expected = serializers.FloatField()
    measured = serializers.FloatField()


class BandSerializer(StrictSerializer):
    views = serializers.IntegerField()
    expected = serializers.FloatField(help_text="Their mean chance of being bought.")
    bought = serializers.FloatField(help_text="The share that was.")


class ResultsSerializer(StrictSerializer):
    simulated = serializers.BooleanField()
    measure = serializers.ChoiceField(get_args(Measure))
    currency = serializers.CharField()
    visits = serializers.IntegerField()
    shoppers = serializers.IntegerField(help_text="Each counts once for every visit.")
    live_visits = serializers.IntegerField(help_text="They count once they have ended.")
    total = ResultLineSerializer()
    period_days = serializers.IntegerField(help_text="1, or over a long time 7.")
    over_time = PeriodSerializer(many=True)
    company = ResultLineSerializer(many=True, help_text="With friends, then alone. A comparison, not a cause.")
    company_note = serializers.CharField()
    calibration = BandSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())


class ResultsViewSet(BaseViewSet):
    """What ended visits earned, against what was expected of them."""

    queryset = VisitRecord.objects.all()
    serializer_class = ResultsSerializer

    @operation("get", detail=False, query=VisitsQuery, response=ResultsSerializer)
    def summary(self, **chosen: Any) -> results.Results:
        """See measured against expected profit, in all and over time, and how well the chances were judged."""
        return results.of(self.store, **chosen)

    @operation("get", detail=False, query=ResultsBreakdownQuery, response=ResultLineSerializer, paginated=True)
    def breakdown(self, by: str, **chosen: Any) -> list[results.Line]:
        """See the same by product, category or slot."""
        return results.of(self.store, **chosen).by(by)

    @operation("get", "exposures.csv", detail=False, query=VisitsQuery, response=CSV)
    def exposures_csv(self, **chosen: Any) -> HttpResponseBase:
        """Download a row for each primary view that a shopper reached, for the command `fit`."""
        return download(observations.exposures_csv(observations.records_of(self.store, **chosen)), "exposures.csv")

    @operation("get", "visits.csv", detail=False, query=VisitsQuery, response=CSV)
    def visits_csv(self, **chosen: Any) -> HttpResponseBase:
        """Download a row for each visit. For the command `uplift`, take an experiment's own."""
        return download(observations.visits_csv(observations.records_of(self.store, **chosen)), "visits.csv")
