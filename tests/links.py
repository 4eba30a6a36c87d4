"""A shopper's browser without the browser: the requests that the public page makes."""

from django.test import Client
from django.urls import reverse

from configurator.services.visits import invites

POSE = [1.5, 1.6, -2.0, 0.5]


class Link:
    """Each call asserts its status. `heard` gathers all that the server said."""

    def __init__(self, secret):
        self.secret = secret
        self.heard = ""

    @classmethod
    def into(cls, visit, shopper="", **options):
        return cls(invites.issue(visit, None, shopper=shopper, party=not shopper, **options)[1])

    def post(self, route, body):
        headers = {"Authorization": f"Bearer {self.secret}"}
        return Client(enforce_csrf_checks=True).post(
            reverse(f"enter-{route}"), body, "application/json", headers=headers
        )

    def ask(self, route, expect=200, /, **body):
        response = self.post(route, body)
        assert response.status_code == expect, response.text
        self.heard += response.text
        return response.json()

    def sync(self, **body):
        return self.ask("sync", **{"pose": POSE, **body})

    def walk(self):
        """As tests.plans writes one."""
        return " ".join("+".join(view["code"] for view in each["views"]) for each in self.sync()["displays"])

    def guest(self, name):
        return Link(self.ask("join", name=name)["secret"])
