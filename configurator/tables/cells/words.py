"""Words that shops write in place of a yes, a no, a count or a price."""

import re

from configurator.tables.files.sheet import column_key

_NO = re.compile(r"0|00|n|no|non|nein|nee|não|false|falsch|faux|falso|onwaar|off")
_YES = re.compile(r"1|10|x|y|yes|ja|oui|s[ií]|sim|true|wahr|vrai|verdadero|vero|waar|on")
_SOLD_OUT = re.compile(
    r"out(ofstock)?|oos|soldout|nostock|notinstock|notstocked|nil|zero|(currently)?(un|not)available|discontinued|ausverkauft"
    r"|nicht(vorrätig|auflager|verfügbar|lieferbar)|(en)?rupture(destock)?|épuisé|indisponible|agotado|sinstock"
    r"|esaurito|uitverkocht|nietopvoorraad|esgotado"
)
_NOT_COUNTED = re.compile(
    r"instock|onstock|stocked|always(available|instock)|available|unlimited|infinite|infinity|inf|∞|nolimit|untracked|nottracked|notmanaged|plenty|many|lots|few"
    r"|(low|limited|high|medium)(stock|availability)?|unknown|\?|tb[acd]|vorrätig|auflager|lieferbar|verfügbar"
    r"|unbegrenzt|enstock|disponible|disponibile|illimité|ilimitado|opvoorraad|emestoque"
)
_TO_ORDER = re.compile(r"(available)?(on)?(back|pre)order(ed)?|(made|built)?toorder|on(order|demand|request)|dropship")
_WITHDRAWN = re.compile(
    r"draft|archived?|disabled|discontinued|inactive|unpublished|deleted|hidden|unlisted|private|trash|notvisible.*"
)
_NO_PRICE = re.compile(r"poa|tb[acd]|\?|(price)?(on|upon)(request|application)|call.*|ask|varies|aufanfrage|surdevis")
_COUNT = re.compile(
    r"(?:[<>~≥]=?|ca\.|approx\.?|over|more than|only)?\s*(\d{1,3}(?:,\d{3})+|\d{1,15})\s*\+?\s*"
    r"(?:pcs?|pieces?|units?|items?|each|ea|stk|stück|uds?|left|in stock|available)?\.?",
    re.IGNORECASE,
)


def is_no(text: str) -> bool:
    return bool(_NO.fullmatch(column_key(text)))


def is_yes(text: str) -> bool:
    return text != "10" and not text.startswith("-") and bool(_YES.fullmatch(column_key(text)))


def is_withdrawn(status: str) -> bool:
    return is_no(status) or bool(_WITHDRAWN.fullmatch(column_key(status)))


def is_sold_out(text: str) -> bool:
    return is_no(text) or bool(_SOLD_OUT.fullmatch(column_key(text)))


def is_sold_to_order(text: str) -> bool:
    return bool(_TO_ORDER.fullmatch(column_key(text)))


def amount_in_words(field: str, cell: str) -> tuple[float | None] | None:
    """What a stock or a price that is no number plainly means, where a blank is one of the meanings."""
    if field == "stock":
        if count := _COUNT.fullmatch(cell.strip()):
            return (float(count[1].replace(",", "")),)
        if is_sold_out(cell):
            return (0.0,)
        return (None,) if is_yes(cell) or is_sold_to_order(cell) or _NOT_COUNTED.fullmatch(column_key(cell)) else None
    if field in ("price", "cost", "sale_price"):
        if column_key(cell) in ("free", "gratis", "gratuit", "kostenlos"):
            return (0.0,)
        return (None,) if _NO_PRICE.fullmatch(column_key(cell)) else None
    return None
