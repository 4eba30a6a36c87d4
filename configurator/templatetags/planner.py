"""Formats, the menu and warnings, available in every template."""

from typing import Any

from django import template
from django.urls import reverse

from configurator.models import Store
from configurator.services.workers import health

register = template.Library()

_MENU = {
    "": {"store-home": "Home", "runs": "Plans", "batches": "Batches", "visits": "Live visits"},
    "Measure": {"results": "Results", "fit": "Assumptions", "experiments": "Experiments"},
    "Store": {
        "catalog": "Catalog",
        "layouts": "Layouts",
        "groups": "Groups",
        "shoppers": "Shoppers",
        "rules": "Rules",
        "imports": "Import and export",
    },
    "Manage": {"store-settings": "Settings", "members": "Team", "activity": "Activity"},
}


@register.filter
def money(amount: float | None, currency: str = "") -> str:
    if amount is None or isinstance(amount, str):
        return "–"
    digits = 0 if abs(amount) >= 10_000 else 2
    return f"{'−' if round(amount, digits) < 0 else ''}{currency}{abs(amount):,.{digits}f}"


@register.filter
def percent(share: float | None, digits: int = 0) -> str:
    if share is None or isinstance(share, str):
        return "–"
    return f"{share:z,.{digits}%}".replace("-", "−")


@register.inclusion_tag("parts/menu.html")
def menu(store: Store, section: str) -> dict[str, Any]:
    return {
        "menu": {
            heading: [(reverse(name, args=[store.pk]), label, name == section) for name, label in entries.items()]
            for heading, entries in _MENU.items()
        }
    }


@register.simple_tag
def service_warnings() -> list[str]:
    return health.warnings()
