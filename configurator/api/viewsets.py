"""The base viewsets, and `@operation`.

Lists and single reads are plain DRF. Writes go through the services and not `serializer.save()`, so DRF's create,
update and destroy mixins do not fit. Each such method would need `@action`, an `@extend_schema`, and the same lines
to validate its input and serialize its result. `@operation` does all three from one declaration, so the OpenAPI
schema cannot drift from the code.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, ClassVar, cast

from django.contrib.auth.models import User
from django.db.models import Model, QuerySet
from django.http import Http404, HttpResponseBase, HttpResponseNotModified
from django.urls import reverse
from django.utils.http import parse_etags
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.decorators import action
from rest_framework.mixins import ListModelMixin
from rest_framework.parsers import MultiPartParser
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import GenericViewSet

from configurator.api import idempotency, parsers
from configurator.api.pagination import PageQuery
from configurator.api.serializers import StrictSerializer
from configurator.models import Role, Store, Token
from configurator.services import access

_IS_DETAIL = {"list": False, "create": False, "retrieve": True, "partial_update": True, "destroy": True}
_IDEMPOTENCY_KEY = OpenApiParameter(
    idempotency.HEADER,
    {"type": "string", "minLength": 1, "maxLength": idempotency.LONGEST_KEY},
    OpenApiParameter.HEADER,
    description="Makes it safe to send again: for a day, the same key and body do nothing new, and answer as before.",
)


def operation(
    method: str,
    path: str | None = None,
    *,
    detail: bool = True,
    body: type[StrictSerializer] | None = None,
    query: type[StrictSerializer] | None = None,
    response: type[StrictSerializer] | str | None = None,
    paginated: bool = False,
    status: int = 200,
    creates: str | None = None,
    secret: str | None = None,
    upload: bool = False,
) -> Callable[[Callable[..., Any]], Any]:
    """Routes a method of a resource, validates its input, serializes its result, and says all that in the schema.

    The method is given the object in the URL (if `detail`), then the body and the query by keyword. What it returns is
    serialized by `response`, a page at a time if `paginated`. For a download, `response` is the media type, and it
    returns an HttpResponse. With `creates`, such as "run", it returns a new one of those. With `upload`, the
    body is a multipart form.

    Every POST honours Idempotency-Key. `secret` names a field of the answer that must not be stored for a replay.
    """

    def decorate(function: Callable[..., Any]) -> Any:
        is_detail = _IS_DETAIL.get(function.__name__, detail)

        @wraps(function)
        def respond(self: BaseViewSet, request: Request, **_: Any) -> HttpResponseBase:
            def perform() -> Any:
                subject = [self.get_object()] if is_detail else []
                return function(self, *subject, **self.inputs(body, query))

            def answer() -> Any:
                result = perform()
                if isinstance(result, HttpResponseBase):
                    return result
                if not isinstance(response, type):
                    return None
                if paginated:
                    return self.get_paginated_response(response(self.paginate_queryset(result), many=True).data).data
                return response(result).data

            if creates:
                return self.created_response(BaseViewSet.by_name[creates], perform, status)
            data, is_replay = (
                idempotency.answer_once(request, answer, secret) if method == "post" else (answer(), False)
            )
            if isinstance(data, HttpResponseBase):
                return data
            return Response(data, status, headers=idempotency.REPLAYED if is_replay else None)

        routed: Any = respond
        if function.__name__ not in _IS_DETAIL:  # first, since it would wipe the description
            own: dict[str, Any] = {"parser_classes": [MultiPartParser]} if upload else {}
            routed = action([method], detail, path or function.__name__.replace("_", "-"), **own)(respond)  # type: ignore[list-item]
        return extend_schema(
            request=body,
            parameters=[*([query] if query else []), *([_IDEMPOTENCY_KEY] if method == "post" else [])],
            responses=_responses(status, response, paginated),
            filters=False,
        )(routed)

    return decorate


class BaseViewSet(GenericViewSet[Any]):
    """Things under stores/{store_id}/. Reading needs the viewer role, and all else `write_role`."""

    lookup_value_converter = "int"
    lookup_url_kwarg: str = ""
    write_role: ClassVar[Role] = Role.EDITOR
    for_visit_tokens: ClassVar[tuple[str, ...]] = ()  # the actions that a token for visits alone may take
    filterset_class: ClassVar[Any] = None
    search_fields: ClassVar[tuple[str, ...]] = ()
    ordering_fields: ClassVar[tuple[str, ...]] = ()
    by_name: ClassVar[dict[str, type["BaseViewSet"]]] = {}
    store: Store
    user: User

    def __init_subclass__(cls) -> None:
        BaseViewSet.by_name[cls.route_name()] = cls

    def initial(self, request: Request, *arguments: Any, **address: Any) -> None:
        super().initial(request, *arguments, **address)
        parsers.require_length(request)
        self.user = request.user  # type: ignore[assignment]
        if "store_id" in address:
            self.store = access.membership(self.user, address["store_id"], self.needed_role()).store

    @property
    def token(self) -> Token:
        return cast(Token, self.request.auth)

    def needed_role(self) -> Role:
        return Role.VIEWER if self.request.method in SAFE_METHODS else self.write_role

    def get_queryset(self) -> QuerySet[Any]:
        """What the caller may see, with all that showing it takes."""
        return access.owned(self.store, super().get_queryset())

    def get_object(self) -> Any:
        return self.find(self.kwargs[self.lookup_url_kwarg])

    def fresh(self, changed: Model) -> Any:
        """The object as a GET would now show it."""
        return self.find(changed.pk)

    def find(self, pk: int) -> Any:
        found = self.get_queryset().filter(pk=pk).first()
        if found is None:
            raise Http404(f"There is no such {self.route_name()}.")
        return found

    def inputs(self, body: type[StrictSerializer] | None, query: type[StrictSerializer] | None) -> dict[str, Any]:
        values = self._validated(query, self.request.query_params)
        if self.request.method not in SAFE_METHODS:
            values |= self._validated(body, self.request.data, partial=self.request.method == "PATCH")
        return {name: value for name, value in values.items() if name not in PageQuery().fields}

    def created_response(self, viewset: "type[BaseViewSet]", create: Callable[[], Model], status: int) -> Response:
        pk, is_replay = idempotency.make_once(self.request, create)
        view = viewset(request=self.request, user=self.user, store=getattr(self, "store", None), action="retrieve")
        store = {name: value for name, value in self.kwargs.items() if name == "store_id"}
        url = reverse(f"api:{view.route_name()}-detail", kwargs=store | {view.lookup_url_kwarg: pk})
        headers = dict(idempotency.REPLAYED) if is_replay else {}
        headers["Location"] = self.request.build_absolute_uri(url)
        return Response(view.get_serializer_class()(view.find(pk)).data, status, headers=headers)

    @classmethod
    def route_name(cls) -> str:
        return (cls.lookup_url_kwarg or cls.__name__.removesuffix("ViewSet").lower()).removesuffix("_id")

    def _validated(self, kind: type[StrictSerializer] | None, data: Any, partial: bool = False) -> dict[str, Any]:
        serializer = (kind or StrictSerializer)(data=data, partial=partial, context={"view": self})
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)


class CollectionViewSet(ListModelMixin, BaseViewSet):
    """A resource with a list, and an address for each of its objects."""

    def retrieve(self, request: Request, **_: Any) -> Response:
        self.inputs(None, None)
        return Response(self.get_serializer(self.get_object()).data)


def conditional_get(request: Request, version: object, content: Callable[[], Any]) -> HttpResponseBase:
    """Answers 304, without calling `content`, to a client that has this version."""
    headers = {"ETag": f'"{version}"', "Cache-Control": "private, no-cache"}
    held = {tag.removeprefix("W/") for tag in parse_etags(request.headers.get("If-None-Match", ""))}  # gzip adds W/
    if held & {headers["ETag"], "*"}:
        return HttpResponseNotModified(headers=headers)
    return Response(content(), headers=headers)


def _responses(status: int, response: type[StrictSerializer] | str | None, paginated: bool) -> dict[Any, Any]:
    if isinstance(response, str):
        return {(status, response): OpenApiTypes.BINARY}
    return {status: response(many=True) if response and paginated else response}
