"""Who works in a store, and in which role."""

from django.contrib.auth.models import User
from django.db import transaction

from configurator.models import Membership, Role, Store
from configurator.services import activity
from configurator.services.account import accounts
from configurator.services.errors import Refused


@transaction.atomic
def add(
    store: Store, user: User | None, username: str, role: str, *, new_account: bool = False
) -> tuple[Membership, str | None]:
    """The membership and, for a new account, its first password."""
    member, password = accounts.create(username) if new_account else (accounts.named(username), None)
    membership, added = store.memberships.get_or_create(user=member, defaults={"role": Role(role)})
    if not added:
        raise Refused(f"{member} is already on the team.", "username")
    activity.record(store, user, f"Added {member} as {role}")
    return membership, password


@transaction.atomic
def change_role(membership: Membership, user: User | None, role: str) -> Membership:
    if role != Role.OWNER:
        _require_another_owner(membership)
    if role != membership.role:
        activity.record(membership.store, user, f"Changed {membership.user} from {membership.role} to {role}")
        membership.role = Role(role)
        membership.save(update_fields=["role"])
    return membership


@transaction.atomic
def remove(membership: Membership, user: User | None) -> None:
    _require_another_owner(membership)
    activity.record(membership.store, user, f"Removed {membership.user} from the team")
    membership.delete()


def _require_another_owner(membership: Membership) -> None:
    owners = membership.store.memberships.select_for_update().filter(role=Role.OWNER)
    if all(owner == membership for owner in owners):
        raise Refused("A store needs an owner. Make someone else an owner first.", "role")
