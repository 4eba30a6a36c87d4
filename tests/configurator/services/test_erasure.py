import io
import zipfile

import pytest
from django.apps import apps
from django.db.models import BinaryField

from configurator.models import GroupSocialUtility, Rule, Run, SocialUtility, Status
from configurator.services import activity, erasure, housekeeping, snapshots
from configurator.services.planning import runs
from configurator.services.reports.figures import figures
from tests.shops import planned, stock


@pytest.fixture
def leaver(group):
    leaver, friend = group.shoppers.all()[1:3]
    leaver.code, leaver.name = "customer-4711", "Forget Me"
    leaver.save()
    product = group.catalog.products.first()
    SocialUtility.objects.create(shopper=friend, friend=leaver, product=product, utility=0.4)
    GroupSocialUtility.objects.create(shopper=friend, product=product, utility=0.4).friends.add(leaver)
    Rule.objects.create(catalog=group.catalog, kind="hide", product=product, shopper=leaver)
    activity.record(group.store, None, f"Renamed {leaver}", naming=[leaver])
    return leaver


def everything_stored():
    """The whole database as text, with the snapshots unpacked."""
    texts = []
    for model in apps.get_app_config("configurator").get_models():
        packed = [field.name for field in model._meta.fields if isinstance(field, BinaryField)]
        for row in model.objects.values():
            for blob in (io.BytesIO(row.pop(name) or b"") for name in packed):
                if zipfile.is_zipfile(blob):
                    archive = zipfile.ZipFile(blob)
                    texts += [repr(archive.read(member)) for member in archive.namelist()]
            texts.append(repr(row))
    return "\n".join(texts)


def test_nothing_stored_names_an_erased_shopper(group, leaver):
    planned(group, publish=True)
    Rule.objects.create(catalog=group.catalog, kind="only", category="none", shopper=leaver)
    assert "Forget Me" in planned(group).message

    erasure.erase(leaver, None)

    assert "customer-4711" not in everything_stored()
    assert "Forget Me" not in everything_stored()
    assert not GroupSocialUtility.objects.exists()


def test_the_others_keep_their_plan_and_their_tastes(group, leaver):
    run = planned(group)
    shelves = [row for row in snapshots.plan_rows(run) if row.shopper != leaver.code]
    liked = snapshots.tables_of(run).preferences.toarray()[[0, 2, 3]]

    erasure.erase(leaver, None)

    run = Run.objects.with_freshness().get()
    assert list(snapshots.plan_rows(run)) == shelves
    assert (snapshots.tables_of(run).problem.preferences.toarray() == liked).all()
    assert run.out_of_date
    assert erasure.ERASED_NOTICE in figures(run).notices


def test_a_run_under_way_starts_afresh_without_them(worker, group, leaver):
    run = runs.start(group, group.layout, None, runs.RunOptions(effort="quick"))
    Run.objects.update(status=Status.RUNNING, attempts=1)
    worker.drain()

    erasure.erase(leaver, None)
    housekeeping.sweep()
    worker.drain()

    assert {row.shopper for row in snapshots.plan_rows(run)} == {"s0", "s2", "s3"}


def test_a_plan_for_them_alone_goes_with_them(store):
    group = stock(store, shoppers=1)
    planned(group, publish=True)
    erasure.erase(group.shoppers.get(), None)
    assert not Run.objects.exists()
