"""Counts and lists in a sentence."""

from collections.abc import Iterable


def listed(names: Iterable[str], most: int = 4) -> str:
    """Such as “a, b and c”, or “a, b, c, d and 7 more”."""
    words = list(names)
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"
