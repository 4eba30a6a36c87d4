"""What a store's history teaches: tastes and tie strengths."""

from typing import Any

from rest_framework import serializers

from configurator.api.filters import IdFilter, filterset
from configurator.api.resources.catalogs import InACatalog
from configurator.api.resources.runs import JOB_FIELDS
from configurator.api.serializers import StrictModelSerializer, StrictSerializer
from configurator.api.viewsets import CollectionViewSet, operation
from configurator.models import Catalog
from configurator.models.imports import Learning
from configurator.services.data import learning
from configurator.services.setup import stores


class LearningSerializer(StrictModelSerializer):
    report = serializers.DictField(help_text="Counts, and the hold-out `accuracy` beside that of most popular.")

    class Meta:
        model = Learning
        fields = [*JOB_FIELDS, "catalog", "show_bought", "report"]


class NewLearningSerializer(InACatalog):
    show_bought = serializers.BooleanField(default=True, help_text="Whether shoppers see what they have bought again.")


class InForceSerializer(StrictSerializer):
    learning = LearningSerializer(allow_null=True)
    out_of_date = serializers.BooleanField(help_text="Orders, friends or shoppers have been imported since.")


class LearningViewSet(CollectionViewSet):
    """Passes of learning tastes and tie strengths, the latest first."""

    queryset = Learning.objects.all()
    serializer_class = LearningSerializer
    lookup_url_kwarg = "learning_id"
    filterset_class = filterset(catalog=IdFilter())
    ordering_fields = ("created_at",)

    @operation("post", body=NewLearningSerializer, response=LearningSerializer, status=202, creates="learning")
    def create(self, show_bought: bool, catalog: Catalog | None = None) -> Learning:
        """Learn from the imported orders or ratings. Values that you gave are never overwritten."""
        return learning.start(catalog or stores.main_catalog(self.store), self.user, show_bought)

    @operation("get", detail=False, query=InACatalog, response=InForceSerializer)
    def in_force(self, catalog: Catalog | None = None) -> dict[str, Any]:
        """See which learning the tastes come from, and whether to learn again."""
        catalog = catalog or self.store.catalogs.first()
        latest = learning.latest(catalog) if catalog else None
        return {"learning": latest, "out_of_date": latest is not None and learning.is_behind(latest)}

    @operation("post", response=LearningSerializer, status=202)
    def cancel(self, job: Learning) -> Learning:
        """Call a learning off."""
        learning.cancel(job)
        return self.fresh(job)
