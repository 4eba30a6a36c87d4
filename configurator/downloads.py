"""A file as an HTTP response, for pages and the API alike."""

from collections.abc import Iterable

from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header

CSV, ZIP = "text/csv", "application/zip"


def download(content: bytes | Iterable[bytes], filename: str, media_type: str = CSV) -> HttpResponseBase:
    """The name may be a user's text, so what a header cannot hold becomes a space."""
    printable = "".join(c if c.isprintable() else " " for c in filename)
    response = HttpResponse if isinstance(content, bytes) else StreamingHttpResponse
    return response(
        content,
        content_type=f"{CSV}; charset=utf-8" if media_type == CSV else media_type,
        headers={"Content-Disposition": content_disposition_header(True, printable)},
    )
