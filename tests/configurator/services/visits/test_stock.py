import pytest
from django.urls import reverse

from configurator.models import Visit
from configurator.services import revisions, visits
from configurator.services.housekeeping import sweep
from configurator.services.planning import publishing
from configurator.services.setup import products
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
def test_only_the_api_deletes_what_a_live_visit_uses_and_nothing_is_lost(visit, group, owner, signed_in, kind):
    api, key = Api(owner, group.store), group.pk if kind == "group" else group.layout_id
    refused = signed_in.post(reverse(f"{kind}-delete", args=[group.store_id, key]), follow=True)
    assert f"in use by visit {visit.pk} of Regulars" in refused.text

    api.ask("delete", f"{kind}s/{key}/", 204)

    api.post(f"visits/{visit.pk}/events/", 200, id="1", kind="joined", shopper="guest")
    assert len(api.get(f"visits/{visit.pk}/shelf/?shopper=guest")["stops"]) == 3
    assert signed_in.get(reverse("visit", args=[group.store_id, visit.pk])).status_code == 200
    (entry,) = api.get("publications/")["results"]
    assert (entry[kind], entry["current"], entry["group_name"], entry["layout_name"]) == (
        None, False, "Regulars", "Main floor",
    )  # fmt: skip
    assert f"{kind.title()} deleted" in signed_in.get(reverse("publications", args=[group.store_id])).text
