"""What pages call a plan's settings and methods."""

from typing import Any

from configurator.models import Run
from solvers.settings import SETTINGS, Settings

LABELS = {name: spec.label for name, spec in sorted(SETTINGS.items(), key=lambda item: item[1].advanced)}
OPTION_LABELS = {
    "effort": "Effort",
    "method": "Method",
    "seed": "Seed",
    "time_limit": "Time limit",
    "ratio": "AVG-D ratio",
    "fairness": "Fairness",
}
ADVANCED = ("method", "seed", "time_limit", "ratio", "fairness")
METHOD_LABELS = {
    "auto": "The best we have",
    "avg": "AVG: random rounding",
    "avg-d": "AVG-D: deterministic rounding",
    "exact": "Exact: small problems only",
    "personal": "Everyone gets their own favourites",
    "group": "Everyone sees the same shelf",
    "by-friendship": "One shelf per circle of friends",
    "by-preference": "One shelf per taste",
}


def in_words(name: str, value: Any) -> str:
    """The value of a setting or an option."""
    if value is None:
        return "Default" if name == "ratio" else "No limit"
    match SETTINGS[name].kind if name in SETTINGS else name:
        case "share" | "fairness":
            return f"{value * 100:.4g}%"
        case "flag":
            return "Yes" if value else "No"
        case "factors":
            return "None" if list(value) == [1] else ", ".join(f"{factor:g}" for factor in value)
        case "method":
            return METHOD_LABELS.get(value, value)
        case "effort":
            return value.capitalize()
        case "time_limit":
            return f"{value:g} s"
    return str(value)


def choices_of(run: Run) -> dict[str, Any]:
    """Every setting and option of a run, by name. One that has not read its inputs knows only its overrides."""
    settings = Settings().as_dict() | run.settings if run.settings else run.overrides  # an old run lacks newer ones
    return {name: settings[name] for name in LABELS if name in settings} | {
        name: getattr(run, name) for name in OPTION_LABELS
    }


def label_of(name: str) -> str:
    return (LABELS | OPTION_LABELS)[name]
