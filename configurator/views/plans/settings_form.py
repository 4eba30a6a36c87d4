"""The settings of a plan, in a manager's words."""

import re
from typing import Any

from django import forms

from configurator.services.reports.setting_words import LABELS
from solvers import Settings
from solvers.settings import SETTINGS, SettingSpec


class PercentField(forms.FloatField):
    """Typed as a percentage, and given and cleaned as a share from 0 to 1."""

    def prepare_value(self, value: Any) -> Any:
        return f"{value * 100:.10g}" if isinstance(value, float | int) else value

    def clean(self, value: Any) -> float | None:
        percentage = super().clean(value)
        return None if percentage is None else round(percentage / 100, 12)


class ListField(forms.CharField):
    """Values set apart by commas or spaces, each cleaned by the field `of`. The word “none” is a blank one."""

    def __init__(self, of: forms.Field, **options: Any) -> None:
        super().__init__(required=False, **options)
        self.of = of

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(f"{each:.12g}" for each in value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[Any]:
        text = super().clean(value)
        if " " in text and re.search(r"\d,\d", text):
            raise forms.ValidationError("Write a decimal with a point, and put a space after each comma: 1, 0.9")
        words = text.replace(",", " ").split()
        return [self.of.clean("" if word.lower() == "none" else word) for word in words]


def setting_field(spec: SettingSpec) -> forms.Field:
    words: dict[str, Any] = {"label": spec.label, "help_text": spec.page_help}
    match spec.kind:
        case "share":
            words["label"] += " (%)"
            return PercentField(min_value=0, max_value=99.99 if spec.below_one else 100, **words)
        case "count":
            if spec.default is None:
                words |= {"required": False, "widget": forms.NumberInput({"placeholder": "No limit"})}
            return forms.IntegerField(min_value=spec.least, max_value=spec.most, **words)
        case "factors":
            return ListField(forms.FloatField(min_value=0), **words)
        case "flag":
            return forms.BooleanField(required=False, **words)


class SettingsFields(forms.Form):
    """Its initial values are those of `Settings.as_dict`."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields |= {name: setting_field(SETTINGS[name]) for name in LABELS}
        self.basic_settings = [self[name] for name, spec in SETTINGS.items() if not spec.advanced]
        self.advanced_settings = [self[name] for name, spec in SETTINGS.items() if spec.advanced]

    def has_advanced_errors(self) -> bool:
        return any(field.errors for field in self.advanced_settings)

    def chosen_settings(self, over: Settings) -> dict[str, Any]:
        """The settings that differ from those they are laid over. None lifts a cap."""
        chosen = self.cleaned_data | {"crowd_factors": self.cleaned_data["crowd_factors"] or [1.0]}
        return {name: chosen[name] for name, usual in over.as_dict().items() if chosen[name] != usual}
