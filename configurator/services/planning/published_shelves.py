"""Which published plan a shopper's shelf is in, found without opening any plan."""

from dataclasses import dataclass

from django.db.models import F
from django.http import Http404

from configurator.models import RunInputs, Store
from configurator.services.errors import Refused
from configurator.services.planning import publishing


@dataclass(frozen=True)
class Published:
    run_id: int
    version: str  # changes whenever the shelf may have


def find(store: Store, shopper: str, group: int | None = None, layout: int | None = None) -> Published:
    """By the shopper's code. Left open, the layout is the group's usual one, or its only one with a plan."""
    place = {name: key for name, key in (("group", group), ("layout", layout)) if key}
    holding = publishing.current(store).filter(
        run__inputs__shoppers__store=store, run__inputs__shoppers__code=shopper, **place
    )
    found = list(holding.annotate(usual=F("group__layout")))
    if not found:
        raise Http404("No published plan has that shopper.")
    if len(groups := sorted({each.group_id for each in found})) > 1:
        raise Refused(f"This shopper has published plans with the groups {_listed(groups)}. Choose one.", "group")
    found = [each for each in found if each.layout_id == each.usual] or found
    if len(layouts := sorted(each.layout_id for each in found)) > 1:
        raise Refused(f"This shopper has published plans in the layouts {_listed(layouts)}. Choose one.", "layout")
    # A finished plan changes in one way only: erasure takes shoppers out of it, and so off their friends' shelves.
    run_id = found[0].run_id
    return Published(run_id, f"{run_id}-{RunInputs.shoppers.through.objects.filter(runinputs=run_id).count()}")


def _listed(keys: list[int]) -> str:
    return ", ".join(map(str, keys))
