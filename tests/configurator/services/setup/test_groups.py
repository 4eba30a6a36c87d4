import pytest

from configurator.models import Friendship, Shopper
from configurator.services import snapshots
from configurator.services.errors import Refused
from configurator.services.setup import friendships, groups, layouts, shoppers
from tests import shops
from tests.edits import planned, watching

REGULARS = {("Regulars", "Main floor")}


def strangers(store, count):
    return Shopper.objects.bulk_create(Shopper(store=store, code=f"new{n}") for n in range(count))


def ties(group):
    return set(group.friendships().values_list("shopper__code", "friend__code"))


def test_with_no_friend_list_members_count_as_friends_as_they_come_and_go(store, owner):
    first, second, third = strangers(store, 3)
    group = groups.create(store, owner, "Picked", members=[first, second])
    assert ties(group) == {("new0", "new1"), ("new1", "new0")}
    groups.add_members(group, owner, [third])
    groups.remove_members(group, owner, [first])
    assert ties(group) == {("new1", "new2"), ("new2", "new1")}
    assert not first.friendships.exists()


def test_a_tie_that_the_manager_cut_stays_cut_when_someone_joins(store, owner):
    *members, newcomer = strangers(store, 3)
    group = groups.create(store, owner, "Picked", members=members)
    friendships.delete(group.friendships().get(shopper=members[0]), owner)
    groups.add_members(group, owner, [newcomer])
    assert len(ties(group)) == 5
    assert ("new0", "new1") not in ties(group)


def company_of(shopper, group):
    layout = group.store.layouts.first() or layouts.create_starter(group.store, None)
    rows = snapshots.capture(group, layout).tables.friendships
    return sum(row.strength for row in rows if row.shopper == shopper.code)


def test_friends_who_are_not_in_the_group_do_not_weaken_those_who_are(store, owner):
    popular, *others = strangers(store, 50)
    Friendship.objects.bulk_create(Friendship(shopper=popular, friend=other, learned_strength=0.4) for other in others)

    assert company_of(popular, groups.create(store, owner, "Trio", members=[popular, *others[:2]])) == 0.8


def test_company_does_not_grow_with_the_size_of_the_group(store, owner):
    people = strangers(store, 60)

    def company(size):
        group = groups.create(store, owner, str(size), members=people[:size])
        return company_of(people[0], group)

    assert 0.99 < company(60) <= 1
    assert 0.99 < company(20) <= 1


def test_with_a_friend_list_a_new_group_uses_it(store, owner, group):
    trio = groups.create(store, owner, "Trio", members=store.shoppers.filter(code__in=["s0", "s1", "s2"]))
    assert ties(trio) == {("s0", "s1"), ("s1", "s0"), ("s1", "s2"), ("s2", "s1")}


def test_too_many_to_all_be_friends_stores_nothing(store, owner):
    with pytest.raises(Refused, match="all count as friends"):
        groups.create(store, owner, "Crowd", members=strangers(store, friendships.MOST_ALL_FRIENDS + 1))
    assert not store.groups.exists()


@pytest.mark.parametrize(
    "edit",
    [
        lambda group, user: groups.update(group, user, settings={"max_views": 2}),
        lambda group, user: groups.update(group, user, all_friends=True),
        lambda group, user: groups.add_members(group, user, strangers(group.store, 2)),
        lambda group, user: groups.remove_members(group, user, [group.shoppers.first()]),
        lambda group, user: friendships.create(*list(group.shoppers.all())[::2], user, group=group, mutual=True),
        lambda group, user: friendships.update(group.friendships().first(), user, strength=0.9),
        lambda group, user: friendships.delete(group.friendships().first(), user),
    ],
)
def test_each_edit_outdates_that_group_alone_and_is_logged(store, owner, group, edit):
    others = shops.stock(store, "Others")
    groups.add_members(others, owner, [group.shoppers.first()])  # one end of a tie is not enough
    with watching(store) as seen:
        edit(group, owner)
    assert seen.stale == REGULARS
    assert len(seen.log) == 1


def test_a_new_name_or_usual_layout_outdates_nothing(store, owner, group):
    with watching(store) as seen:
        groups.update(group, owner, name="Loyal", layout=None)
        assert groups.add_members(group, owner, group.shoppers.all()) == 0
    assert seen.stale == set()
    assert seen.log == ["Changed the group Loyal: name from Regulars to Loyal, layout from Main floor to blank"]


def test_settings_are_checked_and_reach_the_plan(owner, group):
    with pytest.raises(Refused) as refusal:
        groups.update(group, owner, settings={"max_views": 0})
    assert refusal.value.field == "settings.max_views"
    assert groups.update(group, owner, settings={"max_views": 2, "social_weight": None}).settings == {"max_views": 2}
    assert snapshots.capture(group, group.layout).tables.settings.max_views == 2


def test_nothing_of_another_store_gets_in(store, other_store, owner, group):
    rival = shops.stock(other_store)
    for attempt in (
        lambda: groups.add_members(group, owner, rival.shoppers.all()),
        lambda: groups.update(group, owner, layout=rival.layout),
        lambda: groups.update(group, owner, catalog=rival.catalog),
        lambda: friendships.create(group.shoppers.first(), rival.shoppers.first(), owner),
    ):
        with pytest.raises(Refused, match="not in this store"):
            attempt()


def test_odd_ties_are_refused(store, owner, group):
    first, second, third, _ = group.shoppers.all()
    for friend, strength, reason in [(first, None, "own friend"), (second, None, "already"), (third, 2, "Strength")]:
        with pytest.raises(Refused, match=reason):
            friendships.create(first, friend, owner, strength=strength)


def test_a_shopper_keeps_their_code_once_a_plan_knows_it(owner, group):
    shopper = shoppers.update(group.shoppers.first(), owner, code="first")
    planned(group)
    with pytest.raises(Refused, match="no longer be changed"):
        shoppers.update(shopper, owner, code="other")
    assert shoppers.update(shopper, owner, name="Shopper one").code == "first"
