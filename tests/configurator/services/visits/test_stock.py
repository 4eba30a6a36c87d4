import pytest
from django.urls import reverse

from configurator.models import Visit
from configurator.services import revisions, visits
from configurator.services.errors import Refused
from configurator.services.housekeeping import sweep
from configurator.services.planning import publishing
from configurator.services.setup import groups, layouts, products
from configurator.services.visits import storage
from tests.api import Api
from tests.shops import planned
from tests.uploads import imported


@pytest.fixture
def visit(worker, group):
    return visits.start(publishing.publish(planned(group, method="personal"), None), None)


def shown(visit):
    state = storage.load(visit.pk)[1]
    return {state.tables.catalog.codes[product] for product in state.plan.flat}


def edited(product):
    products.update(product, None, stock=0)


def deleted(product):
    products.delete(product, None)


def in_a_file(product):
    imported(product.catalog.store, f"product,stock\n{product.code},0\n")


def by_a_process_that_died(product):
    type(product).objects.filter(pk=product.pk).update(stock=0)
    type(product.catalog).objects.update(revision=revisions._NEXT)
    sweep()


@pytest.mark.parametrize("withdraw", [edited, deleted, in_a_file, by_a_process_that_died])
def test_a_product_that_runs_out_in_the_catalog_leaves_live_shelves(visit, group, withdraw):
    code = min(shown(visit))
    withdraw(group.catalog.products.get(code=code))
    assert code not in shown(visit)


def test_another_change_to_the_catalog_leaves_a_visit_alone(visit, group):
    products.update(group.catalog.products.first(), None, price=99)
    assert Visit.objects.values_list("version", "stock_revision").get() == (visit.version, 1)


@pytest.mark.parametrize("kind", ["group", "layout"])
def test_what_a_live_visit_uses_cannot_be_deleted_and_its_history_outlasts_it(visit, group, owner, signed_in, kind):
    delete, place = (groups.delete, group) if kind == "group" else (layouts.delete, group.layout)
    with pytest.raises(Refused, match=f"in use by visit {visit.pk} of Regulars"):
        delete(place, None)

    visits.end(visit, None)
    delete(place, None)

    (entry,) = Api(owner, group.store).get("publications/")["results"]
    assert (entry[kind], entry["current"], entry["group_name"], entry["layout_name"]) == (
        None, False, "Regulars", "Main floor",
    )  # fmt: skip
    assert f"{kind.title()} deleted" in signed_in.get(reverse("publications", args=[group.store_id])).text
