"""The serializers of live visits. Shoppers, slots and products go by their codes."""

from typing import Any, get_args

from rest_framework import serializers

from configurator.api.resources.plan_serializers import ItemSerializer, PersonSerializer, PlaceSerializer
from configurator.api.serializers import OwnedField, StrictModelSerializer, StrictSerializer
from configurator.models import Catalog, Layout, ShoppingGroup, Visit, VisitEvent
from configurator.models.stores import CODE_LENGTH, NAME_LENGTH
from configurator.services import limits
from configurator.services.visits.state import Presence
from configurator.tables.catalog import Measure


def _code(**options: Any) -> serializers.CharField:
    return serializers.CharField(max_length=CODE_LENGTH, **options)


def _codes(help_text: str) -> serializers.ListField:
    most = limits.MOST_SHOPPERS_IN_A_GROUP
    return serializers.ListField(child=_code(), max_length=most, required=False, help_text=help_text)


class VisitSerializer(StrictModelSerializer):
    live = serializers.BooleanField(source="is_live")
    replanning = serializers.BooleanField(source="is_replanning", help_text="Slots ahead may be about to improve.")

    class Meta:
        model = Visit
        fields = [
            "id", "run", "group", "group_name", "layout", "layout_name", "live", "simulated", "version", "inside",
            "replanning", "replans", "created_at", "ended_at", "walk_in", "arm",
        ]  # fmt: skip
        read_only_fields = fields


class SimulationSerializer(StrictSerializer):
    group = OwnedField(ShoppingGroup)
    layout = OwnedField(Layout, required=False, help_text="By default the group's usual one.")


class NewVisitSerializer(SimulationSerializer):
    group = OwnedField(ShoppingGroup, required=False, help_text="Whose published plan it starts from.")
    layout = OwnedField(Layout, required=False, help_text="By default the group's usual one, or the store's oldest.")
    inside = _codes("The members who are there from the start. By default all of them.")
    shoppers = _codes("Instead of a group: a party to plan on arrival. It may be empty.")
    catalog = OwnedField(Catalog, required=False, help_text="For a party. By default the store's oldest.")

    def validate(self, fields: dict[str, Any]) -> dict[str, Any]:
        if "group" in fields and (extra := fields.keys() & {"shoppers", "catalog"}):
            raise serializers.ValidationError({min(extra): "A group brings its own. Leave out this or the group."})
        if not fields.keys() & {"group", "shoppers", "layout"}:
            raise serializers.ValidationError({"group": "Name a group, or a party's shoppers."}, "required")
        return super().validate(fields)


class InviteChoiceSerializer(StrictSerializer):
    shopper = _code(required=False, help_text="The shopper's code.")
    party = serializers.BooleanField(default=False, help_text="A party link, by which friends come in as guests.")


class NewInviteSerializer(InviteChoiceSerializer):
    expires_at = serializers.DateTimeField(required=False, help_text="Within 7 days. By default in 24 hours.")


class InviteSerializer(StrictSerializer):
    url = serializers.CharField(allow_null=True, help_text="The address in full. It is shown only now.")
    expires_at = serializers.DateTimeField(help_text="It also stops working when the visit ends.")


class RevokedSerializer(StrictSerializer):
    revoked = serializers.IntegerField(help_text="How many links no longer work.")


class EventSerializer(StrictSerializer):
    id = _code(help_text="Yours to choose, and unique within the visit. An event that is sent again counts once.")
    kind = serializers.ChoiceField(VisitEvent.Kind.values)
    shopper = _code(required=False, help_text="For all but sold_out. A code that the store does not know is a guest's.")
    slot = _code(required=False, help_text="Where they are, for reached. They may start at one, or leave from one.")
    product = _code(required=False, help_text="For sold_out, opened and bought.")
    name = serializers.CharField(max_length=NAME_LENGTH, required=False, help_text="For joined: a newcomer's name.")
    friends = _codes("For joined: friends of theirs, beyond those that the store knows of.")
    at = serializers.DateTimeField(required=False, help_text="When it happened. It puts late events in their place.")
    quantity = serializers.IntegerField(
        min_value=-limits.MOST_UNITS_BOUGHT,
        max_value=limits.MOST_UNITS_BOUGHT,
        required=False,
        help_text="For bought: 1 by default, and below 0 for a return.",
    )


class EventReceiptSerializer(StrictSerializer):
    id = serializers.CharField()
    outcome = serializers.ChoiceField(
        VisitEvent.Outcome.values, help_text="waiting: kept until its shopper joins. ignored: it told nothing new."
    )
    repeated = serializers.BooleanField(help_text="This id had come before, so nothing was done now.")


class LiveStopSerializer(StrictSerializer):
    step = serializers.IntegerField(help_text="From 1, in walking order.")
    slot = PlaceSerializer()
    reached = serializers.BooleanField(help_text="If so, it never changes again.")
    products = ItemSerializer(many=True, help_text="The primary view, then any group views.")
    sign = serializers.CharField(help_text="The category that its section shows this shopper. Blank if it is mixed.")


class _VisitorSerializer(StrictSerializer):
    shopper = PersonSerializer()
    presence = serializers.ChoiceField(get_args(Presence))
    version = serializers.IntegerField(help_text="Of the shopper's shelf. It rises whenever that changes.")


class LiveShelfSerializer(_VisitorSerializer):
    stops = LiveStopSerializer(many=True, help_text="There is none before they joined, nor after they left.")


class WhereaboutsSerializer(_VisitorSerializer):
    slot = serializers.CharField(allow_null=True, help_text="Where they stand.")


class TakingsSerializer(StrictSerializer):
    """Modelled figures, from the primary views."""

    measure = serializers.ChoiceField(get_args(Measure))
    currency = serializers.CharField()
    conversion = serializers.FloatField()
    so_far = serializers.FloatField(help_text="From the slots that have been reached.")
    total = serializers.FloatField(help_text="If all who are inside walk to the end.")
    high = serializers.FloatField(help_text="The total, with every group view opened.")
    purchases = serializers.FloatField(help_text="What the total implies, for each shopper who came.")


class NoticeSerializer(StrictSerializer):
    """Something that gave way, so that the visit could go on."""

    rule = serializers.CharField(help_text="pin, only, at-least, walk, or the name of a setting.")
    reason = serializers.CharField(help_text="sold_out, already_seen, full, other_rule or no_plan.")
    slot = serializers.CharField()
    product = serializers.CharField()
    shoppers = PersonSerializer(many=True)
    message = serializers.CharField()


class VisitStateSerializer(StrictSerializer):
    version = serializers.IntegerField(source="visit.version")
    shoppers = WhereaboutsSerializer(many=True, source="whereabouts")
    sold_out = serializers.ListField(child=serializers.CharField(), source="state.sold_out")
    takings = TakingsSerializer()
    notices = NoticeSerializer(many=True)


class TeleportSerializer(StrictSerializer):
    shopper = PersonSerializer(help_text="Who should jump.")
    friend = PersonSerializer(help_text="To whom.")
    product = ItemSerializer()
    slot = serializers.CharField(help_text="Where the friend stands.")
    distance = serializers.FloatField(help_text="Between the two, in the layout's units.")
    worth = serializers.FloatField(help_text="What their meeting is expected to earn.")


class TeleportsSerializer(StrictSerializer):
    teleports = TeleportSerializer(many=True, help_text="The best first.")


class HandOutSerializer(StrictSerializer):
    shopper = _code(required=False, help_text="Only a jump for this shopper.")
    limit = serializers.IntegerField(min_value=1, max_value=1000, default=1)
