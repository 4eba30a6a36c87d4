"""Learning preferences, and how far to trust them."""

from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from configurator.models import Store
from configurator.models.imports import Learning
from configurator.services import access
from configurator.services.data import learning
from configurator.services.reports.checks import BETTER_THAN_BEST_SELLERS
from configurator.views.common import Request, refusals_on, store_page
from configurator.views.data.onboarding import chosen, link, onboarding_context, progress_of

_CLEARLY_BETTER = 1.2


class LearnForm(forms.Form):
    bought = forms.ChoiceField(
        label="Products that a shopper has already bought",
        widget=forms.RadioSelect,
        choices=[
            ("show", "Show them again: we sell things that people buy over and over"),
            ("hide", "Leave them out: we sell things that people buy once"),
        ],
    )


@store_page("imports")
@require_http_methods(["GET", "HEAD", "POST"])
def learn(request: Request, store: Store) -> HttpResponse:
    catalog = chosen(request, store, store.catalogs.all())
    job = catalog.learnings.first() if catalog else None
    if request.htmx:
        return progress_of(request, job)
    initial = {"bought": "hide" if job and not job.show_bought else "show"}
    form = LearnForm(request.POST if request.method == "POST" else None, initial=initial)
    if catalog and form.is_valid():
        with refusals_on(form):
            learning.start(catalog, request.user, form.cleaned_data["bought"] == "show")
            return redirect(link("learn", store, catalog))
    learned = learning.latest(catalog) if catalog else None
    verdict = _verdict(learned.report["accuracy"]) if learned else ""
    context = {"step": "learn", "form": form, "job": job, "learned": learned, "verdict": verdict}
    context["has_history"] = catalog is not None and learning.has_history(catalog)
    return render(request, "data/learn.html", context | onboarding_context(store, catalog))


@store_page("imports")
@require_POST
def cancel(request: Request, store: Store, learning_id: int) -> HttpResponse:
    job = access.fetch(store, Learning, learning_id)
    learning.cancel(job)
    return redirect(link("learn", store, job.catalog))


def _verdict(accuracy: dict[str, Any] | None) -> str:
    if accuracy is None:
        return "Too few shoppers have bought several products to test the tastes on. Take them as a rough guide."
    learned, popular = accuracy["learned"], accuracy["most_popular"]
    if popular * BETTER_THAN_BEST_SELLERS < learned < popular + 2 * accuracy.get("standard_error", 0):
        return "The tastes did better than the best sellers, but by no more than chance could with so few shoppers."
    if learned > popular * _CLEARLY_BETTER:
        return "Your shoppers have distinct tastes, and the history shows them clearly."
    if learned > popular * BETTER_THAN_BEST_SELLERS:
        return "The tastes do a little better than the best sellers: most of your shoppers buy much the same things."
    return "The tastes do no better than the best sellers. A longer history, with more repeat shoppers, would help."
