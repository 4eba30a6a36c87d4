"""Stores, their teams, and the log of what was done in them."""

from typing import Any

from django.db.models import F, QuerySet
from django_filters import CharFilter, ChoiceFilter
from rest_framework import serializers

from configurator.api.filters import SinceFilter, filterset
from configurator.api.serializers import StrictModelSerializer, StrictSerializer
from configurator.api.viewsets import CollectionViewSet, operation
from configurator.models import Activity, Membership, Role, Store
from configurator.services import access, overview
from configurator.services.account import members
from configurator.services.setup import stores


class StoreSerializer(StrictModelSerializer):
    role = serializers.ChoiceField(Role.values, read_only=True, help_text="Your own.")

    class Meta:
        model = Store
        fields = [
            "id", "name", "currency", "conversion", "social_weight", "nightly", "made_up", "role", "created_at",
            *stores.SHELF_LIMITS, "keep_days", "party_links", "max_guests", "purchase_window", "shuffled_share",
        ]  # fmt: skip


class TotalSerializer(StrictSerializer):
    label = serializers.CharField()  # type: ignore[assignment]
    currency = serializers.CharField()
    amount = serializers.FloatField()
    groups = serializers.IntegerField()


class OverviewSerializer(StrictSerializer):
    totals = TotalSerializer(many=True, help_text="What the standing plans earn if every group visits once.")
    out_of_date = serializers.IntegerField(help_text="How many plans batches/out-of-date/ would make again.")
    published_totals = TotalSerializer(many=True, help_text="The same as the totals, of published plans only.")


class StoreViewSet(CollectionViewSet):
    """The stores that you work in."""

    queryset = Store.objects.all()
    serializer_class = StoreSerializer
    lookup_url_kwarg = "store_id"
    search_fields = ("name",)
    ordering_fields = ("name", "created_at")

    def needed_role(self) -> Role:
        return Role.OWNER if self.action == "destroy" else super().needed_role()

    def get_queryset(self) -> QuerySet[Store]:
        own = access.stores_of(self.user).annotate(role=F("memberships__role"))
        return own.filter(pk=self.token.store_id) if self.token.store_id else own

    @operation("post", body=StoreSerializer, response=StoreSerializer, status=201, creates="store")
    def create(self, **fields: Any) -> Store:
        """Open a store, with you as its owner."""
        return stores.create(self.user, **fields)

    @operation("patch", body=StoreSerializer, response=StoreSerializer)
    def partial_update(self, store: Store, **fields: Any) -> Store:
        """Change a store's name or assumptions."""
        return self.fresh(stores.update(store, self.user, **fields))

    @operation("delete", status=204)
    def destroy(self, store: Store) -> None:
        """Delete a store and all that is in it. Only an owner can."""
        stores.delete(store)

    @operation("get", response=OverviewSerializer)
    def overview(self, store: Store) -> dict[str, Any]:
        """See where a store stands."""
        return {
            "totals": overview.totals(store, overview.standing_plans(store)),
            "out_of_date": overview.to_plan_again(store).count(),
            "published_totals": overview.totals(store, overview.published_plans(store)),
        }


class RoleSerializer(StrictSerializer):
    role = serializers.ChoiceField(Role.values)


class TeamMemberSerializer(RoleSerializer):
    id = serializers.IntegerField()
    username = serializers.CharField(source="user.username")


class NewTeamMemberSerializer(RoleSerializer):
    username = serializers.CharField(max_length=150)
    new_account = serializers.BooleanField(default=False, help_text="Make the account too.")


class AddedTeamMemberSerializer(TeamMemberSerializer):
    password = serializers.CharField(allow_null=True, help_text="Of a new account. It is shown only now.")


class TeamViewSet(CollectionViewSet):
    """The people who work in a store. Only an owner can change them."""

    queryset = Membership.objects.select_related("user")
    serializer_class = TeamMemberSerializer
    lookup_url_kwarg = "membership_id"
    write_role = Role.OWNER
    filterset_class = filterset(role=ChoiceFilter(choices=Role.choices))
    search_fields = ("user__username",)
    ordering_fields = ("role",)

    @operation("post", body=NewTeamMemberSerializer, response=AddedTeamMemberSerializer, status=201, secret="password")
    def create(self, **fields: Any) -> dict[str, Any]:
        """Add someone to the team."""
        added, password = members.add(self.store, self.user, **fields)
        return {"id": added.pk, "user": added.user, "role": added.role, "password": password}

    @operation("patch", body=RoleSerializer, response=TeamMemberSerializer)
    def partial_update(self, membership: Membership, role: str | None = None) -> Membership:
        """Change a member's role."""
        return members.change_role(membership, self.user, role or membership.role)

    @operation("delete", status=204)
    def destroy(self, membership: Membership) -> None:
        """Remove someone from the team."""
        members.remove(membership, self.user)


class ActivitySerializer(StrictModelSerializer):
    class Meta:
        model = Activity
        fields = ["id", "at", "username", "text"]


class ActivityViewSet(CollectionViewSet):
    """Who changed and published what, the latest first."""

    queryset = Activity.objects.all()
    serializer_class = ActivitySerializer
    lookup_url_kwarg = "activity_id"
    filterset_class = filterset(username=CharFilter(), since=SinceFilter("at"))
    search_fields = ("text",)
    ordering_fields = ("at",)
