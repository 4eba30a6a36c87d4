"""What stands between the network and the app: the proxy's headers, and static files."""

import gzip
import re
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import urljoin

from django.conf import settings
from django.contrib.staticfiles import finders
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.cache import patch_vary_headers
from django.utils.encoding import iri_to_uri
from whitenoise.middleware import WhiteNoiseMiddleware

Respond = Callable[[HttpRequest], HttpResponseBase]

_WITH_PORT = re.compile(r"([\d.]+):\d+|\[(.+)\](?::\d+)?")
_ACCEPTS_GZIP = re.compile(r"\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))")
_COMPRESSIBLE = re.compile(r"^text/|javascript|json|xml")


def behind_proxy(respond: Respond) -> Respond:
    """Makes REMOTE_ADDR the client's address, and has `build_absolute_uri` answer with STOREPLANNER_URL."""

    def corrected(request: HttpRequest) -> HttpResponseBase:
        # Each proxy adds the address that called it. Whatever stands before those came from the client.
        forwarded = request.headers.get("X-Forwarded-For", "").replace(",", " ").split()
        if 0 < settings.TRUSTED_PROXIES <= len(forwarded):
            address = forwarded[-settings.TRUSTED_PROXIES]
            with_port = _WITH_PORT.fullmatch(address)
            request.META["REMOTE_ADDR"] = with_port[1] or with_port[2] if with_port else address
        if settings.PUBLIC_URL:
            here = settings.PUBLIC_URL + request.get_full_path()
            request.build_absolute_uri = lambda location=None: iri_to_uri(urljoin(here, str(location or "")))  # type: ignore[method-assign]
        return respond(request)

    return corrected


class CompressedStaticFiles(WhiteNoiseMiddleware):
    """WhiteNoise serves only what a build step has compressed, and we have none. So each process does it, once."""

    def serve(self, static_file: Any, request: HttpRequest) -> HttpResponseBase:
        plain = super().serve(static_file, request)
        patch_vary_headers(plain, ["Accept-Encoding"])
        is_wanted = _ACCEPTS_GZIP.search(request.headers.get("Accept-Encoding", ""))
        if not is_wanted or plain.status_code != 200 or not _COMPRESSIBLE.search(plain["Content-Type"]):
            return plain
        if plain.file_to_stream:
            plain.file_to_stream.close()
        content = _gzipped(request.path_info.removeprefix(self.static_prefix), plain["ETag"])
        headers = {**plain.headers, "Content-Encoding": "gzip", "Content-Length": len(content)}
        return HttpResponse(content if request.method == "GET" else b"", headers=headers)


@lru_cache(maxsize=256)
def _gzipped(name: str, version: str) -> bytes:
    return gzip.compress(Path(str(finders.find(name))).read_bytes(), compresslevel=6, mtime=0)
