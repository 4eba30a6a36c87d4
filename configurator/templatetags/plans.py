"""Formats for the pages that show plans."""

import math
from collections.abc import Iterable

from django import template

from configurator.services.reports import setting_words
from configurator.services.reports.checks import Finding
from configurator.services.reports.plans import Person
from configurator.services.reports.shelves import View
from configurator.templatetags.planner import money, percent
from configurator.wording import counted, listed
from solvers.analysis import Uplift

register = template.Library()
register.filter("setting_label", setting_words.label_of)


@register.filter
def as_setting(value: object, name: str) -> str:
    return setting_words.in_words(name, value)


@register.filter
def is_advanced(name: str) -> bool:
    return name in setting_words.ADVANCED


@register.filter
def names(people: Iterable[Person], most: int = 3) -> str:
    return listed((person.name for person in people), most)


@register.filter
def company(view: View) -> str:
    others = counted(view.others, "other shopper")
    if not view.friends:
        return f"beside {others}" if view.others else "alone"
    return f"with {names(view.friends)}{f', beside {others}' if view.others else ''}"


@register.filter
def in_brief(findings: Iterable[Finding]) -> str:
    """For the question before publishing."""
    return "".join(
        f"{each.message} {listed(map(str, each.products), 3)}.\n" if each.products else f"{each.message}\n"
        for each in findings
    )


@register.filter
def aisle_title(name: str) -> str:
    return f"Aisle {name}" if 0 < len(name) <= 3 else name or "The shelves"


@register.filter
def fine_money(amount: float, currency: str = "") -> str:
    """One view often earns a few cents, so small amounts get a third decimal."""
    if abs(amount) >= 1:
        return money(amount, currency)
    return f"{'−' if round(amount, 3) < 0 else ''}{currency}{abs(amount):.3f}"


@register.filter
def signed_money(amount: float, currency: str = "") -> str:
    return f"{'+' if round(amount, 3) > 0 else ''}{fine_money(amount, currency)}"


@register.filter
def signed_percent(share: float) -> str:
    return f"{'+' if round(share, 3) > 0 else ''}{percent(share, 1)}"


@register.filter
def signed_uplift(gain: Uplift, currency: str = "") -> str:
    return signed_money(gain.amount, currency) if gain.share is None else signed_percent(gain.share)


@register.filter
def more_or_less(gain: Uplift, currency: str = "") -> str:
    if is_nil(gain.amount):
        return "no more"
    size = (
        percent(abs(gain.share), 1) if gain.share and abs(gain.share) >= 0.0005 else money(abs(gain.amount), currency)
    )
    return f"{size} {'more' if gain.amount > 0 else 'less'}"


@register.filter
def percent_at_most(share: float | None) -> str:
    """Rounded up, so that a page never claims more than was proved."""
    return percent(None if share is None else math.ceil(round(max(share, 0) * 1000, 6)) / 1000, 1)


@register.filter
def percent_in_full(share: float) -> str:
    return f"{share * 100:.6g}%"


@register.filter
def magnitude(number: float) -> float:
    return abs(number)


@register.filter
def is_nil(number: float) -> bool:
    """But for rounding."""
    return abs(number) < 1e-9
