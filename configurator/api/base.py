"""What every resource shares: the way to its store, and operations that are declared once for code and schema."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ClassVar

from django.contrib.auth.models import User
from django.db.models import Model, QuerySet
from django.http import Http404, HttpResponseBase
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from configurator.api import idempotency, wire
from configurator.api.bodies import Shape
from configurator.api.lists import PageQuery
from configurator.models import Role, Store
from configurator.services import access

_STANDARD = {"list": False, "create": False, "retrieve": True, "partial_update": True, "destroy": True}  # is it of one?
_RETRY_KEY = OpenApiParameter(
    idempotency.HEADER,
    {"type": "string", "minLength": 1, "maxLength": idempotency.LONGEST_KEY},
    OpenApiParameter.HEADER,
    description="Makes it safe to send again: for a day, the same key and body answer with what the first one made.",
)


def operation(
    method: str,
    path: str | None = None,
    *,
    detail: bool = True,
    body: type[Shape] | None = None,
    query: type[Shape] | None = None,
    answer: type[Shape] | str | None = None,
    paged: bool = False,
    status: int = 200,
    makes: str | None = None,
) -> Callable[[Callable[..., Any]], Any]:
    """Routes a method of a resource, checks its input, shapes its result, and says all that in the schema.

    The method is given the object in the address (if `detail`), then the body and the query by keyword. What it returns
    is shown as `answer`, a page of them if `paged`. For a download, `answer` is the media type, and it returns a
    response. With `makes`, such as "run", it returns a new object of that resource, and honours Idempotency-Key.
    """

    def decorate(function: Callable[..., Any]) -> Any:
        is_of_one = _STANDARD.get(function.__name__, detail)

        @wraps(function)
        def respond(self: Resource, request: Request, **_: Any) -> HttpResponseBase:
            def perform() -> Any:
                subject = [self.get_object()] if is_of_one else []
                return function(self, *subject, **self.inputs(body, query))

            if makes:
                return self.made(Resource.by_name[makes], perform, status)
            result = perform()
            if isinstance(result, HttpResponseBase):
                return result
            if not isinstance(answer, type):
                return Response(status=status)
            if paged:
                return self.get_paginated_response(answer(self.paginate_queryset(result), many=True).data)
            return Response(answer(result).data, status)

        routed: Any = respond
        if function.__name__ not in _STANDARD:  # first, since it would wipe the description
            routed = action([method], detail, path or function.__name__.replace("_", "-"))(respond)  # type: ignore[list-item]
        return extend_schema(
            request=body,
            parameters=[*([query] if query else []), *([_RETRY_KEY] if makes else [])],
            responses=_responses(status, answer, paged),
            filters=False,
        )(routed)

    return decorate


class Resource(GenericViewSet[Any]):
    """Things under stores/{store_id}/. Reading needs the viewer role, and all else `write_role`."""

    lookup_value_converter = "int"
    lookup_url_kwarg: str = ""
    write_role: ClassVar[Role] = Role.EDITOR
    filterset_class: ClassVar[Any] = None
    search_fields: ClassVar[tuple[str, ...]] = ()
    ordering_fields: ClassVar[tuple[str, ...]] = ()
    by_name: ClassVar[dict[str, type["Resource"]]] = {}
    store: Store
    user: User

    def __init_subclass__(cls) -> None:
        Resource.by_name[cls.route_name()] = cls

    def initial(self, request: Request, *arguments: Any, **address: Any) -> None:
        super().initial(request, *arguments, **address)
        wire.require_length(request)
        self.user = request.user  # type: ignore[assignment]
        if "store_id" in address:
            self.store = access.membership(self.user, address["store_id"], self.needed_role()).store

    def needed_role(self) -> Role:
        return Role.VIEWER if self.request.method in SAFE_METHODS else self.write_role

    def objects(self) -> QuerySet[Any]:
        """What the caller may see, with all that showing it takes."""
        return access.owned(self.store, super().get_queryset())

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().none() if getattr(self, "swagger_fake_view", False) else self.objects()

    def get_object(self) -> Any:
        return self.find(self.kwargs[self.lookup_url_kwarg])

    def fresh(self, changed: Model) -> Any:
        """The object as a GET would now show it."""
        return self.find(changed.pk)

    def find(self, pk: int) -> Any:
        found = self.objects().filter(pk=pk).first()
        if found is None:
            raise Http404(f"There is no such {self.route_name()}.")
        return found

    def inputs(self, body: type[Shape] | None, query: type[Shape] | None) -> dict[str, Any]:
        values = self._checked(query, self.request.query_params)
        if self.request.method not in SAFE_METHODS:
            values |= self._checked(body, self.request.data, partial=self.request.method == "PATCH")
        return {name: value for name, value in values.items() if name not in PageQuery().fields}

    def made(self, kind: "type[Resource]", make: Callable[[], Model], status: int) -> Response:
        pk, is_replay = idempotency.once(self.request, make)
        maker = kind(request=self.request, user=self.user, store=getattr(self, "store", None), action="retrieve")
        shown = maker.get_serializer_class()(maker.find(pk)).data
        headers = {"Idempotent-Replayed": "true"} if is_replay else {}
        return Response(shown, status, headers=headers | {"Location": self.address_of(kind, pk)})

    def address_of(self, kind: "type[Resource]", pk: int) -> str:
        address = {name: self.kwargs[name] for name in self.kwargs.keys() & {"store_id"}} | {kind.lookup_url_kwarg: pk}
        return self.request.build_absolute_uri(reverse(f"api:{kind.route_name()}-detail", kwargs=address))

    @classmethod
    def route_name(cls) -> str:
        return (cls.lookup_url_kwarg or cls.__name__.lower()).removesuffix("_id")

    def _checked(self, shape: type[Shape] | None, data: Any, partial: bool = False) -> dict[str, Any]:
        checker = (shape or Shape)(data=data, partial=partial, context={"view": self})
        checker.is_valid(raise_exception=True)
        return dict(checker.validated_data)


class Collection(Resource):
    """A resource with a list, and an address for each of its objects."""

    def list(self, request: Request, **_: Any) -> Response:
        page = self.paginate_queryset(self.filter_queryset(self.objects()))
        return self.get_paginated_response(self.get_serializer(page, many=True).data)

    def retrieve(self, request: Request, **_: Any) -> Response:
        self.inputs(None, None)
        return Response(self.get_serializer(self.get_object()).data)


def _responses(status: int, answer: type[Shape] | str | None, paged: bool) -> dict[Any, Any]:
    if isinstance(answer, str):
        return {(status, answer): OpenApiTypes.BINARY}
    return {status: answer(many=True) if answer and paged else answer}
