"""Shopping groups and their members."""

from typing import Any

from django.db.models import Prefetch
from django.http import HttpResponseBase
from django_filters import CharFilter
from rest_framework import serializers

from configurator.api import wire
from configurator.api.base import Collection, operation
from configurator.api.bodies import Id, ModelShape, Owned, Shape
from configurator.api.lists import ById, filters
from configurator.api.resources.catalogs import InACatalog
from configurator.api.resources.options import SettingsSerializer
from configurator.models import GroupMember, Layout, ShoppingGroup
from configurator.services import groups, limits, problems


class Shoppers(serializers.ListField):
    child = Id()

    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=limits.MOST_SHOPPERS_IN_A_GROUP, help_text="Shoppers' ids.", **options)

    def to_representation(self, data: Any) -> list[int]:
        return [member.shopper_id for member in data.all()]


class GroupChangeSerializer(InACatalog, ModelShape):
    settings = SettingsSerializer(required=False)

    class Meta:
        model = ShoppingGroup
        fields = list(groups.FIELDS)


class GroupSerializer(GroupChangeSerializer):
    members = Shoppers(required=False)

    class Meta:
        model = ShoppingGroup
        fields = ["id", *groups.FIELDS, "members", "revision"]


class MembersSerializer(Shape):
    members = Shoppers()


class LayoutQuery(Shape):
    layout = Owned(Layout, required=False, help_text="By default the group's usual one.")


class Groups(Collection):
    """Shoppers who visit together."""

    queryset = ShoppingGroup.objects.prefetch_related(Prefetch("members", GroupMember.objects.defer("name")))
    serializer_class = GroupSerializer
    lookup_url_kwarg = "group_id"
    filterset_class = filters(name=CharFilter(), catalog=ById(), layout=ById(), shopper=ById("members__shopper"))
    search_fields = ordering_fields = ("name",)

    @operation("post", body=GroupSerializer, answer=GroupSerializer, status=201, makes="group")
    def create(self, **fields: Any) -> ShoppingGroup:
        """Make a group. Where the store has no friend list, its members all count as friends unless you say."""
        return groups.create(self.store, self.user, **fields)

    @operation("patch", body=GroupChangeSerializer, answer=GroupSerializer)
    def partial_update(self, group: ShoppingGroup, **fields: Any) -> ShoppingGroup:
        """Change a group. `settings` replaces all of its settings."""
        return self.fresh(groups.update(group, self.user, **fields))

    @operation("delete", status=204)
    def destroy(self, group: ShoppingGroup) -> None:
        """Delete a group. Its shoppers and its plans stay."""
        groups.delete(group, self.user)

    @operation("post", body=MembersSerializer, answer=GroupSerializer)
    def add_members(self, group: ShoppingGroup, members: list[int]) -> ShoppingGroup:
        """Add shoppers to a group."""
        groups.add_members(group, self.user, members)
        return self.fresh(group)

    @operation("post", body=MembersSerializer, answer=GroupSerializer)
    def remove_members(self, group: ShoppingGroup, members: list[int]) -> ShoppingGroup:
        """Take shoppers out of a group."""
        groups.remove_members(group, self.user, members)
        return self.fresh(group)

    @operation("get", "problem.zip", query=LayoutQuery, answer=wire.ZIP)
    def problem(self, group: ShoppingGroup, layout: Layout | None = None) -> HttpResponseBase:
        """Download the problem that planning the group would solve now."""
        return wire.download(problems.export_zip(group, layout), f"group-{group.pk}.zip", wire.ZIP)
