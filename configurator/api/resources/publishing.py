"""Which plan each group sees, and the one call that a VR client makes."""

from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from configurator.api.filters import FlagFilter, IdFilter, filterset
from configurator.api.resources.plan_serializers import ShelfSerializer
from configurator.api.resources.plans import ShopperQuery, shelf_of
from configurator.api.serializers import IdField, OwnedField, StrictModelSerializer, StrictSerializer
from configurator.api.viewsets import BaseViewSet, CollectionViewSet, conditional_get, operation
from configurator.models import Publication, Run
from configurator.services.planning import publishing


class PublicationSerializer(StrictModelSerializer):
    published_by = serializers.CharField(source="published_by.username", allow_null=True)
    current = serializers.BooleanField(source="is_current", help_text="It is what the group sees now.")

    class Meta:
        model = Publication
        fields = ["id", "run", "group", "layout", "current", "rolled_back", "published_by", "published_at"]
        fields += ["group_name", "layout_name"]


class NewPublicationSerializer(StrictSerializer):
    run = OwnedField(Run)


class RolledBackSerializer(StrictSerializer):
    restored = PublicationSerializer(allow_null=True, help_text="What the group sees now.")


class PublicationViewSet(CollectionViewSet):
    """The plans that are, or were, the ones that groups see, the latest first."""

    queryset = Publication.objects.select_related("published_by", "group", "layout", "run").defer(
        "run__trace", "run__report"
    )
    serializer_class = PublicationSerializer
    lookup_url_kwarg = "publication_id"
    filterset_class = filterset(group=IdFilter(), layout=IdFilter(), run=IdFilter(), current=FlagFilter("is_current"))
    ordering_fields = ("published_at",)

    @operation("post", body=NewPublicationSerializer, response=PublicationSerializer, status=201, creates="publication")
    def create(self, run: Run) -> Publication:
        """Publish a finished plan."""
        return publishing.publish(run, self.user)

    @operation("post", response=RolledBackSerializer)
    def roll_back(self, publication: Publication) -> dict[str, Any]:
        """Withdraw the current plan, in favour of the one before it."""
        return {"restored": publishing.roll_back(publication, self.user)}


class ShelfQuery(ShopperQuery):
    group = IdField(required=False, help_text="Needed if the shopper has a published plan with several groups.")
    layout = IdField(
        required=False, help_text="By default the group's usual one, or the only one with a published plan."
    )


class ShelfViewSet(BaseViewSet):
    """What a VR client shows a shopper."""

    for_visit_tokens = ("retrieve",)
    queryset = Publication.objects.all()

    @extend_schema(
        parameters=[
            ShelfQuery,
            OpenApiParameter("If-None-Match", str, OpenApiParameter.HEADER, description="The ETag that you hold."),
            OpenApiParameter("ETag", str, OpenApiParameter.HEADER, required=True, response=[200, 304]),
        ],
        responses={200: ShelfSerializer, 304: OpenApiResponse(description="The shelf is as you have it.")},
        filters=False,
    )
    def retrieve(self, request: Request, **_: Any) -> HttpResponseBase:
        """Get a shopper's published shelf. With If-None-Match, an unchanged one answers 304 at little cost."""
        asked = self.inputs(None, ShelfQuery)
        found = publishing.find_shelf(self.store, **asked)

        def content() -> Any:
            return ShelfSerializer(shelf_of(self.store.runs.get(pk=found.run_id), asked["shopper"])).data

        return conditional_get(request, found.version, content)
