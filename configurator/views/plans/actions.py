"""The buttons of a run."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from configurator.models import Store
from configurator.services.errors import Refused
from configurator.services.planning import runs
from configurator.services.setup import stores
from configurator.views.common import Request, store_page
from configurator.views.editing import changes_in, editing
from configurator.views.plans.common import find_run
from configurator.views.plans.forms import ConversionForm


@require_POST
@store_page("runs")
def again(request: Request, store: Store, run_id: int) -> HttpResponse:
    run = runs.again(find_run(store, run_id), request.user, from_its_plan="from_its_plan" in request.POST)
    return redirect("run", store.pk, run.pk)


@require_POST
@store_page("runs")
def cancel(request: Request, store: Store, run_id: int) -> HttpResponse:
    runs.cancel(find_run(store, run_id), request.user)
    return redirect("run", store.pk, run_id)


@require_POST
@store_page("runs")
def stop(request: Request, store: Store, run_id: int) -> HttpResponse:
    runs.stop(find_run(store, run_id), request.user)
    return redirect("run", store.pk, run_id)


@require_POST
@store_page("runs")
def delete(request: Request, store: Store, run_id: int) -> HttpResponse:
    runs.delete(find_run(store, run_id), request.user)
    messages.success(request, f"Plan {run_id} was deleted.")
    return redirect("runs", store.pk)


@require_POST
@store_page("runs")
def conversion(request: Request, store: Store, run_id: int) -> HttpResponse:
    """The assumption is the store's, so every plan's figures follow."""
    run = find_run(store, run_id)
    form = editing(ConversionForm(request.POST, initial={"conversion": store.conversion}))
    if not form.is_valid():
        raise Refused("The conversion must be a percentage from 0.01 to 100.")
    stores.update(store, request.user, **changes_in(form))
    messages.success(request, "Every plan's figures now use the new conversion. The plans themselves are unchanged.")
    return redirect("run", store.pk, run.pk)
