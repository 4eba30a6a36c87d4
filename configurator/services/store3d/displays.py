"""What stands at each slot for one shopper. It holds only what a shop would print on a shelf, and who else sees it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from configurator.models import CatalogSnapshot
from configurator.services.reports.plans import Item, OpenPlan
from configurator.services.reports.shelves import signs_of
from configurator.services.setup import pictures
from configurator.tables.cells.text import is_link
from configurator.tables.problems.tables import ProblemTables
from configurator.tables.rows import SlotRow
from solvers import EMPTY, Plan

_MOST_NAMED = 12


@dataclass(frozen=True)
class View:
    code: str
    name: str
    brand: str = ""
    category: str = ""  # the narrowest
    price: float | None = None
    sale_price: float | None = None
    image: str = ""
    picture: str = ""  # the key of an upload, which comes before the image
    url: str = ""
    shared_with: Sequence[str] = ()
    more_sharing: int = 0


@dataclass(frozen=True)
class Display:
    slot: str
    sign: str
    views: list[View]  # the primary view first; none where the shopper has nothing


def displays_of(
    tables: ProblemTables, plan: Plan, shopper: int, names: Mapping[int, str], product_ids: bytes
) -> list[Display]:
    """In walking order. Only the shoppers in `names` are said to share a product."""
    signs, keys = signs_of(tables, plan, shopper), np.frombuffer(product_ids, dtype="<i8")
    uploads = pictures.keys_of(keys[plan[shopper][plan[shopper] != EMPTY]].tolist())

    def view(slot: int, product: int) -> View:
        item, viewers = Item.of(tables.catalog.rows[product]), np.nonzero(plan[:, slot] == product)[0].tolist()
        sharing = [names[viewer] for viewer in viewers if viewer != shopper and viewer in names]
        return View(
            code=item.code,
            name=item.name,
            brand=item.brand,
            category=item.category.rpartition(" > ")[2],
            price=item.price,
            sale_price=item.sale_price,
            image=item.image,
            picture=uploads.get(int(keys[product]), ""),
            url=item.url if is_link(item.url) else "",
            shared_with=sharing[:_MOST_NAMED],
            more_sharing=len(sharing[_MOST_NAMED:]),
        )

    return [
        Display(row.slot, signs.get(row.section, ""), [view(slot, product) for product in shown if product != EMPTY])
        for slot, (row, shown) in enumerate(zip(tables.slots, plan[shopper].tolist(), strict=True))
    ]


def in_plan(opened: OpenPlan, shopper: str) -> list[Display]:
    product_ids = CatalogSnapshot.objects.values_list("product_ids", flat=True).get(inputs=opened.run.pk)
    names = {position: person.label for position, person in enumerate(opened.people)}
    return displays_of(opened.tables, opened.plan, opened.shopper_position(shopper), names, bytes(product_ids))


def placeholders(slots: Sequence[SlotRow]) -> list[Display]:
    """For a layout without a plan: each slot shows its own code."""
    return [
        Display(row.slot, row.section and f"Section {row.section}", [View(row.slot, row.slot, category=row.section)])
        for row in slots
    ]
