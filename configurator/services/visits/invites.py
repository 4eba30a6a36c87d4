"""Links that let shoppers into a visit with no account. Only the hash of a link's secret is stored."""

import hashlib
import secrets
from datetime import datetime, timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from configurator.models import Invite, Shopper, Visit
from configurator.services import activity, limits
from configurator.services.errors import Refused
from configurator.services.visits import events, storage
from configurator.services.visits.transitions import Event, Kind
from configurator.wording import counted

USUAL_LIFE = timedelta(days=1)
LONGEST_LIFE = timedelta(days=7)
LONGEST_GUEST_NAME = 40
# Only what each request needs: a shopper sends five a second, and every column costs time.
_WITH_VISIT = Invite.objects.select_related("visit__store").order_by().only(
    "digest", "shopper", "is_guest", "expires_at", "revoked_at",
    "visit__created_at", "visit__ended_at", "visit__version", "visit__store__party_links",
)  # fmt: skip


class LinkRefused(Refused):
    """The link opens nothing. The message is for a shopper."""


@transaction.atomic
def issue(
    visit: Visit, user: User | None, *, shopper: str = "", party: bool = False, expires_at: datetime | None = None
) -> tuple[Invite, str]:
    """One shopper's link, or a party link, and its secret, which cannot be had again."""
    visit, state = storage.lock(visit.pk)
    now = timezone.now()
    if party == bool(shopper):
        raise Refused("Name a shopper, or ask for a party link.", "shopper")
    if visit.simulated or not visit.is_live:
        raise Refused("Nobody can enter a simulated visit." if visit.is_live else "This visit has ended.")
    if party and not visit.store.party_links:
        raise Refused("Party links are off in this store. Turn them on in its settings.", "party")
    if expires_at and not now < expires_at <= now + LONGEST_LIFE:
        raise Refused(f"The expiry must lie within the next {LONGEST_LIFE.days} days.", "expires_at")
    if shopper and shopper not in state.tables.shopper_positions:
        if not Shopper.objects.filter(store=visit.store_id, code=shopper).exists():
            raise Refused(f"Neither this visit nor the store has a shopper “{shopper}”.", "shopper")
        storage.mention(visit, [shopper])
    limits.require_within(visit.invites.count() + 1, limits.MOST_LINKS_TO_A_VISIT, "links to a visit")
    activity.record(visit.store, user, f"Made a {'party link' if party else 'link for a shopper'} to {visit}")
    return _create(visit, shopper=shopper, expires_at=expires_at or now + USUAL_LIFE)


@transaction.atomic
def revoke(visit: Visit, user: User | None, *, shopper: str = "", party: bool = False) -> int:
    """A shopper's links, the party links with those of the guests who came by them, or else all. Gives how many."""
    visit, _ = storage.lock(visit.pk)  # a guest may be coming in
    chosen = Q(shopper=shopper) if shopper else Q()
    if party:
        chosen |= Q(shopper="") | Q(is_guest=True)
    if revoked := in_force(visit).filter(chosen).update(revoked_at=timezone.now()):
        activity.record(visit.store, user, f"Revoked {counted(revoked, 'link')} to {visit}")
    return revoked


def in_force(visit: Visit) -> QuerySet[Invite]:
    return visit.invites.filter(revoked_at=None, expires_at__gt=timezone.now())


def verify(secret: str) -> Invite:
    """With its visit and store, in one query: every request of a shopper starts here."""
    invite = next(iter(_WITH_VISIT.filter(digest=_digest(secret))), None)
    if invite is None:
        raise LinkRefused("We do not know this link. Check that it was copied whole, or ask for a new one.")
    if invite.revoked_at or ((invite.is_party or invite.is_guest) and not invite.visit.store.party_links):
        raise LinkRefused("This link is no longer in use. Ask whoever sent it for a new one.")
    if not invite.visit.is_live:
        raise LinkRefused("This visit has ended. Thank you for coming.")
    if invite.expires_at <= timezone.now():
        raise LinkRefused("This link has expired. Ask whoever sent it for a new one.")
    return invite


@transaction.atomic
def admit_guest(party: Invite, typed_name: str) -> tuple[Invite, str]:
    """They join as a friend of the others, and get a link of their own, which lasts as long as the party's."""
    name = " ".join("".join(c if c.isprintable() else " " for c in typed_name).split())
    if not 0 < len(name) <= LONGEST_GUEST_NAME or "@" in name:
        raise Refused(f"Type a name of up to {LONGEST_GUEST_NAME} characters, not an email address.", "name")
    visit, state = storage.lock(party.visit_id)
    if not in_force(visit).filter(pk=party.pk).exists():
        raise LinkRefused("This link is no longer in use. Ask whoever sent it for a new one.")
    if in_force(visit).filter(is_guest=True).count() >= visit.store.max_guests:
        raise Refused("This party is full. Ask whoever sent the link to make room.")
    code = f"guest-{secrets.token_hex(6)}"
    positions = state.tables.shopper_positions
    inside_first = sorted(positions, key=lambda other: state.visitors[positions[other]].presence != "inside")
    join(visit, code, name=name, friends=tuple(inside_first[: limits.MOST_ASSUMED_FRIENDS]))
    return _create(visit, shopper=code, is_guest=True, expires_at=party.expires_at, entered_at=timezone.now())


def join(visit: Visit, shopper: str, name: str = "", friends: tuple[str, ...] = ()) -> None:
    try:
        events.report(visit, Event(secrets.token_hex(), Kind.JOINED, shopper, name=name, friends=friends))
    except Refused as refusal:  # its reason names rules and other shoppers
        raise Refused("The store has no room just now. Please try again in a little while.") from refusal


def _create(visit: Visit, **fields: object) -> tuple[Invite, str]:
    secret = secrets.token_hex(16)  # hex, since chat apps cut a link short at a last dash or underscore
    return Invite.objects.create(visit=visit, digest=_digest(secret), **fields), secret


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
