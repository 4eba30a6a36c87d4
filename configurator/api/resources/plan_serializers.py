"""A plan's figures and parts. Shoppers, slots and products go by their codes, as they were when the run was made."""

from typing import Any, get_args

from rest_framework import serializers

from configurator.api.serializers import StrictSerializer
from configurator.services.reports.figures import Basis
from configurator.tables.catalog import Measure


class BaselineSerializer(StrictSerializer):
    method = serializers.CharField()
    amount = serializers.FloatField(help_text="What the baseline earns.")
    uplift = serializers.FloatField(source="uplift.amount", help_text="How much more the plan earns.")
    uplift_share = serializers.FloatField(source="uplift.share", allow_null=True)
    breaks = serializers.IntegerField(help_text="The constraints that it breaks. Above 0, it could not be used.")
    uplift_high = serializers.FloatField(source="uplift_high.amount", help_text="With every group view opened.")
    uplift_share_high = serializers.FloatField(source="uplift_high.share", allow_null=True)
    break_even = serializers.FloatField(
        allow_null=True, help_text="The share of group views that must be opened to match it. Null if all are too few."
    )


class FiguresSerializer(StrictSerializer):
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
    basis = serializers.ChoiceField(
        get_args(Basis), help_text="Whether the conversion and the social weight were typed, or fitted to visits."
    )
    stronger_baseline = serializers.CharField(
        source="stronger.method", allow_null=True, help_text="The method of the baseline that earns more."
    )


class PlanRowSerializer(StrictSerializer):
    shopper = serializers.CharField()
    slot = serializers.CharField()
    product = serializers.CharField()
    view = serializers.IntegerField(help_text="0 is the primary view.")


class PlanSerializer(StrictSerializer):
    run = serializers.IntegerField()
    rows = PlanRowSerializer(many=True)


class PersonSerializer(StrictSerializer):
    code = serializers.CharField()
    name = serializers.CharField()


class ItemSerializer(StrictSerializer):
    code = serializers.CharField()
    name = serializers.CharField()
    category = serializers.CharField()
    price = serializers.FloatField(allow_null=True)
    image = serializers.CharField()
    family = serializers.CharField()
    brand = serializers.CharField()
    sale_price = serializers.FloatField(allow_null=True, help_text="If one is in force on the plan's day.")
    url = serializers.CharField()


class PlaceSerializer(StrictSerializer):
    code = serializers.CharField(source="slot")
    weight = serializers.FloatField()
    aisle = serializers.CharField()
    level = serializers.IntegerField(allow_null=True)
    x = serializers.FloatField(allow_null=True)
    y = serializers.FloatField(allow_null=True)
    section = serializers.CharField()


class ViewSerializer(StrictSerializer):
    view = serializers.IntegerField(help_text="0 is the primary view.")
    product = ItemSerializer()
    friends = PersonSerializer(many=True, help_text="Those who see it here too.")
    others = serializers.IntegerField(help_text="How many more see it, who are not the shopper's friends.")


class StopSerializer(StrictSerializer):
    step = serializers.IntegerField(help_text="From 1, in walking order.")
    slot = PlaceSerializer()
    views = ViewSerializer(many=True)
    subgroup = serializers.CharField(help_text="A letter that follows it along the walk. Blank for a shopper alone.")
    sign = serializers.CharField(help_text="The category that its section shows this shopper. Blank if it is mixed.")


class ShelfSerializer(StrictSerializer):
    run = serializers.IntegerField()
    group = serializers.IntegerField(allow_null=True)
    layout = serializers.IntegerField(allow_null=True)
    shopper = serializers.CharField()
    stops = StopSerializer(many=True)


class SubgroupSerializer(StrictSerializer):
    subgroup = serializers.CharField(help_text="Blank for a shopper alone.")
    product = ItemSerializer()
    shoppers = PersonSerializer(many=True)


class EarningSerializer(StrictSerializer):
    """In the plan's measure, with every view opened."""

    code = serializers.CharField()
    name = serializers.CharField()
    personal = serializers.FloatField()
    social = serializers.FloatField()
    total = serializers.FloatField()
    share = serializers.FloatField(allow_null=True, help_text="Of what the whole plan earns.")
    units = serializers.FloatField(help_text="Expected purchases.")
    stock = serializers.FloatField(allow_null=True)
    above_stock = serializers.BooleanField()


class RegretSerializer(StrictSerializer):
    shopper = PersonSerializer()
    regret = serializers.FloatField(help_text="The share of their ideal walk that they miss.")
    alone = serializers.FloatField(help_text="The share of the slots at which they are alone.")


class CompanionSerializer(StrictSerializer):
    friend = PersonSerializer()
    slot = serializers.CharField(help_text="Where they see the product.")
    present = serializers.BooleanField(help_text="At the same slot. If not, they meet by teleport.")
    adds = serializers.FloatField(help_text="To the shopper's view.")
    gains = serializers.FloatField(help_text="In their own view.")


class RunnerUpSerializer(StrictSerializer):
    product = ItemSerializer()
    preference = serializers.FloatField()
    value = serializers.FloatField(help_text="Of one sale.")
    friends = PersonSerializer(many=True)
    change = serializers.FloatField(help_text="In what the plan earns, if this view alone were replaced.")
    obstacles = serializers.ListField(child=serializers.CharField())


class WhySerializer(StrictSerializer):
    shopper = PersonSerializer()
    slot = PlaceSerializer()
    view = serializers.IntegerField()
    product = ItemSerializer()
    preference = serializers.FloatField()
    value = serializers.FloatField(help_text="Of one sale.")
    personal = serializers.FloatField()
    social = serializers.FloatField()
    friends_gain = serializers.FloatField()
    total = serializers.FloatField()
    pinned = serializers.BooleanField()
    company = CompanionSerializer(many=True)
    alternatives = RunnerUpSerializer(many=True)


class DifferenceSerializer(StrictSerializer):
    name = serializers.CharField()
    first = serializers.JSONField(allow_null=True)
    second = serializers.JSONField(allow_null=True)


class CodesField(serializers.ListField):
    child = serializers.CharField()

    def to_representation(self, data: Any) -> list[str]:
        return [item.code for item in data]


class ChangedCellSerializer(StrictSerializer):
    shopper = serializers.CharField(source="shopper.code")
    slot = serializers.CharField()
    first = CodesField(help_text="The primary view first.")
    second = CodesField()


class ComparisonSerializer(StrictSerializer):
    first = FiguresSerializer()
    second = FiguresSerializer()
    settings = DifferenceSerializer(many=True, help_text="The settings and options that differ.")
    rules_added = serializers.IntegerField()
    rules_removed = serializers.IntegerField()
    shared_cells = serializers.IntegerField(help_text="The shoppers × slots that both plans have.")
    changed_cells = ChangedCellSerializer(many=True)


class MomentSerializer(StrictSerializer):
    seconds = serializers.FloatField()
    score = serializers.FloatField(allow_null=True)
    bound = serializers.FloatField(allow_null=True)


class WarningSerializer(StrictSerializer):
    kind = serializers.CharField(help_text="skipped-rule, eased-limit or house-shelf.")
    message = serializers.CharField()


class FindingSerializer(StrictSerializer):
    kind = serializers.CharField(help_text="out-of-date, early, skipped-rule, loss, low-stock or weak-tastes.")
    message = serializers.CharField()
    products = serializers.ListField(child=serializers.CharField(), source="codes", help_text="Their codes.")
    runs = serializers.ListField(child=serializers.IntegerField(), source="run_ids", help_text="Those it is about.")
