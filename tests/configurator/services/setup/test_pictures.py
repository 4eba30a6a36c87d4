import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from PIL import Image

from configurator.services.errors import Refused
from configurator.services.setup import pictures
from tests.api import Api
from tests.links import Link
from tests.visits import started


def encoded(format="PNG", size=(40, 20), mode="RGB", colour="red", **options):
    file = io.BytesIO()
    Image.new(mode, size, colour).save(file, format, **options)
    return file.getvalue()


def stored_from(product, content):
    pictures.upload(product, None, io.BytesIO(content))
    return pictures.jpeg(pictures.key_of(product))


@pytest.fixture
def product(group):
    return group.catalog.products.first()


def test_only_its_pixels_are_kept_upright_and_small(product):
    exif = Image.Exif()
    exif.update({0x0112: 6, 0x010E: "taken at home"})

    stored = stored_from(product, encoded("JPEG", (2000, 1000), exif=exif, comment="private") + b"<script>")

    assert Image.open(io.BytesIO(stored)).size == (384, 768)
    assert not any(text in stored for text in (b"taken at home", b"private", b"<script>"))


@pytest.mark.parametrize(
    ("content", "colour"),
    [
        (encoded(mode="RGBA", colour=(0, 0, 0, 0)), (255, 255, 255)),
        (encoded(mode="I;16", colour=32768), (128, 128, 128)),
        (encoded("JPEG", mode="CMYK", colour=(0, 255, 255, 0)), (255, 0, 0)),
        (encoded("GIF"), (255, 0, 0)),
        (encoded("WEBP"), (255, 0, 0)),
    ],
    ids=["transparent", "16 bits", "for print", "GIF", "WebP"],
)
def test_it_looks_as_it_did(product, content, colour):
    assert Image.open(io.BytesIO(stored_from(product, content))).getpixel((9, 9)) == pytest.approx(colour, abs=4)


@pytest.mark.parametrize(
    "content", [b"", b"<svg xmlns='http://www.w3.org/2000/svg'/>", encoded("TIFF"), encoded()[:60]], ids=len
)
def test_what_is_no_whole_picture_is_refused_and_the_old_one_stays(product, content):
    before = stored_from(product, encoded())

    with pytest.raises(Refused, match="not a whole JPEG"):
        stored_from(product, content)
    assert pictures.jpeg(pictures.key_of(product)) == before


def test_it_is_limited_in_bytes_and_in_pixels(product):
    assert stored_from(product, encoded().ljust(10_000_000))
    assert stored_from(product, encoded("JPEG", (5000, 5000), "L"))
    with pytest.raises(Refused, match="larger than 10 MB"):
        stored_from(product, encoded().ljust(10_000_001))
    with pytest.raises(Refused, match="25 million pixels"):
        stored_from(product, encoded(size=(5001, 5000), mode="1"))


def test_an_upload_by_the_api_or_the_page_reaches_shoppers_until_it_is_removed(owner, signed_in, store, group):
    api, live = Api(owner, store), started(group, None)
    first, second, _ = (group.catalog.products.get(code=code) for code in live.walk("s0").split())

    url = api.upload(f"products/{first.pk}/upload-picture/", 200, "a.png", encoded())["url"]
    page = reverse("product-picture", args=[store.pk, second.pk])
    signed_in.post(page, {"file": SimpleUploadedFile("b.png", encoded())})

    keys = [each["views"][0]["picture"] for each in Link.into(live.visit, "s0").sync()["displays"]]
    assert keys == [url.partition("=")[2], pictures.key_of(second), ""]
    assert Client().get(url)["Content-Type"] == "image/jpeg"
    api.ask("post", f"products/{first.pk}/remove-picture/", 204)
    signed_in.post(page, {"delete": ""})
    assert (Client().get(url).status_code, pictures.key_of(second)) == (404, None)
