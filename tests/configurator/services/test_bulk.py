from django.db import connection

from configurator.models import Shopper
from configurator.services import bulk
from tests.furnished import undone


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
