"""Why a cell holds what it does, and pinning or hiding from there. A drawer with htmx, else a page."""

from django import forms
from django.http import HttpResponse

from configurator.models import Rule, Store
from configurator.services.planning import cell_rules
from configurator.services.reports import explanations, shelves
from configurator.views.common import Request, refusals_on, store_page
from configurator.views.plans.common import find_plan, render_plan


class CellRuleForm(forms.Form):
    """Each button is named for its kind of rule, and carries a product's code."""

    pin = forms.CharField(required=False, strip=False)
    hide = forms.CharField(required=False, strip=False)
    whole_group = forms.ChoiceField(choices=[(whom, whom) for whom in ("false", "true", "all")], required=False)


@store_page("runs")
def cell(request: Request, store: Store, run_id: int) -> HttpResponse:
    opened = find_plan(store, run_id)
    shopper, slot, view = (request.GET.get(name, "") for name in ("shopper", "slot", "view"))
    why = explanations.why(opened, shopper, slot, int(view) if view.isdecimal() and len(view) < 3 else 0)
    form, added = CellRuleForm(request.POST if request.method == "POST" else None), None
    if form.is_valid():
        kind = Rule.Kind.PIN if form.cleaned_data["pin"] else Rule.Kind.HIDE
        scope = form.cleaned_data["whole_group"]
        whom = shopper if scope in ("", "false") else ""
        with refusals_on(form):
            product = form.cleaned_data[kind]
            added = cell_rules.pin_or_hide(
                opened.run,
                request.user,
                kind=kind,
                product=product,
                slot=slot,
                shopper=whom,
                every_group=scope == "all",
            )
    stop = shelves.walk_of(opened, shopper)[opened.slot_position(slot)]
    context = {"why": why, "stop": stop, "form": form, "added": added}
    return render_plan(request, opened, "parts/why" if request.htmx else "why", context)
