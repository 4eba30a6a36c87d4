"""Formats for the pages that set up a store."""

from typing import Any

from django import template

from configurator.services.setup import products

register = template.Library()
register.filter(products.shown_image)


@register.filter
def plain(number: float | None, digits: int = 0) -> str:
    """As it would be typed: with at least `digits` decimals, and never rounded to them."""
    if number is None:
        return ""
    return f"{number:.{digits}f}" if round(number, digits) == number else f"{number:.12g}"


@register.inclusion_tag("setup/parts/sort_heading.html", takes_context=True)
def sort_heading(context: template.RequestContext, key: str, label: str, style: str = "") -> dict[str, Any]:
    """A column's heading, which sorts by `key` and then the other way."""
    query = context.request.GET.copy()
    direction = {key: "ascending", f"-{key}": "descending"}.get(query.get("sort", ""))
    query["sort"] = f"-{key}" if direction == "ascending" else key
    query.pop("page", None)
    return {"key": key, "label": label, "style": style, "direction": direction, "query": query.urlencode()}
