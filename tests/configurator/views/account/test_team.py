import pytest
from django.urls import reverse

from configurator.models import Role


def test_an_owner_adds_someone_with_a_new_account(store, signed_in, client):
    form = {"username": "buyer", "role": "viewer", "new_account": "on"}
    password = signed_in.post(reverse("members", args=[store.pk]), form).context["password"]

    assert client.login(username="buyer", password=password)
    assert "Added buyer as viewer" in client.get(reverse("activity", args=[store.pk])).text


@pytest.mark.parametrize(
    ("form", "complaint"),
    [
        ({"username": "nobody"}, "no account named"),
        ({"username": "owner"}, "already on the team"),
        ({"username": "outsider", "new_account": "on"}, "already exists"),
    ],
)
def test_a_bad_addition_says_why(store, signed_in, outsider, form, complaint):
    assert complaint in signed_in.post(reverse("members", args=[store.pk]), form | {"role": "editor"}).text
    assert store.memberships.count() == 1


def test_an_editor_cannot_promote_themselves(store, editor, client):
    client.force_login(editor)
    url = reverse("member-role", args=[store.pk, editor.memberships.get().pk])
    assert client.post(url, {"role": "owner"}).status_code == 403


@pytest.mark.parametrize("route", ["member-role", "member-remove"])
def test_the_last_owner_stays_until_there_is_another(store, owner, editor, signed_in, route):
    url = reverse(route, args=[store.pk, owner.memberships.get().pk])
    assert "needs an owner" in signed_in.post(url, {"role": "viewer"}, follow=True).text

    signed_in.post(reverse("member-role", args=[store.pk, editor.memberships.get().pk]), {"role": "owner"})
    signed_in.post(url, {"role": "viewer"})

    assert store.memberships.get(role=Role.OWNER).user == editor
