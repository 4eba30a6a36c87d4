"""The assumptions in use beside those that fit the visits, and shuffled cells."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from configurator.charts import measured
from configurator.models import Status, Store
from configurator.models.jobs import ACTIVE
from configurator.models.measuring import Fit
from configurator.models.stores import MOST_SHUFFLED
from configurator.services import access, overview
from configurator.services.errors import Refused
from configurator.services.measuring import fits, observations
from configurator.services.setup import stores
from configurator.views.common import Request, came_from, store_page
from configurator.views.measuring.common import kind_of_visits
from configurator.wording import counted

_SHARES = (0.1, 0.2, 0.3)


class ShufflingForm(forms.Form):
    share = forms.FloatField(min_value=0, max_value=MOST_SHUFFLED)


@store_page("fit")
def show(request: Request, store: Store) -> HttpResponse:
    kinds = kind_of_visits(request, store)
    if request.method == "POST":
        fits.start(store, request.user, simulated=kinds["simulated"])
        return redirect(request.get_full_path())
    of_this_kind = store.fits.filter(simulated=kinds["simulated"])
    fit, latest = of_this_kind.filter(status=Status.FINISHED).first(), of_this_kind.first()
    findings = fits.findings(fit) if fit else None
    shares = sorted({*_SHARES, store.shuffled_share} - {0})
    context = {
        "store": store,
        "fit": fit,
        "findings": findings,
        "layouts": [(each, measured.slot_weights(each.slots)) for each in (findings.layouts if findings else ())],
        "obstacle": fit and fits.why_not_adoptable(fit),
        "adopted_values": fit and fits.adopted_values(fit, store),
        "active": latest if latest and latest.status in ACTIVE else None,
        "failed": latest if latest and latest.status == Status.FAILED else None,
        "visits": observations.records_of(store, simulated=kinds["simulated"]).count(),
        "own_weights": fits.groups_with_own_weight(store),
        "costs": [(share, fits.shuffling_cost(store, share)) for share in shares],
    }
    return render(request, "measuring/fit.html", context | kinds)


@store_page("fit")
@require_POST
def adopt(request: Request, store: Store, fit_id: int) -> HttpResponse:
    parts = {name: name in request.POST for name in ("social_weight", "slot_weights")}
    store = fits.adopt(access.fetch(store, Fit, fit_id), request.user, **parts)
    stale = overview.to_plan_again(store).count()
    messages.success(
        request,
        f"Adopted: a conversion of {store.conversion:.2%} and a weight of company of {store.social_weight:.0%}. "
        + (f"That leaves {counted(stale, 'plan')} out of date. You can plan again from Home." if stale else ""),
    )
    return _back_to_fit(request, store)


@store_page("fit")
@require_POST
def set_shuffling(request: Request, store: Store) -> HttpResponse:
    if not (form := ShufflingForm(request.POST)).is_valid():
        raise Refused(f"Choose a share from 0 to {MOST_SHUFFLED:.0%}.")
    share = stores.update(store, request.user, shuffled_share=form.cleaned_data["share"]).shuffled_share
    messages.success(
        request, f"New visits will have {f'up to {share:.0%}' if share else 'none'} of their cells shuffled."
    )
    return _back_to_fit(request, store)


def _back_to_fit(request: Request, store: Store) -> HttpResponse:
    return redirect(origin) if (origin := came_from(request)) else redirect("fit", store.pk)
