"""A finished run's headline figures."""

from typing import get_args

from rest_framework import serializers

from configurator.api.bodies import Shape
from configurator.tables.catalog import Measure


class BaselineSerializer(Shape):
    method = serializers.CharField()
    amount = serializers.FloatField(help_text="What the baseline earns.")
    uplift = serializers.FloatField(source="uplift.amount", help_text="How much more the plan earns.")
    uplift_share = serializers.FloatField(source="uplift.share", allow_null=True)
    breaks = serializers.IntegerField(help_text="The constraints that it breaks. Above 0, it could not be used.")


class FiguresSerializer(Shape):
    """Amounts are modelled, for one visit of the group."""

    measure = serializers.ChoiceField(get_args(Measure), help_text="What the amounts are.")
    currency = serializers.CharField()
    conversion = serializers.FloatField()
    low = serializers.FloatField(help_text="From the primary views alone.")
    high = serializers.FloatField(help_text="With every view opened.")
    purchases_low = serializers.FloatField(help_text="Per shopper.")
    purchases_high = serializers.FloatField()
    baselines = BaselineSerializer(source="comparisons", many=True)
    metrics = serializers.DictField(child=serializers.FloatField(allow_null=True))
    notices = serializers.ListField(child=serializers.CharField())
    shoppers = serializers.IntegerField()
    slots = serializers.IntegerField()
