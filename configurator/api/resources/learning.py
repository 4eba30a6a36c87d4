"""What a store's history teaches: tastes, and who might shop together."""

from typing import Any

from rest_framework import serializers

from configurator.api.base import Collection, Resource, operation
from configurator.api.bodies import ModelShape, Shape
from configurator.api.lists import ById, filters
from configurator.api.resources.catalogs import InACatalog
from configurator.api.resources.groups import GroupSerializer, Shoppers
from configurator.api.resources.runs import JOB_FIELDS
from configurator.models import Catalog, ShoppingGroup
from configurator.models.imports import Learning
from configurator.services import learning, stores, suggestions


class LearningSerializer(ModelShape):
    report = serializers.DictField(help_text="Counts, and the hold-out `accuracy` beside that of most popular.")

    class Meta:
        model = Learning
        fields = [*JOB_FIELDS, "catalog", "show_bought", "report"]


class NewLearningSerializer(InACatalog):
    show_bought = serializers.BooleanField(default=True, help_text="Whether shoppers see what they have bought again.")


class Learnings(Collection):
    """Passes of learning tastes and tie strengths, the latest first."""

    queryset = Learning.objects.all()
    serializer_class = LearningSerializer
    lookup_url_kwarg = "learning_id"
    filterset_class = filters(catalog=ById())
    ordering_fields = ("created_at",)

    @operation("post", body=NewLearningSerializer, answer=LearningSerializer, status=202, makes="learning")
    def create(self, show_bought: bool, catalog: Catalog | None = None) -> Learning:
        """Learn from the imported orders or ratings. Values that you gave are never overwritten."""
        return learning.start(catalog or stores.main_catalog(self.store), self.user, show_bought)

    @operation("post", answer=LearningSerializer, status=202)
    def cancel(self, job: Learning) -> Learning:
        """Call a learning off."""
        learning.cancel(job)
        return self.fresh(job)


class SuggestionQuery(InACatalog):
    size = serializers.IntegerField(
        min_value=2, max_value=suggestions.LARGEST_SIZE, default=suggestions.USUAL_SIZE, help_text="The most members."
    )


class SuggestionSerializer(Shape):
    members = serializers.ListField(child=serializers.IntegerField())
    friendships = serializers.IntegerField(help_text="Pairs of members who are friends.")
    with_own_taste = serializers.IntegerField(help_text="Members with more to go on than what is popular.")


class SuggestionsSerializer(Shape):
    results = SuggestionSerializer(many=True)


class AcceptanceSerializer(InACatalog):
    groups = serializers.ListField(
        child=Shoppers(min_length=1),
        min_length=1,
        max_length=suggestions.MOST_AT_ONCE,
        help_text="The members of each.",
    )


class AcceptedSerializer(Shape):
    results = GroupSerializer(many=True)


class Suggestions(Resource):
    queryset = ShoppingGroup.objects.all()

    @operation("get", detail=False, query=SuggestionQuery, answer=SuggestionsSerializer)
    def groups(self, size: int, catalog: Catalog | None = None) -> dict[str, Any]:
        """Find the closest circles of friends among the shoppers who are in no group yet."""
        catalog = catalog or self.store.catalogs.first()
        found = suggestions.suggest(catalog, size) if catalog else []
        return {"results": [vars(each) | {"members": [shopper.pk for shopper in each.shoppers]} for each in found]}

    @operation("post", detail=False, body=AcceptanceSerializer, answer=AcceptedSerializer, status=201)
    def accept(self, groups: list[list[int]], catalog: Catalog | None = None) -> dict[str, Any]:
        """Make a group of each circle. A store with no layout gets a starter one."""
        return {"results": suggestions.accept(catalog or stores.main_catalog(self.store), self.user, groups)}
