import pytest

from configurator.models import Friendship
from configurator.services import bulk
from configurator.services.data import learning, problems, suggestions
from configurator.services.errors import Refused
from configurator.services.setup import groups, layouts, rules, stored_preferences
from configurator.tables.rows import SlotRow
from tests.plans import trio
from tests.uploads import imported, tribal_orders, two_tribes
from tests.visits import shopped


@pytest.fixture
def catalog(store, worker):
    imported(store, tribal_orders())
    return store.catalogs.get()


def learn(catalog, worker, **choices):
    job = learning.start(catalog, None, **choices)
    worker.drain()
    job.refresh_from_db()
    return job


def group_of(catalog, *codes, slots=3):
    store = catalog.store
    layout = layouts.create(store, None, "Floor", [SlotRow(f"a{number}") for number in range(slots)])
    return groups.create(store, None, "Pair", members=store.shoppers.filter(code__in=codes), layout=layout)


def preferences(tables, shopper):
    return dict(zip(tables.catalog.codes, tables.preferences.toarray()[tables.shopper_positions[shopper]], strict=True))


def test_learning_reports_accuracy_beside_the_most_popular(catalog, worker):
    report = learn(catalog, worker).report

    assert (report["shoppers"], report["products"]) == (60, 40)
    assert report["accuracy"]["learned"] > 1.5 * report["accuracy"]["most_popular"]


def test_the_users_values_are_never_overwritten(store, catalog, worker):
    imported(store, "shopper,product,preference\ns0,p1,0.99\ns0,p2,0\n")
    imported(store, "shopper,friend,strength\ns0,s2,0.9\ns2,s0,\ns1,s0,\n")
    group = group_of(catalog, "s0", "s1", "s2")

    learn(catalog, worker)

    tables = problems.export(group)
    strengths = {row[:2]: row.strength for row in tables.friendships}
    assert (preferences(tables, "s0")["p1"], preferences(tables, "s0")["p2"]) == (0.99, 0)
    assert strengths["s0", "s2"] == 0.9
    assert 0 < strengths["s1", "s0"] < strengths["s2", "s0"] < 1


def test_a_shopper_with_no_history_is_marked(store, catalog, worker):
    imported(store, "shopper,name\nnew,Newcomer\n")

    assert learn(catalog, worker).report["without_history"] == 1
    assert [row.shopper.code for row in catalog.preferences.filter(from_popularity=True).exclude(learned=b"")] == [
        "new"
    ]


def test_plans_go_out_of_date_only_if_something_was_learned(catalog, worker):
    group, revisions = group_of(catalog, "s0", "s1"), []
    for _ in range(3):
        group.refresh_from_db()
        revisions.append(group.revision)
        learn(catalog, worker)

    assert revisions[0] < revisions[1] == revisions[2]


def test_bought_products_are_kept_off_the_shelf_if_the_manager_says_so(catalog, worker):
    group = group_of(catalog, "s0", "s2")
    pinned, *bought = (f"p{product}" for shopper, product in two_tribes() if shopper == 0)
    rules.create(catalog, None, kind="pin", product=catalog.products.get(code=pinned), slot=group.layout.slots.first())

    def hidden():
        return {rule.product for rule in problems.export(group).rules if (rule.rule, rule.shopper) == ("hide", "s0")}

    learn(catalog, worker, show_bought=False)
    assert hidden() == set(bought)
    learn(catalog, worker, show_bought=True)
    assert hidden() == set()


def test_what_was_bought_and_kept_in_a_visit_is_hidden_too(catalog, worker):
    group = group_of(catalog, "s0", "s2")
    kept, returned = [f"p{product}" for product in range(40) if (0, product) not in two_tribes()][:2]
    events = [("bought", "s0", kept), ("bought", "s0", returned), ("bought", "s0", returned, -1)]
    shopped(group, *events, walks=None)

    learn(catalog, worker, show_bought=False)

    hidden = {rule.product for rule in problems.export(group).rules if rule.shopper == "s0"}
    assert (kept in hidden, returned in hidden) == (True, False)


def test_bought_products_stay_where_too_few_others_would_be_left(catalog, worker):
    group = group_of(catalog, "s0", slots=35)

    learn(catalog, worker, show_bought=False)

    assert problems.export(group).rules == ()


def test_a_later_import_calls_for_learning_again(store, catalog, worker):
    job = learn(catalog, worker)
    imported(store, tribal_orders())
    assert not learning.is_behind(job)

    imported(store, "customer,sku\ns0,p1\n")

    assert learning.is_behind(job)


