"""Shoppers, their tastes and their friendships."""

from typing import Any, get_args

from django_filters import CharFilter
from rest_framework import serializers

from configurator.api.filters import FlagFilter, IdFilter, filterset
from configurator.api.pagination import PageQuery
from configurator.api.resources.catalogs import InACatalog
from configurator.api.serializers import OwnedField, StrictModelSerializer, StrictSerializer
from configurator.api.viewsets import CollectionViewSet, operation
from configurator.models import Catalog, Friendship, Product, Shopper
from configurator.services import erasure
from configurator.services.setup import friendships, history, preferences, shoppers


class ShopperSerializer(StrictModelSerializer):
    class Meta:
        model = Shopper
        fields = ["id", *shoppers.FIELDS]


class CatalogPageQuery(InACatalog, PageQuery):
    pass


class TasteSerializer(StrictSerializer):
    product = serializers.IntegerField(source="product_id")
    preference = serializers.FloatField()
    source = serializers.ChoiceField(get_args(preferences.Source))  # type: ignore[assignment]


class PreferenceSerializer(StrictSerializer):
    product = OwnedField(Product)
    preference = serializers.FloatField(
        min_value=0, max_value=1, allow_null=True, help_text="A null takes your value back, leaving what was learned."
    )


class OrderLineSerializer(StrictSerializer):
    product = serializers.CharField(help_text="Its code.")
    quantity = serializers.FloatField(allow_null=True)
    rating = serializers.FloatField(allow_null=True)
    date = serializers.CharField()
    order = serializers.CharField()


class ShopperViewSet(CollectionViewSet):
    """The people whom plans are for."""

    queryset = Shopper.objects.all()
    serializer_class = ShopperSerializer
    lookup_url_kwarg = "shopper_id"
    filterset_class = filterset(code=CharFilter(), group=IdFilter("groups"))
    search_fields = ordering_fields = ("name", "code")

    @operation("post", body=ShopperSerializer, response=ShopperSerializer, status=201, creates="shopper")
    def create(self, **fields: Any) -> Shopper:
        """Add a shopper."""
        return shoppers.create(self.store, self.user, **fields)

    @operation("patch", body=ShopperSerializer, response=ShopperSerializer)
    def partial_update(self, shopper: Shopper, **fields: Any) -> Shopper:
        """Change a shopper. The code is fixed once a plan holds them."""
        return shoppers.update(shopper, self.user, **fields)

    @operation("delete", status=204)
    def destroy(self, shopper: Shopper) -> None:
        """Erase a shopper and all their data, from past plans too."""
        erasure.erase(shopper, self.user)

    @operation("get", query=CatalogPageQuery, response=TasteSerializer, paginated=True)
    def preferences(self, shopper: Shopper, catalog: Catalog | None = None) -> Any:
        """List a shopper's tastes, the strongest first."""
        catalog = catalog or self.store.catalogs.first()
        return preferences.of(shopper, catalog) if catalog else []

    @operation("post", body=PreferenceSerializer, status=204)
    def set_preference(self, shopper: Shopper, product: Product, preference: float | None) -> None:
        """Set one taste, which learning then never overwrites. For many, use tables/upsert/."""
        preferences.give(shopper, product, self.user, preference)

    @operation("get", query=CatalogPageQuery, response=OrderLineSerializer, paginated=True)
    def history(self, shopper: Shopper, catalog: Catalog | None = None) -> Any:
        """List a shopper's order lines and ratings."""
        catalog = catalog or self.store.catalogs.first()
        return history.lines_of(shopper, catalog) if catalog else []


class StrengthSerializer(StrictModelSerializer):
    class Meta:
        model = Friendship
        fields = ["strength"]


class FriendshipSerializer(StrictModelSerializer):
    mutual = serializers.BooleanField(default=False, write_only=True, help_text="Add the tie both ways.")

    class Meta:
        model = Friendship
        fields = ["id", "shopper", "friend", "group", "strength", "learned_strength", "mutual"]


class FriendshipViewSet(CollectionViewSet):
    """Directed ties: what the shopper gains from the friend's company."""

    queryset = Friendship.objects.all()
    serializer_class = FriendshipSerializer
    lookup_url_kwarg = "friendship_id"
    filterset_class = filterset(
        shopper=IdFilter(), friend=IdFilter(), group=IdFilter(), store_wide=FlagFilter("group", lookup_expr="isnull")
    )
    ordering_fields = ("strength", "learned_strength")

    @operation("post", body=FriendshipSerializer, response=FriendshipSerializer, status=201, creates="friendship")
    def create(self, shopper: Shopper, friend: Shopper, **fields: Any) -> Friendship:
        """Add a tie: to the store's friend list, or to the group's own if it keeps one."""
        return friendships.create(shopper, friend, self.user, **fields)

    @operation("patch", body=StrengthSerializer, response=FriendshipSerializer)
    def partial_update(self, friendship: Friendship, **fields: Any) -> Friendship:
        """Set a tie's strength. A null takes your value back, leaving what was learned."""
        return friendships.update(friendship, self.user, **fields)

    @operation("delete", status=204)
    def destroy(self, friendship: Friendship) -> None:
        """Remove a tie, in this direction."""
        friendships.delete(friendship, self.user)
