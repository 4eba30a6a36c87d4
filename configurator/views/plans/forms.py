"""The forms that ask for a plan, or for a batch of them."""

import math
from dataclasses import asdict
from itertools import product
from typing import Any

from django import forms

from configurator.models import Layout, ShoppingGroup, Store
from configurator.models.stores import NAME_LENGTH
from configurator.services import limits
from configurator.services.planning.runs import LARGEST_SEED, RunOptions
from configurator.services.reports.setting_words import ADVANCED, LABELS, METHOD_LABELS, OPTION_LABELS
from configurator.views.plans.settings_form import ListField, PercentField, SettingsFields, setting_field
from configurator.views.setup.common import DayInput
from solvers.settings import SETTINGS

_EFFORTS = {
    "quick": "Quick: a first look",
    "standard": "Standard: right for most plans",
    "thorough": "Thorough: takes longer, for the last fraction of a percent",
}


class SearchFields(forms.Form):
    """How hard to search, and by which means."""

    effort = forms.ChoiceField(choices=_EFFORTS, widget=forms.RadioSelect, initial="standard")
    seed = forms.IntegerField(
        min_value=0, max_value=LARGEST_SEED, initial=0, help_text="The same seed and data give the same plan."
    )
    time_limit = forms.FloatField(
        label="Time limit (seconds)",
        required=False,
        max_value=limits.LONGEST_RUN_SECONDS,
        widget=forms.NumberInput({"placeholder": "No limit"}),
        help_text="When it is up, the best plan so far is kept.",
    )
    ratio = forms.FloatField(
        label=OPTION_LABELS["ratio"],
        required=False,
        min_value=0,
        widget=forms.NumberInput({"placeholder": "Default"}),
        help_text="For AVG-D alone. Its guarantee holds at 0.25; 0.7 to 1 tends to do best.",
    )
    fairness = PercentField(
        label="Fairness (%)",
        min_value=0,
        max_value=100,
        initial=0,
        help_text="For “Everyone sees the same shelf” alone: how much to favour products that all like evenly.",
    )

    def setting_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in LABELS if name in self.fields]

    def shows_advanced(self) -> bool:
        """A collapsed section must not hide an error, nor a choice that was carried over from another run."""
        usual = asdict(RunOptions())
        return any(name in self.errors or self.initial.get(name, usual[name]) != usual[name] for name in ADVANCED)

    def search_options(self, **more: Any) -> RunOptions:
        return RunOptions(**{name: self.cleaned_data[name] for name in SearchFields.base_fields}, **more)


class PlanForm(SearchFields, SettingsFields):
    group = forms.ModelChoiceField(ShoppingGroup.objects.none(), empty_label=None)
    layout = forms.ModelChoiceField(Layout.objects.none(), empty_label=None)
    method = forms.ChoiceField(choices=METHOD_LABELS, initial="auto")
    day = forms.DateField(
        required=False,
        widget=DayInput,
        help_text="To plan ahead, with that day's rules and sale prices. Blank is today.",
    )

    def __init__(self, store: Store, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        offer(self, group=store.groups.order_by("name"), layout=store.layouts.order_by("name"))


class BatchForm(SearchFields):
    name = forms.CharField(required=False, max_length=NAME_LENGTH, help_text="To find it by later. Optional.")
    groups = forms.ModelMultipleChoiceField(
        ShoppingGroup.objects.none(),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Tick none to plan every group.",
    )
    layouts = forms.ModelMultipleChoiceField(
        Layout.objects.none(),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Tick none to plan each group in its usual layout.",
    )
    methods = forms.MultipleChoiceField(
        choices=METHOD_LABELS, required=False, initial=["auto"], widget=forms.CheckboxSelectMultiple
    )
    publish = forms.BooleanField(label="Publish each plan as it is finished", required=False)

    def __init__(self, store: Store, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        offer(self, groups=store.groups.order_by("name"), layouts=store.layouts.order_by("name"))
        for name, spec in SETTINGS.items():
            if spec.examples:
                one = setting_field(spec)
                if spec.kind == "count":  # the service checks its range
                    one = forms.IntegerField(label=one.label, required=one.required)
                self.fields[name] = ListField(one, label=one.label, help_text=f"Such as {spec.examples}")

    def settings_grid(self) -> list[dict[str, Any]]:
        """Every mix of the values that were listed."""
        listed = {name: list(dict.fromkeys(values)) for name in LABELS if (values := self.cleaned_data.get(name))}
        limits.require_within(math.prod(map(len, listed.values())), limits.MOST_RUNS_IN_A_BATCH, "mixes of settings")
        return [dict(zip(listed, mix, strict=True)) for mix in product(*listed.values())]


class ConversionForm(forms.Form):
    conversion = PercentField(label="Conversion (%)", min_value=0.01, max_value=100)


def offer(form: forms.Form, **choices: Any) -> None:
    """Gives each named field its queryset, which must be the store's own."""
    for name, queryset in choices.items():
        form.fields[name].queryset = queryset  # type: ignore[attr-defined]