def test_a_cancelled_learning_stores_nothing(catalog, worker):
    job = learning.start(catalog, None)
    assert learning.start(catalog, None) == job

    learning.cancel(job)
    worker.drain()

    assert not catalog.preferences.exists()


def test_learning_needs_a_history(group):
    with pytest.raises(Refused, match="Import orders"):
        learning.start(group.catalog, None)


def test_a_history_of_returns_alone_fails_with_the_reason(store, worker):
    imported(store, "order,customer,sku,quantity\n1,ann,JUG,-1\n")

    job = learn(store.catalogs.get(), worker)

    assert (job.status, "nothing to learn" in job.message) == ("failed", True)


def test_a_suggested_circle_becomes_one_group_ready_to_plan(store, catalog):
    imported(store, "shopper,friend\ns0,s1\ns1,s2\ns2,s0\ns3,s4\n")
    triangle, pair = suggestions.suggest(catalog)
    members = [shopper.pk for shopper in triangle.shoppers]

    made = [suggestions.accept(catalog, None, [members]) for _ in range(2)]

    assert made[0] == made[1] == list(store.groups.all())
    assert len(problems.export(made[0][0]).friendships) == Friendship.objects.count() - 1
    assert suggestions.suggest(catalog) == [pair]


@pytest.mark.parametrize("cancelled", [False, True])
def test_tastes_are_saved_in_turns_and_come_into_force_together(store, catalog, worker, monkeypatch, cancelled):
    def tastes():
        return [stored_preferences.in_force(row).tobytes() for row in catalog.preferences.order_by("shopper")]

    def pause():
        seen.append(tastes())
        if cancelled:
            catalog.learnings.filter(status="running").update(halt="cancel")

    learn(catalog, worker)
    before, seen = tastes(), []
    imported(store, "customer,sku\n" + "".join(f"s{n},p{n % 7}\n" for n in range(60)))
    monkeypatch.setattr(stored_preferences, "SHOPPERS_IN_A_TURN", 20)
    monkeypatch.setattr(bulk, "_let_others_write", pause)

    learn(catalog, worker)
    after = tastes()
    stored_preferences.settle()

    assert (after == before) == cancelled
    assert seen[0] == before
    assert all(each in (before, after) for each in seen)
    assert (tastes(), catalog.preferences.exclude(next_learning=None).count()) == (after, 0)


def test_with_no_friend_list_shoppers_are_grouped_by_taste(catalog, worker):
    learn(catalog, worker)

    found = suggestions.suggest(catalog, size=6)
    (group,) = suggestions.accept(catalog, None, [[shopper.pk for shopper in found[0].shoppers]])

    tribes = [{int(shopper.code[1:]) % 2 for shopper in circle.shoppers} for circle in found]
    assert [len(each) for each in tribes[:8]] == [1] * 8
    assert (len(found[0].shared_tastes), group.friendships().count()) == (3, 30)
    assert not {*found[0].shoppers} & {
        shopper for circle in suggestions.suggest(catalog) for shopper in circle.shoppers
    }


def test_a_newcomer_starts_from_their_friends_and_is_still_marked_as_new(store, catalog, worker):
    imported(store, "shopper\nnew\n")
    imported(store, "shopper,friend\ns1,new\nnew,s3\n")

    report = learn(catalog, worker).report

    liked = preferences(problems.export(group_of(catalog, "new")), "new")
    assert all(int(code[1:]) % 2 for code in sorted(liked, key=liked.get)[-5:])
    assert report["without_history"] == 1


def test_the_check_looks_forward_where_orders_have_dates(store, worker):
    lines = [f"s{shopper},p{product},2026-0{1 + n % 8}-01" for n, (shopper, product) in enumerate(two_tribes())]
    imported(store, "\n".join(["shopper,product,date", *lines]))

    accuracy = learn(store.catalogs.get(), worker).report["accuracy"]

    assert accuracy["days_ahead"] == 32  # July and August hold the last fifth
    assert accuracy["learned"] > 1.5 * accuracy["most_popular"]


def test_what_was_bought_in_a_visit_is_history(store, worker):
    campers = trio(store)
    shopped(campers, ("bought", "ann", "tent"))

    first = learn(campers.catalog, worker)

    assert (first.report["shoppers"], first.report["products"]) == (1, 1)
    assert not learning.is_behind(first)
    shopped(campers, ("bought", "ann", "lamp"))
    assert learning.is_behind(first)
