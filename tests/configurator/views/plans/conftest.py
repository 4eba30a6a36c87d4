import html
import re

import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from tests.plans import stored, trio


@pytest.fixture
def campers(store):
    return trio(store)


@pytest.fixture
def run(campers):
    return stored(campers)


@pytest.fixture
def url(store):
    return lambda name, *objects: reverse(name, args=[store.pk, *(each.pk for each in objects)])


@pytest.fixture
def read(signed_in):
    """The words of a page, after a GET or, given a form's data, a POST."""

    def read(path, data=None):
        response = signed_in.get(path, follow=True) if data is None else signed_in.post(path, data, follow=True)
        assert response.status_code == 200
        markup = re.sub(r"(?s)<script.*?</script>|\s+(?=<dd>)", "", response.text).replace("</t", " </t")
        return " ".join(html.unescape(strip_tags(markup)).split())

    return read
