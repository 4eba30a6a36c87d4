"""Uploaded pictures of products."""

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST, require_safe

from configurator.models import Product, Store
from configurator.services import access
from configurator.services.errors import Refused, Throttled
from configurator.services.setup import pictures
from configurator.services.store3d import shopping
from configurator.views.common import Request, store_page


@login_not_required
@require_safe
def show(request: HttpRequest) -> HttpResponse:
    """Open to whoever was given its random key, as shoppers are."""
    try:
        data = shopping.picture_for(request.GET.get("key", ""), request.META.get("REMOTE_ADDR", ""))
    except Throttled as refusal:
        return HttpResponse(str(refusal), "text/plain", 429, headers={"Retry-After": str(refusal.wait_seconds)})
    return HttpResponse(data, "image/jpeg", headers={"Cache-Control": "private, max-age=86400, immutable"})


@require_POST
@store_page("catalog")
def change(request: Request, store: Store, product_id: int) -> HttpResponse:
    product = access.fetch(store, Product, product_id)
    if "delete" in request.POST:
        pictures.remove(product, request.user)
        messages.success(request, "Removed the picture.")
    elif file := request.FILES.get("file"):
        pictures.upload(product, request.user, file)
        messages.success(request, "Saved the picture.")
    else:
        raise Refused("Choose a picture to upload.")
    return redirect("product", store.pk, product.pk)
