"""The parts of a plan. Shoppers, slots and products go by their codes, as they were when the run was made."""

from typing import Any

from rest_framework import serializers

from configurator.api.bodies import Shape
from configurator.api.resources.figures import FiguresSerializer


class PlanRowSerializer(Shape):
    shopper = serializers.CharField()
    slot = serializers.CharField()
    product = serializers.CharField()
    view = serializers.IntegerField(help_text="0 is the primary view.")


class PlanSerializer(Shape):
    run = serializers.IntegerField()
    rows = PlanRowSerializer(many=True)


class PersonSerializer(Shape):
    code = serializers.CharField()
    name = serializers.CharField()


class ItemSerializer(Shape):
    code = serializers.CharField()
    name = serializers.CharField()
    category = serializers.CharField()
    price = serializers.FloatField(allow_null=True)
    image = serializers.CharField()


class PlaceSerializer(Shape):
    code = serializers.CharField(source="slot")
    weight = serializers.FloatField()
    aisle = serializers.CharField()
    level = serializers.IntegerField(allow_null=True)
    x = serializers.FloatField(allow_null=True)
    y = serializers.FloatField(allow_null=True)


class ViewSerializer(Shape):
    view = serializers.IntegerField(help_text="0 is the primary view.")
    product = ItemSerializer()
    friends = PersonSerializer(many=True, help_text="Those who see it here too.")
    others = serializers.IntegerField(help_text="How many more see it, who are not the shopper's friends.")


class StopSerializer(Shape):
    step = serializers.IntegerField(help_text="From 1, in walking order.")
    slot = PlaceSerializer()
    views = ViewSerializer(many=True)
    subgroup = serializers.CharField(help_text="A letter that follows it along the walk. Blank for a shopper alone.")


class ShelfSerializer(Shape):
    run = serializers.IntegerField()
    group = serializers.IntegerField(allow_null=True)
    layout = serializers.IntegerField(allow_null=True)
    shopper = serializers.CharField()
    stops = StopSerializer(many=True)


class SubgroupSerializer(Shape):
    subgroup = serializers.CharField(help_text="Blank for a shopper alone.")
    product = ItemSerializer()
    shoppers = PersonSerializer(many=True)


class EarningSerializer(Shape):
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


class RegretSerializer(Shape):
    shopper = PersonSerializer()
    regret = serializers.FloatField(help_text="The share of their ideal walk that they miss.")
    alone = serializers.FloatField(help_text="The share of the slots at which they are alone.")


class CompanionSerializer(Shape):
    friend = PersonSerializer()
    slot = serializers.CharField(help_text="Where they see the product.")
    present = serializers.BooleanField(help_text="At the same slot. If not, they meet by teleport.")
    adds = serializers.FloatField(help_text="To the shopper's view.")
    gains = serializers.FloatField(help_text="In their own view.")


class RunnerUpSerializer(Shape):
    product = ItemSerializer()
    preference = serializers.FloatField()
    value = serializers.FloatField(help_text="Of one sale.")
    friends = PersonSerializer(many=True)
    change = serializers.FloatField(help_text="In what the plan earns, if this view alone were replaced.")
    obstacles = serializers.ListField(child=serializers.CharField())


class WhySerializer(Shape):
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


class DifferenceSerializer(Shape):
    name = serializers.CharField()
    first = serializers.JSONField(allow_null=True)
    second = serializers.JSONField(allow_null=True)


class Codes(serializers.ListField):
    child = serializers.CharField()

    def to_representation(self, data: Any) -> list[str]:
        return [item.code for item in data]


class ChangedCellSerializer(Shape):
    shopper = serializers.CharField(source="shopper.code")
    slot = serializers.CharField()
    first = Codes(help_text="The primary view first.")
    second = Codes()


class ComparisonSerializer(Shape):
    first = FiguresSerializer()
    second = FiguresSerializer()
    settings = DifferenceSerializer(many=True, help_text="The settings and options that differ.")
    rules_added = serializers.IntegerField()
    rules_removed = serializers.IntegerField()
    shared_cells = serializers.IntegerField(help_text="The shoppers × slots that both plans have.")
    changed_cells = ChangedCellSerializer(many=True)


class MomentSerializer(Shape):
    seconds = serializers.FloatField()
    score = serializers.FloatField(allow_null=True)
    bound = serializers.FloatField(allow_null=True)
