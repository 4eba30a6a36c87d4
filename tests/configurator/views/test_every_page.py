"""Every page passes axe, and fits a phone. The pages come from the URL map, so a new one is checked unasked."""

from pathlib import Path

import pytest
from django.urls import reverse

from configurator.models import Product, Run, Shopper, ShoppingGroup, Visit
from configurator.services.visits import invites
from tests.configurator.test_every_route import PAGES_THAT_TAKE_CODES, routes
from tests.furnished import CODES, furnish
from tests.installation import ROOT
from tests.support import require

pytestmark = pytest.mark.browser

AXE = ROOT / "node_modules" / "axe-core" / "axe.min.js"
DESK, PHONE = {"width": 1366, "height": 900}, {"width": 375, "height": 700}
USUAL_RULES_AND_ONE = {"rules": {"label-content-name-mismatch": {"enabled": True}}}
VIOLATIONS = """async (options) =>
    (await axe.run({ exclude: [[".js-plotly-plot svg"]] }, { ...options, resultTypes: ["violations"] })).violations
    .flatMap(({ id, nodes }) => nodes.slice(0, 2).map(({ html }) => `${id}: ${html.slice(0, 160)}`))"""


def addresses(client, ids):
    _, secret = invites.issue(Visit.objects.get(pk=ids["visit"]), None, shopper=CODES["shopper"])
    for route in routes():
        if not route.is_api:
            query = CODES if route.name in PAGES_THAT_TAKE_CODES else {}
            url = reverse(route.name, kwargs={f"{kind}_id": ids[kind] for kind in route.kinds}, query=query)
            response = client.get(url)
            if response.status_code == 200 and response.getvalue().lstrip().startswith(b"<!DOCTYPE"):
                yield f"{url}#{secret}" if route.name == "enter" else url


def faults_of(page, url):
    page.set_viewport_size(DESK)
    page.goto(url)
    page.wait_for_function("() => !document.querySelector('.htmx-request')")
    page.evaluate(AXE.read_text())
    faults = page.evaluate(VIOLATIONS, USUAL_RULES_AND_ONE)
    page.set_viewport_size(PHONE)
    faults += page.evaluate((Path(__file__).parent / "phone.js").read_text())
    return faults + page.evaluate(VIOLATIONS, {"runOnly": ["scrollable-region-focusable"]})


def test_every_page_is_accessible_and_fits_a_phone(page, live_server, signed_in, store, owner):
    require(AXE.exists(), "axe-core is not installed: run npm ci")
    ids = furnish(store, owner, "Neighbourhood")
    Product.objects.update(name="Regency cakestand, three tiers")
    Shopper.objects.update(name="Wilhelmina Featherstone")
    ShoppingGroup.objects.update(name="Wednesday photographers")
    for model in (Run, Visit):
        model.objects.update(group_name="Wednesday photographers")

    found = {url: faults_of(page, live_server.url + url) for url in addresses(signed_in, ids)}

    assert len(found) > 40
    report = "\n".join(f"{url} {' '.join(fault.split())}" for url, faults in found.items() for fault in faults)
    assert not any(found.values()), report
