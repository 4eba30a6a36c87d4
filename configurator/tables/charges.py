"""What a shop bills for and does not shelve: postage, fees, discounts, samples and gift cards."""

import re
from collections.abc import Iterable

from configurator.wording import listed

_CHARGES = (
    r"postage|carriage|shipping|delivery|freight|p&p|s&h|handling|fees?|charges?|surcharges?|commission|discounts?"
    r"|coupons?|vouchers?|samples?|adjustments?|adjust|refunds?|deposit|donation|tip|gratuity|tax|vat|rounding|manual"
    r"|versand|versandkosten|porto|rabatt|gutschein|gebühr|pfand|livraison|frais|remise|échantillon|envío|gastos"
    r"|descuento|muestra|spedizione|sconto|verzendkosten|korting|frete"
)
_QUALIFIERS = (
    r"and|of|for|the|de|di|du|port|free|extra|additional|standard|express|expedited|priority|economy|tracked|next|same"
    r"|day|overnight|international|domestic|local|uk|us|usa|eu|dotcom|online|flat|rate|costs?|upgrade|protection"
    r"|insurance|packing|packaging|bank|service|order|customer|staff|loyalty|promo|code|sales|bad|debt|royal|mail|ups"
    r"|dhl|dpd|fedex|usps|class|first|second|st|nd|return|price|off|x"
)
_WORD = re.compile(r"[^\W\d_]+(?:&[^\W\d_])?")
_CHARGE, _QUALIFIER = re.compile(_CHARGES), re.compile(f"{_CHARGES}|{_QUALIFIERS}")
# Whatever else the name says. It ends with these, but for an amount or a variant: a gift card holder is merchandise.
_ENDING = re.compile(
    r"\b(fees?|surcharges?|commission|postage|samples?|(shipping|delivery) (costs?|charges?|protection|insurance)"
    r"|e?-?gift[ -]?(cards?|vouchers?|certificates?)|geschenk(gutschein|karte)|(carte|bon|chèque)[ -]cadeau"
    r"|tarjeta (de )?regalo|(buono|carta) regalo|cadeau(bon|kaart))"
    r"([\W\d]*(usd|eur|gbp|euros?)?\W*$|\s+[-–(])"
    r"|^(free sample\b|sample( of |\s*[-–:] )|(shipping|postage|delivery) (to|for|via) )"
)


def is_charge(name: str) -> bool:
    name = name.casefold()
    if _ENDING.search(name):
        return True
    words = _WORD.findall(name)
    return all(map(_QUALIFIER.fullmatch, words)) and any(map(_CHARGE.fullmatch, words))


def notice(names: Iterable[str]) -> str:
    return f"Charges, samples and gift cards are kept with stock 0, so no plan shows them: {listed(names, 10)}."
