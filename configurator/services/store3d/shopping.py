"""What a link lets a shopper do. Whatever is returned here goes to the public."""

import secrets
import time
from contextlib import suppress
from dataclasses import asdict
from datetime import timedelta
from typing import Any, NamedTuple

from django.http import Http404
from django.utils import timezone
from django.utils.crypto import salted_hmac

from configurator.models import Invite, Shopper
from configurator.services import visits
from configurator.services.errors import Refused, Throttled
from configurator.services.setup import pictures
from configurator.services.store3d import presence, watching
from configurator.services.store3d.floor import floor_of
from configurator.services.visits import invites
from configurator.services.visits.transitions import Kind

GONE_AFTER = timedelta(seconds=90)  # of silence


class Rate(NamedTuple):
    what: str
    most: int
    seconds: int

    def spend(self, who: str) -> None:
        if presence.count(f"{self.what}:{who}", self.seconds) > self.most:
            raise Throttled(self.what, self.seconds - int(time.time() % self.seconds))


REQUESTS = Rate("requests", 150, 10)  # of one link, as are the next two
EVENTS = Rate("steps", 120, 60)
ENTRIES = Rate("tries to come in", 20, 60)
WRONG_LINKS = Rate("wrong links", 30, 60)  # from one address, as is the next
DOWNLOADS = Rate("requests for this picture", 300, 60)


def invite_for(secret: str, address: str) -> Invite:
    try:
        invite = invites.verify(secret)
    except invites.LinkRefused:
        WRONG_LINKS.spend(_hashed(address))
        raise
    REQUESTS.spend(invite.digest)
    return invite


def picture_for(key: str, address: str) -> bytes:
    """A shopper loads hundreds at once, so each picture has a limit of its own."""
    if (jpeg := pictures.jpeg(key)) is None:
        WRONG_LINKS.spend(_hashed(address))
        raise Http404("No such picture.")
    DOWNLOADS.spend(_hashed(f"{address} {key}"))
    return jpeg


def door(invite: Invite) -> dict[str, Any]:
    """What the page shows before the shopper comes in. It changes nothing, so a preview of the link does no harm."""
    store, tables = invite.visit.store, watching.moment_of(invite.visit).opened.state.tables
    if (shopper := tables.shopper_positions.get(invite.shopper)) is not None:
        name = watching.public_name(tables, shopper)
    else:
        name = Shopper.objects.filter(store=store, code=invite.shopper).values_list("name", flat=True).first() or ""
    return {
        "store": store.name,
        "currency": store.currency,
        "party": invite.is_party,
        "name": "" if "@" in name else name,
        "floor": asdict(floor_of(tables.slots)),
    }


def enter(invite: Invite, name: str) -> dict[str, Any]:
    """A party link gives the guest a secret of their own, for all that follows."""
    ENTRIES.spend(invite.digest)
    if invite.is_party:
        return {"secret": invites.admit_guest(invite, name)[1]}
    invites.join(invite.visit, invite.shopper)
    Invite.objects.filter(pk=invite.pk).update(entered_at=timezone.now())
    return {}


def sync(invite: Invite, pose: list[float] | None, call: dict[str, int] | None, held: str) -> dict[str, Any]:
    """Takes the shopper's pose and their call to friends, and gives all that they now see."""
    moment = watching.moment_of(invite.visit)
    state = moment.opened.state
    shopper = state.tables.shopper_positions.get(_shopper(invite))
    if shopper is None or state.visitors[shopper].presence != "inside":
        return {"inside": False}
    if call and call["slot"] >= len(state.tables.slots):
        raise Refused("There is no such shelf.")
    member = watching.avatar_id(moment.room, invite.shopper) if pose else None
    entries = presence.exchange(moment.room, member, {"pose": pose, "call": call} if pose else None)
    return moment.seen_by(invite.shopper, entries, held, is_manager=False) | {
        "inside": True,
        "reached": state.visitors[shopper].reached,
        "suggestion": _suggestion(moment, invite.shopper),
    }


def reach(invite: Invite, slot: str) -> None:
    EVENTS.spend(invite.digest)
    state = watching.moment_of(invite.visit).opened.state
    shopper, step = state.tables.shopper_positions.get(_shopper(invite)), state.tables.slot_positions.get(slot)
    if step is None:
        raise Refused("There is no such shelf.")
    if shopper is not None and state.visitors[shopper].presence == "inside" and step >= state.visitors[shopper].reached:
        _report(invite, Kind.REACHED, slot=slot)


def open_product(invite: Invite, product: str) -> None:
    """Only one of their own, so that a link can neither probe the catalog nor make up interest in it."""
    EVENTS.spend(invite.digest)
    state = watching.moment_of(invite.visit).opened.state
    shopper, chosen = state.tables.shopper_positions.get(_shopper(invite)), state.tables.catalog.positions.get(product)
    if shopper is None or chosen is None or chosen not in state.plan[shopper]:
        raise Refused("That product is not on your shelves.")
    _report(invite, Kind.OPENED, product=product)


def take_suggestion(invite: Invite) -> None:
    """So that it is not offered again, whether the shopper went or not."""
    EVENTS.spend(invite.digest)
    if _shopper(invite) in watching.moment_of(invite.visit).suggestions:
        visits.hand_out(invite.visit, shopper=invite.shopper)


def leave(invite: Invite) -> None:
    EVENTS.spend(invite.digest)
    _show_out(invite)


def show_out_the_silent() -> None:
    """Housekeeping's part. A browser that crashed or lost its network never says that it left."""
    presence.forget_old()
    entered = Invite.objects.filter(entered_at__lt=timezone.now() - GONE_AFTER)
    entered.exclude(visit__ended_at=None).update(entered_at=None)
    for invite in entered.select_related("visit").defer("visit__plan", "visit__state"):
        room = watching.room_of(invite.visit)
        if (entries := presence.of_all_hosts(room)) is None:
            return
        entry = entries.get(watching.avatar_id(room, invite.shopper))
        if entry is None or entry["age"] > GONE_AFTER.total_seconds():
            with suppress(Refused, Http404):  # the visit has just ended
                _show_out(invite)


def _show_out(invite: Invite) -> None:
    moment = watching.moment_of(invite.visit)
    if moment.opened.state.tables.shopper_positions.get(_shopper(invite)) in moment.inside:
        _report(invite, Kind.LEFT)
    Invite.objects.filter(visit=invite.visit_id, shopper=invite.shopper).update(entered_at=None)
    presence.exchange(moment.room, watching.avatar_id(moment.room, invite.shopper))


def _suggestion(moment: watching.Moment, code: str) -> dict[str, str] | None:
    if (found := moment.suggestions.get(code)) is None:
        return None
    return {
        "friend": watching.avatar_id(moment.room, found.friend.code),
        "slot": found.slot,
        "product": found.product.code,
    }


def _report(invite: Invite, kind: str, **fields: Any) -> None:
    visits.report(invite.visit, visits.Event(secrets.token_hex(), kind, invite.shopper, **fields))


def _hashed(address: str) -> str:
    return salted_hmac("address", address, algorithm="sha256").hexdigest()[:16]


def _shopper(invite: Invite) -> str:
    if invite.is_party:
        raise Refused("Type your name and come in first.")
    return invite.shopper
