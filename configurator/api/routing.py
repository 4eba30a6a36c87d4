"""From resources to routes."""

from typing import Any

from django.urls import URLPattern, URLResolver
from rest_framework.routers import SimpleRouter

from configurator.api.base import Resource

IN_A_STORE = "stores/<int:store_id>/"


class _Router(SimpleRouter):
    def get_routes(self, viewset: Any) -> list[Any]:
        """A download, such as plan.csv, ends without a slash."""
        routes = super().get_routes(viewset)
        return [r._replace(url=r.url.removesuffix("{trailing_slash}")) if "." in r.url else r for r in routes]


def routes(resources: dict[str, type[Resource]], prefix: str = IN_A_STORE) -> list[URLPattern | URLResolver]:
    router = _Router(use_regex_path=False)
    for path, resource in resources.items():
        router.register(prefix + path, resource, resource.route_name())
    return router.urls
