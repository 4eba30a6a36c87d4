"""For load balancers and monitors."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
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
