"""The settings of a plan, in a manager's words."""

import re
from typing import Any

from django import forms

from configurator.services.reports.setting_words import LABELS
from solvers import Settings
from solvers.settings import MOST_VIEWS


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


class SettingsFields(forms.Form):
    """Its initial values are those of `Settings.as_dict`."""

    social_weight = PercentField(
        label=f"{LABELS['social_weight']} (%)",
        min_value=0,
        max_value=100,
        help_text="At 0 only a shopper's own taste counts, at 100 only seeing things with friends.",
    )
    max_views = forms.IntegerField(
        label=LABELS["max_views"],
        min_value=1,
        max_value=MOST_VIEWS,
        help_text="Above 1, a shopper can also open what a friend is looking at: a group view.",
    )
    max_subgroup_size = forms.IntegerField(
        label=LABELS["max_subgroup_size"],
        min_value=1,
        required=False,
        widget=forms.NumberInput({"placeholder": "No limit"}),
        help_text="The most shoppers around one product. VR platforms allow 12 to 16.",
    )
    max_subgroup_changes = forms.IntegerField(
        label=LABELS["max_subgroup_changes"],
        min_value=0,
        required=False,
        widget=forms.NumberInput({"placeholder": "No limit"}),
        help_text="How often, over the whole walk, two friends who were together may be parted.",
    )
    teleport_discount = PercentField(
        label=f"{LABELS['teleport_discount']} (%)",
        min_value=0,
        max_value=99.99,
        help_text="What it is worth when friends see a product at different slots. 0 if they cannot jump there.",
    )
    crowd_factors = ListField(
        forms.FloatField(min_value=0),
        label=LABELS["crowd_factors"],
        help_text="What each friend counts for when 1, 2, 3… are there, such as 1, 0.9, 0.7. The last one repeats.",
    )

    def chosen_settings(self, over: Settings) -> dict[str, Any]:
        """The settings that differ from those they are laid over. None lifts a cap."""
        chosen = self.cleaned_data | {"crowd_factors": self.cleaned_data["crowd_factors"] or [1.0]}
        return {name: chosen[name] for name, usual in over.as_dict().items() if chosen[name] != usual}
