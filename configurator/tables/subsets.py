"""A problem with a part of it taken out."""

from dataclasses import replace

from configurator.tables.problem import ProblemTables


def without_shopper(tables: ProblemTables, code: str) -> ProblemTables:
    others = [position for position, row in enumerate(tables.shoppers) if row.shopper != code]
    return replace(
        tables,
        shoppers=tuple(tables.shoppers[position] for position in others),
        preferences=tables.preferences[others],
        friendships=tuple(row for row in tables.friendships if code not in (row.shopper, row.friend)),
        social=tuple(row for row in tables.social if code not in (row.shopper, row.friend)),
        group_social=tuple(row for row in tables.group_social if code not in (row.shopper, *row.friends)),
        rules=tuple(row for row in tables.rules if row.shopper != code),
    )
