"""Ways of planning, tried against each other on real visits."""

from typing import Any, get_args

from django.http import HttpResponseBase
from rest_framework import serializers

from configurator.api.filters import FlagFilter, filterset
from configurator.api.resources.fits import EstimateSerializer
from configurator.api.resources.options import MethodField, SettingsSerializer
from configurator.api.serializers import OwnedField, StrictModelSerializer, StrictSerializer
from configurator.api.viewsets import CollectionViewSet, operation
from configurator.downloads import CSV, download
from configurator.models import Layout
from configurator.models.measuring import Arm, Experiment
from configurator.models.stores import NAME_LENGTH
from configurator.services.measuring import experiments, forecasts, observations, outcomes
from configurator.tables.catalog import Measure


class ArmSerializer(StrictModelSerializer):
    settings = SettingsSerializer()

    class Meta:
        model = Arm
        fields = ["id", "name", "method", "settings", "layout", "adopted_at"]
        read_only_fields = ["layout"]


class ExperimentSerializer(StrictModelSerializer):
    state = serializers.CharField(help_text="draft, running or ended.")
    arms = ArmSerializer(many=True, help_text="The control first.")

    class Meta:
        model = Experiment
        fields = [
            "id", "name", "state", "arms", "smallest_uplift", "simulated", "batch", "created_at", "started_at",
            "ended_at",
        ]  # fmt: skip
        read_only_fields = ["batch"]


class NewArmSerializer(StrictSerializer):
    """What it leaves out stays as in each group's published plan."""

    name = serializers.CharField(max_length=NAME_LENGTH)
    method = MethodField(required=False)
    settings = SettingsSerializer(required=False)
    layout = OwnedField(Layout, required=False)


class NewExperimentSerializer(StrictSerializer):
    name = serializers.CharField(max_length=NAME_LENGTH)
    arms = NewArmSerializer(many=True, help_text=f"2 to {experiments.MOST_ARMS}. The first is the control.")
    smallest_uplift = serializers.FloatField(
        min_value=experiments.SMALLEST_UPLIFTS[0],
        max_value=experiments.SMALLEST_UPLIFTS[1],
        default=0.1,
        help_text="The least that it should be able to show. 0.1 is 10%.",
    )


class ForecastSerializer(StrictSerializer):
    visits = serializers.IntegerField(allow_null=True, help_text="Over all arms. Null if there is nothing to go by.")
    groups = serializers.IntegerField(allow_null=True, help_text="With fewer, no number of visits will do.")
    enough_groups = serializers.BooleanField(allow_null=True, help_text="If not, `visits` is of different groups.")
    message = serializers.CharField()


class ArmOutcomeSerializer(StrictSerializer):
    arm = serializers.IntegerField(source="arm.pk")
    name = serializers.CharField(source="arm.name")
    visits = serializers.IntegerField()
    groups = serializers.IntegerField()
    mean = serializers.FloatField(allow_null=True, help_text="Profit per visit.")
    uplift = EstimateSerializer(allow_null=True, help_text="Over the control. It holds however often you look.")


class ExperimentOutcomeSerializer(StrictSerializer):
    measure = serializers.ChoiceField(get_args(Measure))
    visits = serializers.IntegerField()
    arms = ArmOutcomeSerializer(many=True)
    verdict = serializers.CharField()
    winner = serializers.IntegerField(source="winner.pk", allow_null=True, help_text="An arm's id.")
    uneven = serializers.BooleanField(help_text="The arms' sizes are off by more than chance explains.")
    notes = serializers.ListField(child=serializers.CharField())


class ArmChoiceSerializer(StrictSerializer):
    arm = OwnedField(Arm, required=False, help_text="By default the winner.")


class RolloutSerializer(StrictSerializer):
    batch = serializers.IntegerField(allow_null=True, help_text="It plans and publishes. Null if nothing changes.")


class ExperimentViewSet(CollectionViewSet):
    """Ways of planning, tried against each other on real visits, the latest first."""

    queryset = Experiment.objects.prefetch_related("arms")
    serializer_class = ExperimentSerializer
    lookup_url_kwarg = "experiment_id"
    filterset_class = filterset(simulated=FlagFilter())
    search_fields = ("name",)
    ordering_fields = ("created_at",)

    @operation("post", body=NewExperimentSerializer, response=ExperimentSerializer, status=201, creates="experiment")
    def create(self, arms: list[dict[str, Any]], **fields: Any) -> Experiment:
        """Set up an experiment. Read its forecast, then start it."""
        return experiments.create(self.store, self.user, arms=[experiments.Way(**arm) for arm in arms], **fields)

    @operation("delete", status=204)
    def destroy(self, experiment: Experiment) -> None:
        """Delete an experiment that is not running. Its visits stay in the results."""
        experiments.delete(experiment, self.user)

    @operation("get", response=ForecastSerializer)
    def forecast(self, experiment: Experiment) -> Any:
        """See how many visits it will take."""
        return forecasts.explained(experiment)

    @operation("post", response=ExperimentSerializer)
    def start(self, experiment: Experiment) -> Experiment:
        """Put each group with a published plan in an arm, and plan it that way. Its visits then get that plan."""
        return self.fresh(experiments.start(experiment, self.user))

    @operation("get", response=ExperimentOutcomeSerializer)
    def outcome(self, experiment: Experiment) -> outcomes.Outcome:
        """See each arm's profit per visit and uplift, and the verdict so far."""
        return outcomes.of(experiment)

    @operation("get", "visits.csv", response=CSV)
    def visits_csv(self, experiment: Experiment) -> HttpResponseBase:
        """Download a row for each of its visits, for the command `uplift`."""
        return download(observations.visits_csv(outcomes.records_of(experiment)), "visits.csv")

    @operation("post", response=ExperimentSerializer)
    def end(self, experiment: Experiment) -> Experiment:
        """End it. Visits get the published plans again."""
        return self.fresh(experiments.end(experiment, self.user))

    @operation("post", body=ArmChoiceSerializer, response=RolloutSerializer)
    def adopt(self, experiment: Experiment, arm: Arm | None = None) -> dict[str, Any]:
        """End it, and plan and publish for every group as one of its arms does."""
        batch = experiments.adopt(experiment, self.user, arm)
        return {"batch": batch and batch.pk}
