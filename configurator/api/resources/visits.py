"""Live visits: what a VR store calls while people are inside it."""

from typing import Any

from django.db.models import BooleanField, ExpressionWrapper, Q, QuerySet
from django.http import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema

from configurator.api.filters import FlagFilter, IdFilter, filterset
from configurator.api.resources.plan_serializers import SubgroupSerializer
from configurator.api.resources.plans import ShopperQuery, SlotPageQuery
from configurator.api.resources.visit_serializers import (
    EventReceiptSerializer,
    EventSerializer,
    HandOutSerializer,
    InviteChoiceSerializer,
    InviteSerializer,
    LiveShelfSerializer,
    NewInviteSerializer,
    NewVisitSerializer,
    RevokedSerializer,
    SimulationSerializer,
    TeleportsSerializer,
    VisitSerializer,
    VisitStateSerializer,
)
from configurator.api.viewsets import CollectionViewSet, conditional_get, operation
from configurator.links import invite_url
from configurator.models import Layout, ShoppingGroup, Visit
from configurator.services import visits
from configurator.services.visits import invites

_CONDITIONAL = extend_schema(
    parameters=[
        OpenApiParameter("If-None-Match", str, OpenApiParameter.HEADER, description="The ETag that you last got."),
        OpenApiParameter("ETag", str, OpenApiParameter.HEADER, required=True, response=[200, 304]),
    ],
    responses={200: LiveShelfSerializer, 304: OpenApiResponse(description="The shelf has not changed.")},
)


class VisitViewSet(CollectionViewSet):
    """Groups that are in the store now, or were, the latest first."""

    queryset = visits.listed()
    serializer_class = VisitSerializer
    lookup_url_kwarg = "visit_id"
    filterset_class = filterset(group=IdFilter(), layout=IdFilter(), live=FlagFilter(), simulated=FlagFilter())
    ordering_fields = ("created_at",)
    for_visit_tokens = (
        "list", "retrieve", "create", "events", "shelf", "state", "subgroups", "teleports", "take_teleports", "end",
        "invites", "revoke_invites",
    )  # fmt: skip

    def get_queryset(self) -> QuerySet[Visit]:
        return super().get_queryset().alias(live=ExpressionWrapper(Q(ended_at=None), BooleanField()))

    @operation("post", body=NewVisitSerializer, response=VisitSerializer, status=201, creates="visit")
    def create(self, group: ShoppingGroup | None = None, **fields: Any) -> Visit:
        """Start a visit from a group's published plan, or for a party that is planned on arrival."""
        if group is None:
            return visits.start_party(self.store, self.user, **fields)
        publication = visits.published(group, fields.get("layout"))
        return visits.start(publication, self.user, inside=fields.get("inside"), keeps_layout="layout" in fields)

    @operation("post", detail=False, body=SimulationSerializer, response=VisitSerializer, status=201, creates="visit")
    def simulate(self, group: ShoppingGroup, layout: Layout | None = None) -> Visit:
        """Start a visit that the server drives with made-up events. It ends by itself."""
        return visits.simulate(visits.published(group, layout), self.user)

    @operation("delete", status=204)
    def destroy(self, visit: Visit) -> None:
        """Delete a visit that has ended."""
        visits.delete(visit, self.user)

    @operation("post", body=EventSerializer, response=EventReceiptSerializer)
    def events(self, visit: Visit, friends: Any = (), **fields: Any) -> Any:
        """Report that a shopper joined, reached a slot, opened or bought a product or left, or that a product sold out.

        Every shelf reflects it by the time of the answer. A joiner who cannot be seated gets a 409.
        """
        return visits.report(visit, visits.Event(friends=tuple(friends), **fields))[0]

    @_CONDITIONAL
    @operation("get", query=ShopperQuery, response=LiveShelfSerializer)
    def shelf(self, visit: Visit, shopper: str) -> HttpResponseBase:
        """Get a shopper's shelf as it is now. It never waits for a re-plan."""
        shelf = visits.open_visit(visit).shelf(shopper)
        return conditional_get(self.request, shelf.version, lambda: LiveShelfSerializer(shelf).data)

    @operation("get", response=VisitStateSerializer)
    def state(self, visit: Visit) -> Any:
        """See where everyone is, the version of each shelf, the running profit, and any rule that gave way."""
        visits.nudge(visit)
        return visits.open_visit(visit)

    @operation("get", query=SlotPageQuery, response=SubgroupSerializer, paginated=True)
    def subgroups(self, visit: Visit, slot: str) -> Any:
        """See who sees what at one slot, the largest subgroup first."""
        return visits.open_visit(visit).subgroups_at(slot)

    @operation("get", response=TeleportsSerializer)
    def teleports(self, visit: Visit) -> Any:
        """See who should jump to whom. Looking uses none of them up."""
        return {"teleports": visits.suggestions(visits.open_visit(visit))}

    @operation("post", body=HandOutSerializer, response=TeleportsSerializer)
    def take_teleports(self, visit: Visit, limit: int, shopper: str = "") -> Any:
        """Take the best suggestions, to show them to shoppers. None is ever handed out twice."""
        return {"teleports": visits.hand_out(visit, shopper=shopper, limit=limit)}

    @operation("post", body=NewInviteSerializer, response=InviteSerializer, status=201, secret="url")
    def invites(self, visit: Visit, **fields: Any) -> Any:
        """Make a link into the 3D store, for one shopper or for a party's guests. It needs no account."""
        invite, secret = invites.issue(visit, self.user, **fields)
        return {"url": invite_url(self.request, secret), "expires_at": invite.expires_at}

    @operation("post", body=InviteChoiceSerializer, response=RevokedSerializer)
    def revoke_invites(self, visit: Visit, **fields: Any) -> Any:
        """Revoke a shopper's links, or the party links with their guests', or with an empty body all of them."""
        return {"revoked": invites.revoke(visit, self.user, **fields)}

    @operation("post", response=VisitSerializer)
    def end(self, visit: Visit) -> Visit:
        """End a visit. Everyone leaves, and what they saw is kept."""
        return visits.end(visit, self.user)
