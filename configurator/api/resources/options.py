"""How to plan: the serializers that groups, runs and batches share."""

from typing import Any

from rest_framework import serializers

import solvers
from configurator.api.serializers import StrictSerializer
from configurator.services import limits
from configurator.services.planning import runs
from solvers.settings import MOST_VIEWS

_OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}


class SettingsSerializer(StrictSerializer):
    """One that is left out is inherited: from the group, then from the store. A null is no limit, or the default."""

    is_sparse = True

    social_weight = serializers.FloatField(
        min_value=0, max_value=1, help_text="How much company counts against a shopper's own taste.", **_OPTIONAL
    )
    teleport_discount = serializers.FloatField(
        min_value=0, max_value=1, help_text="What seeing a product at different slots is worth. Below 1.", **_OPTIONAL
    )
    crowd_factors = serializers.ListField(
        child=serializers.FloatField(min_value=0, max_value=1e6),
        max_length=limits.MOST_SHOPPERS_IN_A_GROUP,
        help_text="Scales the worth of company with one friend present, with two, and so on.",
        **_OPTIONAL,
    )
    max_views = serializers.IntegerField(
        min_value=1, max_value=MOST_VIEWS, help_text="The most products that a shopper sees at a slot.", **_OPTIONAL
    )
    max_subgroup_size = serializers.IntegerField(
        min_value=1, help_text="The most shoppers who see one product at one slot.", **_OPTIONAL
    )
    max_subgroup_changes = serializers.IntegerField(
        min_value=0, help_text="The cap on subgroup changes over the whole walk.", **_OPTIONAL
    )

    def to_representation(self, instance: Any) -> dict[str, Any]:
        """Only those that are set, since a null means something else."""
        return dict(instance)


class RunOptionsSerializer(StrictSerializer):
    """Each is the field of `RunOptions` with its name."""

    effort = serializers.ChoiceField(runs.EFFORTS, default=runs.RunOptions.effort)
    seed = serializers.IntegerField(min_value=0, max_value=runs.LARGEST_SEED, default=0)
    time_limit = serializers.FloatField(
        min_value=0, max_value=limits.LONGEST_RUN_SECONDS, help_text="Seconds, in place of the effort.", **_OPTIONAL
    )
    ratio = serializers.FloatField(min_value=0, max_value=100, help_text="For the method avg-d.", **_OPTIONAL)
    fairness = serializers.FloatField(min_value=0, max_value=1, default=0.0, help_text="For the method group.")
    publish = serializers.BooleanField(default=False, help_text="Publish the plan when it is finished.")


OPTIONS = tuple(RunOptionsSerializer().fields.keys())


class MethodField(serializers.ChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(solvers.METHODS, **options)
