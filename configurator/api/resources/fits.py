"""Assumptions that are fitted to recorded visits."""

from typing import Any

from rest_framework import serializers

from configurator.api.filters import FlagFilter, filterset
from configurator.api.resources.runs import JOB_FIELDS
from configurator.api.serializers import StrictModelSerializer, StrictSerializer
from configurator.api.viewsets import CollectionViewSet, operation
from configurator.models.measuring import Fit
from configurator.models.stores import MOST_SHUFFLED
from configurator.services.errors import Refused
from configurator.services.measuring import fits


class EstimateSerializer(StrictSerializer):
    """With a 90% interval."""

    estimate = serializers.FloatField()
    low = serializers.FloatField()
    high = serializers.FloatField()


class AssumptionSerializer(StrictSerializer):
    fitted = EstimateSerializer(allow_null=True, help_text="Null where the data cannot give one. The notes say why.")
    in_use = serializers.FloatField(allow_null=True, help_text="Now. Null for a slot that has been deleted.")


class SlotWeightSerializer(AssumptionSerializer):
    """Both are over the mean of the layout."""

    slot = serializers.CharField()


class LayoutWeightsSerializer(StrictSerializer):
    layout = serializers.IntegerField()
    name = serializers.CharField()
    slots = SlotWeightSerializer(many=True)


class FindingsSerializer(StrictSerializer):
    conversion = AssumptionSerializer()
    social_weight = AssumptionSerializer()
    layouts = LayoutWeightsSerializer(many=True)
    visits = serializers.IntegerField()
    groups = serializers.IntegerField()
    exposures = serializers.IntegerField()
    purchases = serializers.IntegerField()
    visits_needed = serializers.IntegerField(allow_null=True, help_text="About how many in all, if there are too few.")
    notes = serializers.ListField(child=serializers.CharField())


class FitSerializer(StrictModelSerializer):
    class Meta:
        model = Fit
        fields = [*JOB_FIELDS, "simulated", "adopted_at"]


class NewFitSerializer(StrictSerializer):
    simulated = serializers.BooleanField(default=False, help_text="Fit the simulated visits, not the real ones.")


class AdoptionSerializer(StrictSerializer):
    social_weight = serializers.BooleanField(default=True, help_text="Whether to take it, if the fit has one.")
    slot_weights = serializers.BooleanField(default=True, help_text="Whether to take those that the fit has.")


class AdoptedSerializer(StrictSerializer):
    conversion = serializers.FloatField(help_text="At which the planner expects as many purchases as were seen.")
    social_weight = serializers.FloatField()


class ShareQuery(StrictSerializer):
    share = serializers.FloatField(min_value=0, max_value=MOST_SHUFFLED, default=0.2)


class ShufflingCostSerializer(StrictSerializer):
    share = serializers.FloatField()
    reached = serializers.FloatField(help_text="The share of cells that rules and limits leave room to shuffle.")
    profit_lost = serializers.FloatField(help_text="A share of the expected profit.")


class FitViewSet(CollectionViewSet):
    """Passes of fitting the conversion, the weight of company and the slot weights, the latest first."""

    queryset = Fit.objects.all()
    serializer_class = FitSerializer
    lookup_url_kwarg = "fit_id"
    filterset_class = filterset(simulated=FlagFilter())
    ordering_fields = ("created_at",)

    @operation("post", body=NewFitSerializer, response=FitSerializer, status=202, creates="fit")
    def create(self, simulated: bool) -> Fit:
        """Fit the assumptions to all ended visits. Nothing changes until you adopt it."""
        return fits.start(self.store, self.user, simulated=simulated)

    @operation("get", response=FindingsSerializer)
    def findings(self, fit: Fit) -> fits.Findings:
        """See each estimate of a finished fit, beside the value that is in use now."""
        return fits.findings(fit)

    @operation("post", body=AdoptionSerializer, response=AdoptedSerializer)
    def adopt(self, fit: Fit, **parts: bool) -> Any:
        """Make a fit the store's assumptions. The plans that rest on changed weights go out of date."""
        return fits.adopt(fit, self.user, **parts)

    @operation("get", detail=False, query=ShareQuery, response=ShufflingCostSerializer)
    def shuffling_cost(self, share: float) -> Any:
        """See what a `shuffled_share` would cost the published plans."""
        if (cost := fits.shuffling_cost(self.store, share)) is None:
            raise Refused("The cost is worked out from published plans, and there are none yet.")
        return cost
