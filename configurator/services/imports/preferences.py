"""The preferences that the user gives, by shopper and product."""

from collections import defaultdict

from configurator.chunking import chunks
from configurator.services.imports.draft import Draft
from configurator.services.imports.incoming import Change, Incoming
from configurator.services.setup import stored_preferences
from configurator.tables.rows import PreferenceRow


def compare(incoming: Incoming) -> Change:
    """Shoppers whom the store does not know yet are added. A product that it does not know is skipped."""
    products, change = incoming.product_keys(), Change()
    by_shopper: dict[str, list[PreferenceRow]] = defaultdict(list)
    for number, row in incoming.numbered():
        if row.product in products:
            by_shopper[row.shopper].append(row)
        else:
            change.skipped.add(incoming.fault(number, "product", row.product, "The catalog has no such product."))
    fresh, before = {}, {}
    for codes in chunks(by_shopper, 500):
        stored = _given(incoming, codes)
        for code in codes:
            values = dict(stored[code].tolist()) if code in stored else {}
            rows = [row for row in by_shopper[code] if change.count(_old(row, values.get(products[row.product])), row)]
            if rows:
                before[code] = stored[code].tobytes() if code in stored else b""
                fresh[code] = stored_preferences.records(
                    [products[row.product] for row in rows], [row.preference for row in rows]
                )
    unknown = incoming.unknown_shoppers(fresh)
    change.new_shoppers = len(unknown)

    def prepare(draft: Draft) -> None:
        keys = incoming.add_shoppers(unknown, draft)
        given = {keys[code]: stored_preferences.merged(records, before[code]) for code, records in fresh.items()}
        draft.then(stored_preferences.prepared_give(incoming.catalog_in(draft), given))
        draft.by_shopper = [(code, (before[code], records.tobytes())) for code, records in fresh.items()]

    change.prepare = prepare
    return change


def _given(incoming: Incoming, codes: list[str]) -> dict[str, stored_preferences.Records]:
    assert incoming.catalog is not None
    rows = incoming.catalog.preferences.filter(shopper__store=incoming.store, shopper__code__in=codes)
    return {row.shopper.code: stored_preferences.given(row) for row in rows.select_related("shopper").defer("learned")}


def _old(row: PreferenceRow, preference: float | None) -> PreferenceRow | None:
    return None if preference is None else row._replace(preference=preference)
