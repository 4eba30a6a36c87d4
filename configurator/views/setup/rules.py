"""Merchandising rules, and the conflicts among them."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST

from configurator.models import Catalog, Rule, ShoppingGroup, Slot, Store
from configurator.services import access, edits, rule_checks
from configurator.services.setup import rules
from configurator.views.common import Request, page_of, refusals_on, store_page
from configurator.views.setup.common import DayInput, chosen_catalog, named_in, posted, search_text
from configurator.views.setup.pickers import GroupingField, PickerField
from solvers.rules import RULE_KINDS

_SEARCHED = (
    "product__name",
    "product__code",
    "category",
    "brand",
    "group__name",
    "shopper__name",
    "shopper__code",
    "slot__code",
)


class RuleForm(forms.Form):
    # Each choice is the rule's kind and its subject.
    action = forms.ChoiceField(
        label="What should happen",
        initial="pin product",
        choices=[(f"{kind} {on}", words) for kind, spec in RULE_KINDS.items() for on, words in spec.subjects.items()],
    )
    product = PickerField("Search the catalog", required=False)
    category = GroupingField("Search the categories")
    brand = GroupingField("Search the brands")
    count = forms.IntegerField(label="How many, for each shopper", min_value=0, required=False)
    slot = forms.ModelChoiceField(Slot.objects.none(), label="At", required=False)
    group = PickerField("Every group", required=False)
    shopper = PickerField("Every shopper", required=False)
    first_day = forms.DateField(required=False, widget=DayInput)
    last_day = forms.DateField(
        required=False, widget=DayInput, help_text="Leave the days blank for a rule that always holds."
    )

    def __init__(self, store: Store, catalog: Catalog, *arguments: Any) -> None:
        super().__init__(*arguments)
        fields: dict[str, Any] = self.fields
        fields["product"].offer(catalog.products.all(), "find-products", store, catalog=catalog.pk)
        fields["category"].offer(catalog, "category", "find-categories")
        fields["brand"].offer(catalog, "brand", "find-brands")
        fields["group"].offer(catalog.groups.all(), "find-groups", store, catalog=catalog.pk)
        fields["shopper"].offer(store.shoppers.all(), "find-shoppers", store)
        fields["slot"].queryset = slots = access.owned(store, Slot).order_by("layout", "position")
        by_layout: dict[str, list[tuple[int, str]]] = {}
        for layout, pk, code in slots.values_list("layout__name", "pk", "code"):
            by_layout.setdefault(layout, []).append((pk, code))
        fields["slot"].choices = [("", "Every slot"), *by_layout.items()]

    def clean(self) -> None:
        subject = self.cleaned_data.get("action", "").partition(" ")[2]
        if subject in self.cleaned_data and not self.cleaned_data[subject]:
            self.add_error(subject, f"Choose a {subject}.")

    def chosen(self) -> dict[str, Any]:
        kind, subject = self.cleaned_data["action"].split()
        spec = RULE_KINDS[kind]
        names = {subject, *spec.needs, "slot", "group", "shopper", "first_day", "last_day"} - set(spec.forbids)
        return {"kind": kind} | {name: self.cleaned_data[name] for name in names}


@store_page("rules")
def index(request: Request, store: Store) -> HttpResponse:
    catalog = chosen_catalog(request, store)
    form = RuleForm(store, catalog, posted(request)) if catalog else None
    if catalog and form and form.is_valid():
        with refusals_on(form):
            rule = rules.create(catalog, request.user, **form.chosen())
            messages.success(request, f"Added the rule “{rule}”.")
            return redirect(reverse("rules", args=[store.pk], query={"catalog": catalog.pk}))
    found = Rule.objects.filter(edits.matching(search_text(request), *_SEARCHED), catalog=catalog).order_by("-pk")
    page = page_of(request, found.select_related("product", "group", "shopper", "slot__layout"), 25)
    context = {"store": store, "catalog": catalog, "catalogs": store.catalogs.all(), "form": form, "page": page}
    return render(request, "setup/rules.html", context | {"today": timezone.localdate()})


@store_page("rules")
def conflicts(request: Request, store: Store) -> HttpResponse:
    """Fetched once its page is drawn, since a large catalog takes a moment."""
    group = named_in(request.GET, store, "group", ShoppingGroup)
    verdict = rule_checks.check(store, group=group)
    return render(request, "setup/parts/conflicts.html", {"store": store, "verdict": verdict, "group": group})


@store_page("rules")
@require_POST
def delete(request: Request, store: Store, rule_id: int) -> HttpResponse:
    rule = access.fetch(store, Rule, rule_id)
    rules.delete(rule, request.user)
    messages.success(request, f"Removed the rule “{rule}”.")
    return redirect(reverse("rules", args=[store.pk], query={"catalog": rule.catalog_id}))
