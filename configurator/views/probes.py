"""For load balancers and monitors."""

from collections.abc import Callable

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.cache import never_cache

from configurator.services.workers import health


@login_not_required
@never_cache
def alive(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"alive": True})


@login_not_required
@never_cache
def ready(request: HttpRequest) -> JsonResponse:
    missing = [part for part, is_there in health.readiness().items() if not is_there]
    return JsonResponse({"ready": not missing, "missing": missing}, status=503 if missing else 200)


def answer_under_any_host(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Middleware, the first. A probe calls a container by its address, and over plain HTTP."""
    probes: dict[str, Callable[[HttpRequest], HttpResponse]] = {"/healthz": alive, "/readyz": ready}
    return lambda request: probes.get(request.path_info, respond)(request)
