"""Records what today's code stores and answers, for a release that changes a stored format.

python -m tests.released.record NAME
"""

import gzip
import io
import json
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from PIL import Image

from tests.configurator.tables.samples import PROBLEM, zipped
from tests.installation import Installation
from tests.support import wait_until

ORDERS = "order,customer,sku,quantity,date\n1,ann,pot,2,2024-03-01\n2,bob,7,1,2024-03-02\n3,,pot,1,2024-03-02\n"
EVENTS = [
    {"kind": "reached", "shopper": "ann", "slot": "door"},
    {"kind": "joined", "shopper": "guest"},
    {"kind": "left", "shopper": "bob"},
]
QUESTIONS = [
    "", "team/", "catalogs/", "products/", "layouts/", "slots/", "shoppers/", "shoppers/1/history/",
    "shoppers/1/preferences/", "friendships/", "groups/", "rules/", "imports/", "learnings/", "runs/", "runs/1/plan/",
    "runs/1/figures/", "runs/1/breakdown/", "runs/1/trace/", "runs/1/why/?shopper=ann&slot=middle", "batches/",
    "publications/", "shelf/?shopper=ann", "visits/", "visits/1/state/", "visits/1/shelf/?shopper=guest",
    "records/", "records/1/views/", "fits/", "experiments/",
]  # fmt: skip


def furnish(shop):
    sale = {"brand": "Acme", "family": "Pots", "sale_price": 1, "sale_from": "2020-01-01", "sale_to": "2999-01-01"}
    shop.ask("PATCH", "products/1/", 200, json=sale)
    shop.ask("PATCH", "slots/1/", 200, json={"section": "Window"})
    shop.ask("POST", "rules/", 201, json={"kind": "at-most", "brand": "Acme", "count": 1, "to": "2999-01-01"})
    shop.ended(shop.submit(publish=True))
    shop.ended(shop.submit_batch(1, methods=["group"]), "batches")
    shop.ask("POST", "visits/", 201, json={"group": 1})
    for event in EVENTS:
        shop.ask("POST", "visits/1/events/", 200, json=event | {"id": event["kind"]})
    wait_until(lambda: not shop.get("visits/1/")["replanning"], "the re-plan")
    shop.ask("POST", "visits/1/invites/", 201, json={"shopper": "ann"})
    Image.new("RGB", (4, 4)).save(picture := io.BytesIO(), "PNG")
    shop.ask("POST", "products/1/upload-picture/", 200, files={"file": ("pot.png", picture.getvalue())})
    measure(shop)
    shop.ended(shop.ask("POST", "imports/", 202, files={"file": ("orders.csv", ORDERS)}).json()["id"], "imports")
    shop.ended(shop.ask("POST", "learnings/", 202, json={}).json()["id"], "learnings")


def measure(shop):
    shop.ask("POST", "visits/", 201, json={"group": 1})
    seen = next(row.product for row in shop.plan(1) if (row.shopper, row.slot) == ("ann", "door"))
    shop.ask("POST", "visits/2/events/", 200, json=EVENTS[0] | {"id": "reached"})
    for kind in ("opened", "bought"):
        shop.ask("POST", "visits/2/events/", 200, json={"id": kind, "kind": kind, "shopper": "ann", "product": seen})
    shop.ask("POST", "visits/2/end/", 200)
    shop.ended(shop.ask("POST", "fits/", 202, json={}).json()["id"], "fits")
    arms = [{"name": "As now"}, {"name": "Alone", "method": "personal"}]
    shop.ask("POST", "experiments/", 201, json={"name": "Company", "arms": arms})


def dump(database):
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute("UPDATE auth_user SET password = '!'")
        connection.execute("DELETE FROM configurator_workerheartbeat")
        connection.execute("DELETE FROM configurator_token")
        return "\n".join(connection.iterdump())


def record(folder):
    roomy = PROBLEM | {"settings.json": '{"social_weight": 0.4, "max_subgroup_size": 3}'}
    with tempfile.TemporaryDirectory() as scratch, Installation(Path(scratch)) as installation:
        installation.run("migrate")
        installation.run("create_account", "manager")
        installation.launch()
        shop = installation.analyst().open_shop(zipped(roomy))
        furnish(shop)
        answers = {question: shop.get(question) for question in QUESTIONS}
        paths = shop.analyst.get("schema/")["paths"]
        stored = dump(Path(scratch, "data", "storeplanner.sqlite3"))
    folder.mkdir()
    (folder / "database.sql.gz").write_bytes(gzip.compress(stored.encode()))
    (folder / "answers.json").write_text(json.dumps(answers, indent=1) + "\n")
    (folder / "operations.txt").write_text("".join(f"{method} {path}\n" for path in paths for method in paths[path]))


if __name__ == "__main__":
    record(Path(__file__).parent / sys.argv[1])
