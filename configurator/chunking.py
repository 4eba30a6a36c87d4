"""A long sequence, a few items at a time."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

Item = TypeVar("Item")


def chunks(items: Iterable[Item], size: int = 2_000) -> Iterator[list[Item]]:
    """Like Python 3.12's `itertools.batched`. The usual size is well under the databases' limits on parameters."""
    remaining = iter(items)
    while chunk := list(islice(remaining, size)):
        yield chunk
