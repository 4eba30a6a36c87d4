import pytest
from django.apps import apps
from django.db import connection
from django.db.models import QuerySet

from configurator.models import Product, ProductPicture, Rule, Shopper
from configurator.services import bulk
from tests.furnished import undone
from tests.plans import trio
from tests.visits import shopped


def test_a_prepared_update_changes_nothing_until_it_is_called_and_then_takes_one_statement(store):
    bulk.insert(Shopper, ["store", "code", "name"], ((store.pk, f"s{n}", "") for n in range(10_001)))
    first, *others = Shopper.objects.values_list("pk", flat=True)

    write = bulk.prepared_update(Shopper, ["name"], ((f"Shopper {key}", key) for key in others))
    assert not Shopper.objects.exclude(name="").exists()
    with undone() as writes:
        write()
    write()

    assert len(writes) == 1 or connection.vendor != "sqlite"
    assert dict(Shopper.objects.values_list("pk", "name")) == {first: ""} | {key: f"Shopper {key}" for key in others}


def test_reserved_keys_are_given_to_no_other_row(store):
    first = bulk.reserved_keys(Shopper, 3)
    between = store.shoppers.create(code="ann").pk
    keys = [*first, between, *bulk.reserved_keys(Shopper, 2)]
    assert keys == sorted(set(keys))
    assert len(keys) == 6


def test_what_was_prepared_and_never_written_is_dropped(store):
    with bulk.staging():
        bulk.prepared_insert(Shopper, ["store", "code", "name"], ((store.pk, f"s{n}", "") for n in range(10_000)))
    assert not Shopper.objects.exists()
    if connection.vendor == "sqlite":
        assert not connection.cursor().execute("SELECT name FROM sqlite_temp_master").fetchall()


@pytest.mark.parametrize("model", [Product, Shopper])
def test_deleting_without_fetching_leaves_what_the_orm_would(store, model):
    group = trio(store)
    shopped(group).visit.delete()
    Rule.objects.create(
        catalog=group.catalog, kind="hide", product=Product.objects.first(), shopper=Shopper.objects.first()
    )
    ProductPicture.objects.create(product=Product.objects.first(), key="k", data=b"")

    def left_by(delete):
        with undone():
            delete(model.objects.all())
            connection.check_constraints()
            return {each: list(each._base_manager.order_by("pk").values()) for each in apps.get_models(True)}

    assert left_by(bulk.delete_all) == left_by(QuerySet.delete)
