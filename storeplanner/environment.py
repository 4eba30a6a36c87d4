"""The environment variables that an operator sets. One that cannot be used ends the process, with what to change."""

import math
import os
from typing import Any, TypeVar
from urllib.parse import parse_qsl, urlencode, urlsplit
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import dj_database_url

Number = TypeVar("Number", int, float)

_ESCAPING = "In a password, write / as %2F, # as %23, ? as %3F and @ as %40."


def number(name: str, default: Number, least: float, most: float = math.inf) -> Number:
    """Whole if the default is."""
    try:
        value = type(default)(os.environ.get(name) or default)
        if least <= value <= most:
            return value
    except ValueError:
        pass
    kind = "a whole number" if isinstance(default, int) else "a number"
    raise _refusal(name, f"{kind}, " + (f"{least:g} or more." if most == math.inf else f"from {least:g} to {most:g}."))


def time_zone() -> str:
    name = os.environ.get("STOREPLANNER_TIME_ZONE") or "UTC"
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise _refusal("STOREPLANNER_TIME_ZONE", "the name of a time zone, such as Europe/Paris.") from None
    return name


def public_url() -> str:
    url = os.environ.get("STOREPLANNER_URL", "").rstrip("/")
    if url and not _is_address(url, "http", "https"):
        raise _refusal("STOREPLANNER_URL", "the address that users type, such as https://planner.example.com.")
    return url


def database() -> dict[str, Any] | None:
    """Django's settings for DATABASE_URL, if that is set."""
    if not (url := os.environ.get("DATABASE_URL")):
        return None
    try:
        parts = urlsplit(url)
        if parts.scheme == "sqlite" or "@" not in parts.path + parts.fragment:
            parsed = dict(dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True))
            if str(parsed["ENGINE"]).endswith(("postgresql", "sqlite3")):
                return parsed
    except ValueError:
        pass
    raise _refusal("DATABASE_URL", f"like postgresql://user:password@host/name. {_ESCAPING}")


def broker_url() -> str:
    """REDIS_URL, if that is set. Over TLS the server's certificate is checked, unless the address says otherwise."""
    url = os.environ.get("REDIS_URL", "")
    if url and not url.startswith("redis+socket://") and not _is_address(url, "redis", "rediss"):
        raise _refusal("REDIS_URL", f"like redis://host/0, or rediss://host/0 for TLS. {_ESCAPING}")
    if (parts := urlsplit(url)).scheme != "rediss":
        return url
    options = dict(parse_qsl(parts.query))
    checks = options["ssl_cert_reqs"] = options.get("ssl_cert_reqs", "required").removeprefix("CERT_").lower()
    if checks not in ("required", "optional", "none"):
        raise _refusal("ssl_cert_reqs in REDIS_URL", "required, optional or none.")
    options.setdefault("ssl_check_hostname", str(checks != "none"))
    return parts._replace(query=urlencode(options)).geturl()


def _is_address(url: str, *schemes: str) -> bool:
    try:
        parts = urlsplit(url)
        return (
            parts.scheme in schemes
            and bool(parts.netloc)
            and parts.port != 0
            and "@" not in parts.path + parts.fragment
        )
    except ValueError:
        return False


def _refusal(name: str, expected: str) -> SystemExit:
    return SystemExit(f"{name} must be {expected}")  # without its value, which may hold a password
