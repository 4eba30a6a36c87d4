"""The least that a VR store does for one shopper: join a visit, walk the shelves, and leave. Standard library only.

    STOREPLANNER_TOKEN=... python examples/vr_client.py http://127.0.0.1:8000 STORE_ID GROUP_ID

Watch it under Live visits. docs/visits.md explains each call.
"""

import argparse
import json
import os
import sys
import time
from datetime import UTC, datetime
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request, urlopen
from uuid import uuid4

TRIES = 5


def call(url: str, body: dict[str, Any] | None = None, headers: dict[str, str] | None = None) -> Any:
    """GET, or POST if there is a body. None for "not modified". It tries again where the server may be restarting."""
    own = {"Authorization": f"Bearer {os.environ['STOREPLANNER_TOKEN']}", "Content-Type": "application/json"}
    request = Request(url, None if body is None else json.dumps(body).encode(), own | (headers or {}))
    for attempt in range(TRIES):
        try:
            with urlopen(request, timeout=10) as answer:
                return json.load(answer)
        except HTTPError as error:
            if error.code == 304:
                return None
            if error.code < 500:
                sys.exit(" ".join(fault["message"] for fault in json.load(error)["errors"]))
        except OSError:
            pass
        time.sleep(0.25 * 2**attempt)
    sys.exit(f"{url} does not answer.")


class Headset:
    def __init__(self, visit_url: str, shopper: str) -> None:
        self.url, self.shopper = visit_url, shopper
        self.shelf: dict[str, Any] = {"version": 0}

    def report(self, kind: str, **fields: Any) -> None:
        """The id is chosen once, so an event that `call` sends again counts once."""
        event = {"id": str(uuid4()), "at": datetime.now(UTC).isoformat(), "kind": kind, "shopper": self.shopper}
        call(f"{self.url}events/", event | fields)

    def stops(self) -> list[dict[str, Any]]:
        held = {"If-None-Match": f'"{self.shelf["version"]}"'}
        self.shelf = call(f"{self.url}shelf/?{urlencode({'shopper': self.shopper})}", headers=held) or self.shelf
        return self.shelf["stops"]

    def walk(self, seconds_per_slot: float) -> None:
        while ahead := [stop["slot"]["code"] for stop in self.stops() if not stop["reached"]]:
            self.report("reached", slot=ahead[0])
            here = [stop for stop in self.stops() if stop["reached"]][-1]  # read after the report, so it is final
            print(f"{ahead[0]}: {' + '.join(product['name'] for product in here['products'])}")
            for jump in call(f"{self.url}take-teleports/", {"shopper": self.shopper})["teleports"]:
                print(f"  Jump to {jump['friend']['name']}, who is looking at {jump['product']['name']}?")
            time.sleep(seconds_per_slot)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("server")
    parser.add_argument("store", type=int)
    parser.add_argument("group", type=int, help="one that has a published plan")
    parser.add_argument("--shopper", default="guest", help="a code; one that the store does not know is a guest's")
    parser.add_argument("--seconds-per-slot", type=float, default=2)
    options = parser.parse_args()
    if "STOREPLANNER_TOKEN" not in os.environ:
        parser.error("set STOREPLANNER_TOKEN to a token from your account page")

    visits = f"{options.server.rstrip('/')}/api/v1/stores/{options.store}/visits/"
    visit = call(visits, {"group": options.group}, {"Idempotency-Key": str(uuid4())})
    print(f"Started visit {visit['id']} of {visit['group_name']}")
    headset = Headset(f"{visits}{visit['id']}/", options.shopper)
    headset.report("joined")
    headset.walk(options.seconds_per_slot)
    headset.report("left")
    call(f"{headset.url}end/", {})


if __name__ == "__main__":
    main()
