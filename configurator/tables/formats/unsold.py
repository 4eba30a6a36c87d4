"""The lines of an order export or a web shop's event log that are no purchase."""

from configurator.tables.files.sheet import column_key
from configurator.tables.frame import Frame

_UNDONE = {"cancelled", "canceled", "refunded", "returned", "voided", "failed", "expired", "draft", "trash"}
_LOOKING = ("view", "click", "impression", "cart", "basket", "wish", "fav", "search", "select", "checkout")
_BUYING = ("purchase", "buy", "bought", "transaction", "order", "sale", "rating", "review", "complete")


def skip_undone_orders(frame: Frame) -> set[str]:
    """Gives the numbers of those orders."""
    statuses = {status for status in set(frame.column("status")) if status.lower().removeprefix("wc-") in _UNDONE}
    orders = set()
    if statuses or any(frame.column("cancelled")):
        for index, order, cancelled, status, quantity in frame.tuples("order", "cancelled", "status", "quantity"):
            if cancelled:
                frame.skip(index, "cancelled", "The order was cancelled.")
                orders.add(order)
            elif status in statuses and (quantity or 0) >= 0:  # a negative line is the return itself
                frame.skip(index, "status", f"The order is marked {status}.")
                orders.add(order)
    return orders - {""}


def skip_browsing(frame: Frame) -> None:
    """A log has many views for each purchase. An event that we do not know is kept, and named."""
    if "event" not in frame:
        return
    others = {event for event in set(frame.values["event"]) if event and not _speaks_of(event, _BUYING)}
    browsing = {event for event in others if _speaks_of(event, _LOOKING) or event.lower() == "pv"}
    if unknown := sorted(others - browsing):
        frame.warn(f"Lines count as purchases whose {frame.mapping['event']} is: {', '.join(unknown[:12])}.")
    for index, event in frame.tuples("event"):
        if event in browsing:
            frame.skip(index, "event", "This is no purchase. To count it as one, read no column as the event.")


def _speaks_of(event: str, words: tuple[str, ...]) -> bool:
    return any(word in column_key(event) for word in words)
