"""Pictures that are uploaded for products. Each is encoded anew, so nothing of the file but its pixels stays."""

import io
import secrets
from collections.abc import Collection
from typing import IO

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from PIL import Image, ImageOps

from configurator.chunking import chunks
from configurator.models import Product, ProductPicture
from configurator.services import activity
from configurator.services.errors import Refused

MOST_BYTES = 10_000_000
MOST_PIXELS = 25_000_000
_FORMATS = ("JPEG", "PNG", "WEBP", "GIF")
_LONGEST_SIDE = 768


def upload(product: Product, user: User | None, file: IO[bytes]) -> None:
    fields = {"key": secrets.token_hex(16), "data": _as_jpeg(file.read(MOST_BYTES + 1))}
    with transaction.atomic():
        ProductPicture.objects.update_or_create(product=product, defaults=fields)
        activity.record(product.catalog.store, user, f"Uploaded a picture of {product}")


@transaction.atomic
def remove(product: Product, user: User | None) -> None:
    if ProductPicture.objects.filter(product=product).delete()[0]:
        activity.record(product.catalog.store, user, f"Removed the uploaded picture of {product}")


def key_of(product: Product) -> str | None:
    return ProductPicture.objects.filter(product=product).values_list("key", flat=True).first()


def keys_of(product_ids: Collection[int]) -> dict[int, str]:
    found: QuerySet[ProductPicture, tuple[int, str]] = ProductPicture.objects.values_list("product", "key")
    return {product: key for chunk in chunks(product_ids) for product, key in found.filter(product__in=chunk)}


def jpeg(key: str) -> bytes | None:
    data = ProductPicture.objects.filter(key=key).values_list("data", flat=True).first()
    return None if data is None else bytes(data)


def _as_jpeg(upload: bytes) -> bytes:
    if len(upload) > MOST_BYTES:
        raise Refused(f"The picture is larger than {MOST_BYTES // 1_000_000} MB.", "file")
    too_many = Refused(f"The picture has more than {MOST_PIXELS // 1_000_000} million pixels. Make it smaller.", "file")
    try:
        with Image.open(io.BytesIO(upload), formats=_FORMATS) as opened:
            if opened.width * opened.height > MOST_PIXELS:
                raise too_many
            opened.draft("RGB", (_LONGEST_SIDE, _LONGEST_SIDE))
            upright = ImageOps.exif_transpose(opened)
            if upright.mode.startswith("I"):  # 16-bit grey, which converting would clip to white
                upright = upright.convert("I").point(lambda grey: grey / 256)
            picture = upright.convert("RGBA")
    except Image.DecompressionBombError:
        raise too_many from None
    except (OSError, ValueError, SyntaxError, EOFError):
        raise Refused("That is not a whole JPEG, PNG, WebP or GIF picture.", "file") from None
    picture.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    on_white, encoded = Image.new("RGB", picture.size, "white"), io.BytesIO()
    on_white.paste(picture, mask=picture)
    on_white.save(encoded, "JPEG", quality=88)
    return encoded.getvalue()
