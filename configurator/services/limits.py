"""The largest requests that the server takes on. Past them it refuses at once, rather than fail slowly."""

from configurator.services.errors import Refused

MOST_SHOPPERS_IN_A_GROUP = 5_000
MOST_SHOPPERS_IN_A_PARTY = 100  # at its start
MOST_ASSUMED_FRIENDS = 25  # of a guest, or of one who comes with a party
MOST_LINKS_TO_A_VISIT = 20_000
MOST_UNITS_BOUGHT = 10_000  # in one event
MOST_SLOTS_IN_A_LAYOUT = 1_000
MOST_PRODUCTS_IN_A_CATALOG = 500_000
MOST_VIEWS_IN_A_PLAN = 500_000  # shoppers × slots × views
MOST_PUBLISHED_AT_ONCE = 2_000
MOST_RUNS_IN_A_BATCH = 100_000
MOST_JSON_BYTES = 25_000_000
LONGEST_RUN_SECONDS = 1_800


def require_within(count: int, most: int, what: str, field: str | None = None) -> None:
    if count > most:
        raise Refused(f"That makes {count:,} {what}, and the limit is {most:,}.", field)
