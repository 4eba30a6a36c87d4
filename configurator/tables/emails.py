"""Shoppers who go by their email address, in which capitals do not count."""

import re
from collections.abc import Iterable
from itertools import chain

from configurator.tables.frame import Frame

_EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.[^@\s]+")


def unify_emails(frame: Frame, known_shoppers: Iterable[str]) -> None:
    """An address takes the spelling that is known already, or else its first in the file."""
    columns = [name for name in ("shopper", "friend") if name in frame.values]
    codes = dict.fromkeys(chain.from_iterable(frame.values[name] for name in columns))
    if not (emails := list(filter(_EMAIL.fullmatch, codes))):
        return
    known = dict.fromkeys(known_shoppers)
    spellings: dict[str, str] = {}
    for code in known if frame.is_ours else chain(known, emails):  # our own export means each code that it has
        spellings.setdefault(code.lower(), code)
    respelled = {
        email: usual
        for email in emails
        if email not in known and (usual := spellings.get(email.lower(), email)) != email
    }
    if respelled:
        email, usual = next(iter(respelled.items()))
        frame.warn(f"Emails that differ only in capitals are one shopper: {email!r} is read as {usual!r}.")
        for name in columns:
            frame.values[name] = list(map(respelled.get, frame.values[name], frame.values[name]))
