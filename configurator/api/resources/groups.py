"""Shopping groups and their members."""

from typing import Any

from django.db.models import Prefetch
from django.http import HttpResponseBase
from django_filters import CharFilter
from rest_framework import serializers

from configurator.api.filters import IdFilter, filterset
from configurator.api.pagination import PageQuery
from configurator.api.resources.catalogs import InACatalog
from configurator.api.resources.options import SettingsSerializer
from configurator.api.resources.shoppers import FriendshipSerializer
from configurator.api.serializers import IdField, OwnedField, StrictModelSerializer, StrictSerializer
from configurator.api.viewsets import CollectionViewSet, operation
from configurator.downloads import ZIP, download
from configurator.models import Catalog, GroupMember, Layout, ShoppingGroup
from configurator.services import limits
from configurator.services.data import problems, suggestions
from configurator.services.setup import groups, stores


class MembersField(serializers.ListField):
    child = IdField()

    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=limits.MOST_SHOPPERS_IN_A_GROUP, help_text="Shoppers' ids.", **options)

    def to_representation(self, data: Any) -> list[int]:
        return [member.shopper_id for member in data.all()]


class GroupChangeSerializer(InACatalog, StrictModelSerializer):
    settings = SettingsSerializer(required=False)

    class Meta:
        model = ShoppingGroup
        fields = list(groups.FIELDS)


class GroupSerializer(GroupChangeSerializer):
    members = MembersField(required=False)

    class Meta:
        model = ShoppingGroup
        fields = ["id", *groups.FIELDS, "members", "revision"]


class MembersSerializer(StrictSerializer):
    members = MembersField()


class LayoutQuery(StrictSerializer):
    layout = OwnedField(Layout, required=False, help_text="By default the group's usual one.")


class SuggestionQuery(InACatalog):
    size = serializers.IntegerField(
        min_value=2, max_value=suggestions.LARGEST_SIZE, default=suggestions.USUAL_SIZE, help_text="The most members."
    )


class SuggestionSerializer(StrictSerializer):
    members = serializers.ListField(child=serializers.IntegerField())
    friendships = serializers.IntegerField(help_text="Pairs of members who are friends.")
    with_own_taste = serializers.IntegerField(help_text="Members with more to go on than what is popular.")


class SuggestionsSerializer(StrictSerializer):
    results = SuggestionSerializer(many=True)


class CirclesSerializer(InACatalog):
    circles = serializers.ListField(
        child=MembersField(min_length=1),
        min_length=1,
        max_length=suggestions.MOST_AT_ONCE,
        help_text="The members of each.",
    )


class GroupsSerializer(StrictSerializer):
    results = GroupSerializer(many=True)


class GroupViewSet(CollectionViewSet):
    """Shoppers who visit together."""

    queryset = ShoppingGroup.objects.prefetch_related(Prefetch("members", GroupMember.objects.defer("name")))
    serializer_class = GroupSerializer
    lookup_url_kwarg = "group_id"
    filterset_class = filterset(
        name=CharFilter(), catalog=IdFilter(), layout=IdFilter(), shopper=IdFilter("members__shopper")
    )
    search_fields = ordering_fields = ("name",)

    @operation("post", body=GroupSerializer, response=GroupSerializer, status=201, creates="group")
    def create(self, **fields: Any) -> ShoppingGroup:
        """Make a group. Where the store has no friend list, its members all count as friends unless you say."""
        return groups.create(self.store, self.user, **fields)

    @operation("patch", body=GroupChangeSerializer, response=GroupSerializer)
    def partial_update(self, group: ShoppingGroup, **fields: Any) -> ShoppingGroup:
        """Change a group. `settings` replaces all of its settings."""
        return self.fresh(groups.update(group, self.user, **fields))

    @operation("delete", status=204)
    def destroy(self, group: ShoppingGroup) -> None:
        """Delete a group. Its shoppers and its plans stay."""
        groups.delete(group, self.user)

    @operation("post", body=MembersSerializer, response=GroupSerializer)
    def add_members(self, group: ShoppingGroup, members: list[int]) -> ShoppingGroup:
        """Add shoppers to a group."""
        groups.add_members(group, self.user, members)
        return self.fresh(group)

    @operation("post", body=MembersSerializer, response=GroupSerializer)
    def remove_members(self, group: ShoppingGroup, members: list[int]) -> ShoppingGroup:
        """Take shoppers out of a group."""
        groups.remove_members(group, self.user, members)
        return self.fresh(group)

    @operation("get", query=PageQuery, response=FriendshipSerializer, paginated=True)
    def friendships(self, group: ShoppingGroup) -> Any:
        """List the ties that the group's plans use: its own, or the store's among its members."""
        return group.friendships()

    @operation("get", detail=False, query=SuggestionQuery, response=SuggestionsSerializer)
    def suggestions(self, size: int, catalog: Catalog | None = None) -> dict[str, Any]:
        """Find the closest circles among the shoppers who are in no group yet. With no friend list, by taste."""
        catalog = catalog or self.store.catalogs.first()
        found = suggestions.suggest(catalog, size) if catalog else []
        return {"results": [vars(each) | {"members": [shopper.pk for shopper in each.shoppers]} for each in found]}

    @operation("post", detail=False, body=CirclesSerializer, response=GroupsSerializer, status=201)
    def accept_suggestions(self, circles: list[list[int]], catalog: Catalog | None = None) -> dict[str, Any]:
        """Make a group of each circle. A store with no layout gets a starter one."""
        return {"results": suggestions.accept(catalog or stores.main_catalog(self.store), self.user, circles)}

    @operation("get", "problem.zip", query=LayoutQuery, response=ZIP)
    def problem_zip(self, group: ShoppingGroup, layout: Layout | None = None) -> HttpResponseBase:
        """Download the problem that planning the group would solve now."""
        return download(problems.export_zip(group, layout), f"group-{group.pk}.zip", ZIP)
