"""The lines of an order export or a web shop's event log that are no purchase."""

import re
from collections.abc import Collection

from configurator.tables.cells.column import is_placeholder
from configurator.tables.cells.words import is_no
from configurator.tables.files.sheet import column_key
from configurator.tables.frames.frame import Frame

# Each is sought in a cell's `column_key`. The first includes German, French, Spanish and Italian.
_UNDONE = re.compile(
    r"^(?!not|.*partial).*"
    r"(cancel|refunded|returned|void|fail|expired|draft|trash|storn|erstatt|annul|rembours|reembols)"
)
_DONE = re.compile(r"^(?!un|not).*(paid|complete|processing|fulfil|shipped|deliver|pending|onhold|authori|partial)")
_LOOKING = re.compile(r"^pv$|view|click|impression|cart|basket|wish|fav|search|select|checkout")
_BUYING = re.compile(r"purchase|buy|bought|transaction|payment|order|sale|rating|review|complete")
_RETURNING = re.compile(r"refund|return")


def skip_undone_orders(frame: Frame) -> set[str]:
    """Gives the numbers of those orders. A negative line is a return, which stays unless its purchase is skipped."""
    for index, status in frame.tuples("line_status") if "line_status" in frame else ():
        if _UNDONE.search(column_key(status)) and not _UNDONE.search(column_key(frame.cell(index, "status"))):
            frame.skip(index, "line_status", f"The line is marked {status}.")
    statuses = set(frame.column("status")) - {""}
    undone = _matching(_UNDONE, statuses)
    _tell_counted(frame, "status", statuses - undone - _matching(_DONE, statuses))
    if not undone and not any(frame.column("cancelled")):
        return set()
    skipped, returns = set(), []
    lines = frame.tuples("cancelled", "status", "quantity", "order", "product", "name")
    for index, cancelled, status, quantity, *line in lines:
        if cancelled and not (is_no(cancelled) or is_placeholder(cancelled)):
            frame.skip(index, "cancelled", "The order was cancelled.")
            skipped.add(tuple(line))
        elif (quantity or 0) < 0:
            returns.append((index, tuple(line)))
        elif status in undone:
            frame.skip(index, "status", f"The order is marked {status}.")
            skipped.add(tuple(line))
    for index, purchase in returns:
        if purchase[0] and purchase in skipped:
            frame.skip(index, "quantity", "This returns a purchase that is skipped.")
    return {order for order, *_ in skipped} - {""}


def apply_events(frame: Frame) -> None:
    """A log has many views for each purchase, and a till gives a refund a positive quantity."""
    if "event" not in frame:
        return
    events = set(frame.values["event"]) - {""}
    returning = _matching(_RETURNING, events)
    others = events - returning - _matching(_BUYING, events)
    looking = _matching(_LOOKING, others)
    _tell_counted(frame, "event", others - looking)
    quantities = frame.values["quantity"] = frame.column("quantity")
    for index, event in frame.tuples("event"):
        if event in looking:
            frame.skip(index, "event", "This is no purchase. To count it as one, read no column as the event.")
        elif event in returning:
            quantities[index] = -abs(quantities[index] or 1.0)


def apply_refunds(frame: Frame) -> None:
    """What was refunded or never sent comes off the line. One that nets nothing stays, to correct a stored one."""
    if not (names := [name for name in ("refunded", "not_sent") if name in frame and "quantity" in frame]):
        return
    if column_key(frame.mapping["quantity"]).startswith("net"):
        return
    frame.values["ordered"], quantities, count = list(frame.values["quantity"]), frame.values["quantity"], 0
    for index, quantity, *taken_back in frame.tuples("quantity", *names):
        if quantity and quantity > 0 and any(taken_back):
            quantities[index], count = max(quantity - sum(abs(each or 0) for each in taken_back), 0.0), count + 1
    if count:
        frame.warn(f"Lines count without what was refunded or cancelled: {count:,}.")


def _matching(pattern: re.Pattern[str], cells: Collection[str]) -> set[str]:
    return {cell for cell in cells if pattern.search(column_key(cell))}


def _tell_counted(frame: Frame, name: str, unknown: Collection[str]) -> None:
    if unknown:
        frame.warn(f"Lines count as purchases whose {frame.mapping[name]} is: {', '.join(sorted(unknown)[:12])}.")
