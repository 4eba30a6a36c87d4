"""What the pages call each table and field."""

from typing import NamedTuple


class TableWords(NamedTuple):
    label: str
    unit: str
    about: str


TABLE_WORDS = {
    "products": TableWords("Products", "product", "Codes, names, prices, costs and stock"),
    "history": TableWords("Orders or ratings", "line", "Who bought or rated what"),
    "friendships": TableWords("Friend list", "friendship", "Who knows whom"),
    "shoppers": TableWords("Shoppers", "shopper", "Codes and names"),
    "preferences": TableWords("Preferences", "preference", "Your own figures, from 0 to 1, not the learned ones"),
    "slots": TableWords("Slots", "slot", "A layout's slots, in walking order"),
    "rules": TableWords("Rules", "rule", "The pin, hide and only rules for all groups"),
}

_FIELD_WORDS = {"product": "Product code", "sku": "SKU", "order": "Order number", "x": "x", "y": "y"}


def field_label(name: str) -> str:
    return _FIELD_WORDS.get(name) or name.replace("_", " ").capitalize()
