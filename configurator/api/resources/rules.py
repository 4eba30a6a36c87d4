"""Merchandising rules, and the conflicts between them."""

from functools import partial
from typing import Any

from django_filters import ChoiceFilter
from rest_framework import serializers

from configurator.api.filters import IdFilter, filterset
from configurator.api.resources.catalogs import InACatalog
from configurator.api.serializers import OwnedField, StrictModelSerializer, StrictSerializer
from configurator.api.viewsets import CollectionViewSet, operation
from configurator.models import Catalog, Rule, ShoppingGroup
from configurator.services import rule_checks
from configurator.services.setup import rules, stores

_UNDATED = [name for name in rules.FIELDS if name not in ("first_day", "last_day")]


class RuleChangeSerializer(StrictModelSerializer):
    class Meta:
        model = Rule
        fields = _UNDATED

    def get_fields(self) -> dict[str, Any]:
        """The days go by their names in rules.csv, one of which Python keeps for itself."""
        day = partial(serializers.DateField, required=False, allow_null=True)
        return super().get_fields() | {
            "from": day(source="first_day", help_text="The first day that it is in force."),
            "to": day(source="last_day", help_text="The last day that it is in force."),
        }


class RuleSerializer(InACatalog, RuleChangeSerializer):
    replace_pin = serializers.BooleanField(
        default=False, write_only=True, help_text="Displace a pin on the same cells."
    )

    class Meta:
        model = Rule
        fields = ["id", "catalog", *_UNDATED, "replace_pin"]


class ConflictQuery(StrictSerializer):
    rule = OwnedField(Rule, required=False, help_text="Check only the groups that it reaches.")
    group = OwnedField(ShoppingGroup, required=False, help_text="Check only this one.")


class ConflictSerializer(StrictSerializer):
    group = serializers.IntegerField(source="group.pk")
    layout = serializers.IntegerField(source="layout.pk")
    messages = serializers.ListField(child=serializers.CharField())
    groups_alike = serializers.IntegerField(help_text="Others under the same rules, which may have it too.")


class VerdictSerializer(StrictSerializer):
    conflicts = ConflictSerializer(many=True)
    groups_reached = serializers.IntegerField()
    groups_covered = serializers.IntegerField(help_text="If fewer than were reached, ask about the rest by `group`.")


class RuleViewSet(CollectionViewSet):
    """Pin, hide, only, at-least and at-most. A null group, shopper or slot means all of them."""

    queryset = Rule.objects.all()
    serializer_class = RuleSerializer
    lookup_url_kwarg = "rule_id"
    filterset_class = filterset(
        kind=ChoiceFilter(choices=Rule.Kind.choices),
        **{name: IdFilter() for name in ("catalog", "product", "group", "shopper", "slot")},
    )
    ordering_fields = ("kind",)

    @operation("post", body=RuleSerializer, response=RuleSerializer, status=201, creates="rule")
    def create(self, catalog: Catalog | None = None, **fields: Any) -> Rule:
        """Add a rule. It is kept even if it conflicts with others: see rules/conflicts/."""
        return rules.create(catalog or stores.main_catalog(self.store), self.user, **fields)

    @operation("patch", body=RuleChangeSerializer, response=RuleSerializer)
    def partial_update(self, rule: Rule, **fields: Any) -> Rule:
        """Change a rule."""
        return rules.update(rule, self.user, **fields)

    @operation("delete", status=204)
    def destroy(self, rule: Rule) -> None:
        """Remove a rule."""
        rules.delete(rule, self.user)

    @operation("get", detail=False, query=ConflictQuery, response=VerdictSerializer)
    def conflicts(self, **scope: Any) -> rule_checks.Verdict:
        """Find the rules that no plan can meet, without planning."""
        return rule_checks.check(self.store, **scope)
