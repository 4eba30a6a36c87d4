"""How to plan: the serializers that groups, runs and batches share."""

from typing import Any

from rest_framework import serializers

from configurator.api.serializers import StrictSerializer
from configurator.services import limits
from configurator.services.planning import runs
from solvers.settings import EFFORTS, METHODS, SETTINGS, SettingSpec

_OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}


def _setting_field(spec: SettingSpec) -> Any:
    options: dict[str, Any] = {"help_text": spec.api_help, **_OPTIONAL}
    match spec.kind:
        case "share":
            return serializers.FloatField(min_value=0, max_value=1, **options)
        case "count":
            return serializers.IntegerField(min_value=spec.least, max_value=spec.most, **options)
        case "factors":
            factor = serializers.FloatField(min_value=0, max_value=1e6)
            return serializers.ListField(child=factor, max_length=limits.MOST_SHOPPERS_IN_A_GROUP, **options)
        case "flag":
            return serializers.BooleanField(**options)


class SettingsSerializer(StrictSerializer):
    """One that is left out is inherited: from the group, then from the store. A null is no limit, or the default."""

    is_sparse = True

    def get_fields(self) -> dict[str, Any]:
        return {name: _setting_field(spec) for name, spec in SETTINGS.items()}

    def to_representation(self, instance: Any) -> dict[str, Any]:
        """Only those that are set, since a null means something else."""
        return dict(instance)


class RunOptionsSerializer(StrictSerializer):
    """Each is the field of `RunOptions` with its name."""

    effort = serializers.ChoiceField(EFFORTS, default=runs.RunOptions.effort)
    seed = serializers.IntegerField(min_value=0, max_value=runs.LARGEST_SEED, default=0)
    time_limit = serializers.FloatField(
        min_value=0, max_value=limits.LONGEST_RUN_SECONDS, help_text="Seconds, in place of the effort.", **_OPTIONAL
    )
    ratio = serializers.FloatField(
        min_value=0, max_value=runs.LARGEST_RATIO, help_text="For the method avg-d.", **_OPTIONAL
    )
    fairness = serializers.FloatField(min_value=0, max_value=1, default=0.0, help_text="For the method group.")
    publish = serializers.BooleanField(default=False, help_text="Publish the plan when it is finished.")
    day = serializers.DateField(help_text="Plan ahead, with that day's rules and sale prices.", **_OPTIONAL)


OPTIONS = tuple(RunOptionsSerializer().fields.keys())


class MethodField(serializers.ChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(METHODS, **options)
