"""A live visit from the inside, as a shopper or a manager sees it now.

Each viewer asks several times a second, so what follows from a version of the visit is worked out once in a process.
"""

import hashlib
import time
from dataclasses import asdict, dataclass
from datetime import datetime
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from django.utils.crypto import salted_hmac

from configurator.models import CatalogSnapshot, Visit
from configurator.services import visits
from configurator.services.store3d import presence
from configurator.services.store3d.displays import displays_of
from configurator.services.visits import OpenVisit, Suggestion
from configurator.tables.problems.tables import ProblemTables

MOST_AVATARS = 48
AWAY_AFTER_SECONDS = 5


def room_of(visit: Visit) -> str:
    """With its time, since a database that is restored gives ids out again."""
    return f"{visit.pk}@{visit.created_at.timestamp()}"


def avatar_id(room: str, code: str) -> str:
    """Stands for a shopper before the others, and tells nothing of their code."""
    return salted_hmac("avatar", f"{room}:{code}", algorithm="sha256").hexdigest()[:16]


@dataclass(frozen=True, eq=False)
class Viewer:
    """Someone who looks at a shopper's shelves. A manager knows everyone's name, and a shopper only their friends'."""

    tables: ProblemTables
    shopper: int | None  # a manager may watch a visit that nobody has joined
    is_manager: bool

    @cached_property
    def names(self) -> dict[int, str]:
        rows = self.tables.shoppers
        if self.is_manager or self.shopper is None:
            return {position: row.name or row.shopper for position, row in enumerate(rows)}
        code, positions = rows[self.shopper].shopper, self.tables.shopper_positions
        friends = {positions[each] for row in self.tables.friendships if code in row[:2] for each in row[:2]}
        return {friend: public_name(self.tables, friend) or f"Friend {friend + 1}" for friend in friends}


@dataclass(frozen=True, eq=False)
class Moment:
    opened: OpenVisit
    room: str

    @cached_property
    def inside(self) -> list[int]:
        return [shopper for shopper, visitor in enumerate(self.opened.state.visitors) if visitor.presence == "inside"]

    @cached_property
    def suggestions(self) -> dict[str, Suggestion]:
        """Each shopper's best."""
        return {each.shopper.code: each for each in reversed(visits.suggestions(self.opened))}

    def seen_by(self, code: str, entries: presence.Entries, held: str, *, is_manager: bool) -> dict[str, Any]:
        """The displays are left out if the viewer holds them already, as `held` says."""
        state = self.opened.state
        viewer = _viewer(state.tables, state.tables.shopper_positions.get(code), is_manager)
        key, displays = _displays(viewer, self._plan, self.opened.visit.catalog_id, int(time.time() // 60))
        seen = {"avatars": self._avatars(viewer, entries), "key": key}
        return seen if key == held else seen | {"displays": displays}

    @cached_property
    def _plan(self) -> bytes:
        return self.opened.state.plan.tobytes()

    def _avatars(self, viewer: Viewer, entries: presence.Entries) -> list[dict[str, Any]]:
        """Friends first. One who came by another client has no pose, and stands at the slot that they reached."""
        state, avatars = self.opened.state, []
        ids = _avatar_ids(self.room, state.tables)
        for shopper in sorted(self.inside, key=lambda shopper: shopper not in viewer.names):
            entry, slot = entries.get(ids[shopper], {}), state.current_slots.get(shopper)
            if (shopper == viewer.shopper and not viewer.is_manager) or not (entry or slot is not None):
                continue
            is_away = entry.get("age", 0) > AWAY_AFTER_SECONDS
            avatars.append({
                "id": ids[shopper],
                "name": viewer.names.get(shopper, ""),
                "colour": shopper,
                "pose": entry.get("pose"),
                "slot": slot,
                "away": is_away,
                "call": entry.get("call") if shopper in viewer.names and not is_away else None,
            })  # fmt: skip
            if len(avatars) == MOST_AVATARS:
                break
        return avatars


def moment_of(visit: Visit) -> Moment:
    return _moment(visit.pk, visit.created_at, visit.version)


def watch(visit: Visit, shopper: str, held: str, people_held: str) -> dict[str, Any]:
    """For a manager, whom nobody sees. The people are listed only if there are not as many as `people_held` says."""
    visits.nudge(visit)
    moment = moment_of(visit)
    seen = moment.seen_by(shopper, presence.exchange(moment.room), held, is_manager=True)
    people = moment.opened.people
    listed = None if str(len(people)) == people_held else [(person.code, person.label) for person in people]
    return seen | {"live": visit.is_live, "people": listed}


def public_name(tables: ProblemTables, shopper: int) -> str:
    """Blank where a shop's files gave a code or an email address for a name."""
    name = tables.shoppers[shopper].name
    return "" if "@" in name or name in tables.shopper_positions else name


@lru_cache(maxsize=64)
def _moment(visit_id: int, created_at: datetime, version: int) -> Moment:
    opened = visits.open_visit(Visit(pk=visit_id))
    return Moment(opened, room_of(opened.visit))


@lru_cache(maxsize=64)
def _avatar_ids(room: str, tables: ProblemTables) -> list[str]:
    return [avatar_id(room, row.shopper) for row in tables.shoppers]


_viewer = lru_cache(maxsize=256)(Viewer)


@lru_cache(maxsize=256)
def _displays(viewer: Viewer, plan: bytes, catalog_id: int, minute: int) -> tuple[str, list[dict[str, Any]]]:
    """Worked out anew each minute, for the pictures that have been uploaded since."""
    if viewer.shopper is None:
        return "none", []
    tables = viewer.tables
    views = np.frombuffer(plan, dtype=np.int32).reshape(len(tables.shoppers), len(tables.slots), -1)
    product_ids = bytes(CatalogSnapshot.objects.values_list("product_ids", flat=True).get(pk=catalog_id))
    displays = [asdict(each) for each in displays_of(tables, views, viewer.shopper, viewer.names, product_ids)]
    return hashlib.sha256(repr(displays).encode()).hexdigest()[:16], displays
