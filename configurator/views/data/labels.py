"""What the pages call each table and field."""

from typing import NamedTuple


class TableLabel(NamedTuple):
    label: str
    unit: str
    about: str


TABLE_LABELS = {
    "products": TableLabel("Products", "product", "Codes, names, prices, costs and stock"),
    "history": TableLabel("Orders or ratings", "line", "Who bought or rated what"),
    "friendships": TableLabel("Friend list", "friendship", "Who knows whom"),
    "shoppers": TableLabel("Shoppers", "shopper", "Codes and names"),
    "preferences": TableLabel("Preferences", "preference", "Your own figures, from 0 to 1, not the learned ones"),
    "slots": TableLabel("Slots", "slot", "A layout's slots, in walking order"),
    "rules": TableLabel("Rules", "rule", "The rules for all groups"),
}

_FIELD_LABELS = {
    "product": "Product code",
    "sku": "SKU",
    "id": "ID",
    "url": "Web address",
    "order": "Order number",
    "guest": "Guest, where there is no shopper",
    "sale_from": "Sale's first day",
    "sale_to": "Sale's last day",
    "refunded": "Quantity refunded",
    "not_sent": "Quantity cancelled",
    "x": "x",
    "y": "y",
}


def field_label(name: str) -> str:
    return _FIELD_LABELS.get(name) or name.replace("_", " ").capitalize()
