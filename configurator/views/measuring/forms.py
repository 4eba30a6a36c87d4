"""Setting up an experiment."""

from typing import Any

from django import forms

from configurator.models import Layout, Store
from configurator.models.stores import NAME_LENGTH
from configurator.services.measuring.experiments import MOST_ARMS, SMALLEST_UPLIFTS, Way
from configurator.services.reports.setting_words import LABELS, METHOD_LABELS
from configurator.views.plans.settings_form import PercentField, setting_field
from solvers.settings import SETTINGS

_UNCHANGED = "As published"


class ArmForm(forms.Form):
    """A blank field changes nothing, and an arm with nothing filled in is left out."""

    name = forms.CharField(max_length=NAME_LENGTH, required=False)
    method = forms.ChoiceField(choices=[("", _UNCHANGED), *METHOD_LABELS.items()], required=False)
    layout = forms.ModelChoiceField(Layout.objects.none(), required=False, empty_label=_UNCHANGED)

    def __init__(self, store: Store, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["layout"].queryset = store.layouts.all()  # type: ignore[attr-defined]
        self.fields |= {name: _optional_setting(name) for name in LABELS}
        self.main_fields = [self[name] for name in ("name", "method", "layout", "social_weight")]
        self.other_fields = [self[name] for name in LABELS if name != "social_weight"]

    def clean(self) -> dict[str, Any]:
        if not self.errors and not self.cleaned_data["name"] and self.way() != Way(""):
            self.add_error("name", "Give this arm a name.")
        return self.cleaned_data

    def has_other_fields_filled(self) -> bool:
        return self.is_bound and any(field.data for field in self.other_fields)

    def way(self) -> Way:
        values = self.cleaned_data
        settings = {name: values[name] for name in LABELS if values[name] not in (None, [])}
        return Way(values["name"], values["method"], settings, values["layout"])


class ExperimentForm(forms.Form):
    name = forms.CharField(max_length=NAME_LENGTH)
    smallest_uplift = PercentField(
        label="Smallest uplift worth finding (%)",
        initial=0.1,
        min_value=100 * SMALLEST_UPLIFTS[0],
        max_value=100 * SMALLEST_UPLIFTS[1],
        help_text="Half the uplift takes about four times the visits.",
    )

    def __init__(self, store: Store, data: Any) -> None:
        super().__init__(data)
        first: list[dict[str, Any]] = [{"name": "As now"}, {"name": "Own favourites", "method": "personal"}]
        self.arms = [
            ArmForm(store, data, prefix=f"arm{number}", initial=initial)
            for number, initial in enumerate([*first, *[{}] * (MOST_ARMS - len(first))], 1)
        ]

    def is_valid(self) -> bool:
        return all([super().is_valid(), *(arm.is_valid() for arm in self.arms)])

    def has_more_arms(self) -> bool:
        return self.is_bound and any(arm.has_changed() for arm in self.arms[2:])

    def ways(self) -> list[Way]:
        return [way for arm in self.arms if (way := arm.way()).name]


def _optional_setting(name: str) -> forms.Field:
    spec = SETTINGS[name]
    if spec.kind == "flag":
        choices = [("", _UNCHANGED), ("true", "Yes"), ("false", "No")]
        return forms.NullBooleanField(label=spec.label, required=False, widget=forms.Select(choices=choices))
    field = setting_field(spec)
    field.required = field.widget.is_required = False
    field.help_text, field.widget.attrs["placeholder"] = "", _UNCHANGED
    return field
