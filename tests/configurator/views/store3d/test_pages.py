import re

from django.test import Client
from django.urls import reverse

from configurator.models import Visit
from configurator.services import visits
from tests.links import POSE, Link


def link_on(response):
    return Link(re.search(r'value="http://testserver/enter/#(\w+)"', response.text)[1])


def test_a_link_is_shown_once_with_its_qr_code_and_can_be_revoked(signed_in, store, live):
    page, revoke = (reverse(name, args=[store.pk, live.visit.pk]) for name in ("visit-invites", "visit-invites-revoke"))

    made = signed_in.post(page, {"code": "ann"})
    ann, party = link_on(made), link_on(signed_in.post(page, {"party": ""}))

    assert ('src="data:image/svg+xml' in made.text, "no-store" in made["Cache-Control"]) == (True, True)
    assert ann.secret not in signed_in.get(page).text
    guest = party.guest("Dee")
    signed_in.post(revoke, {"party": ""})
    assert [link.post("door", {}).status_code for link in (ann, party, guest)] == [200, 403, 403]
    signed_in.post(revoke, {"everything": ""})
    ann.ask("door", 403)


def test_an_unknown_shopper_gets_no_link(signed_in, store, live):
    page = reverse("visit-invites", args=[store.pk, live.visit.pk])

    assert "has a shopper “nobody”" in signed_in.post(page, {"code": "nobody"}, follow=True).text
    assert not live.visit.invites.exists()


def test_a_party_starts_from_its_form(signed_in, store, group):
    page, form = reverse("visit-party", args=[store.pk]), {"layout": group.layout_id, "catalog": group.catalog_id}
    assert "no shopper with the code “s9”" in signed_in.post(page, form | {"shoppers": "s0\ns9"}).text

    started = signed_in.post(page, form | {"shoppers": "s0\r\n s1 \r\n"})

    visit = Visit.objects.get()
    assert started.url == reverse("visit-invites", args=[store.pk, visit.pk])
    assert [(each.shopper.code, each.presence) for each in visits.open_visit(visit).whereabouts] == [
        ("s0", "expected"), ("s1", "expected"),
    ]  # fmt: skip


def test_a_viewer_watches_everyone_by_name_and_is_not_seen(viewer, store, live):
    client, ann = Client(), Link.into(live.visit, "ann")
    client.force_login(viewer)
    ann.sync()
    live.report("reached", "cy", "middle")

    seen = client.get(reverse("visit-inside-now", args=[store.pk, live.visit.pk]), {"shopper": "cy"}).json()

    assert [(each["name"], each["pose"], each["slot"]) for each in seen["avatars"]] == [
        ("Ann", POSE, None),
        ("Cy", None, 1),
    ]
    assert seen["displays"][0]["views"][0]["shared_with"] == ["Ann"]
    assert len(ann.sync()["avatars"]) == 1
