from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connection
from django.utils import timezone

from configurator.models import Run
from configurator.models.api import Receipt
from configurator.services.workers import jobs
from tests import uploads
from tests.api import Api, faults


def start(api, group, expect=202, key="monday", **options):
    return api.ask("post", "runs/", expect, {"group": group.pk, **options}, idempotency_key=key)


def test_a_retry_starts_no_second_run_and_spends_no_allowance(api, group, settings):
    settings.RUNS_PER_MINUTE = 1
    first, retry = start(api, group), start(api, group)
    assert (retry.json(), retry["Location"]) == (first.json(), first["Location"])
    assert [each.get("Idempotent-Replayed") for each in (first, retry)] == [None, "true"]
    assert Run.objects.count() == 1


def test_a_key_is_for_one_request_of_one_user_for_a_day(api, editor, group):
    start(api, group)
    assert faults(start(api, group, 422, seed=1).json()) == [("key_reused", "Idempotency-Key")]
    start(Api(editor, group.store), group)
    Receipt.objects.update(expires_at=timezone.now())
    start(api, group)
    assert Run.objects.count() == 3


def test_a_refused_request_leaves_its_key_free(api, group):
    start(api, group, 400, seed=-1)
    start(api, group)
    assert faults(start(api, group, 400, key="k" * 256).json()) == [("invalid", "Idempotency-Key")]


def test_an_upload_is_told_apart_by_its_contents(api, worker, monkeypatch):
    monkeypatch.setattr(jobs, "_BEAT_SECONDS", 0.001)  # as if it were slow: a heartbeat must not cancel it
    api.client.defaults["HTTP_IDEMPOTENCY_KEY"] = "stock"
    first, retry = (api.upload("imports/", 202, "stock.csv", uploads.PRODUCTS.encode()) for _ in range(2))
    assert (first["state"], retry) == ("imported", first)
    api.upload("imports/", 422, "stock.csv", uploads.PRODUCTS.lower().encode())


def test_requests_at_once_with_one_key_start_one_run(owner, group, worker):
    analysts = [Api(owner, group.store) for _ in range(4)]
    together = Barrier(len(analysts))

    def send(api):
        together.wait()
        try:
            return start(api, group).json()["id"]
        finally:
            connection.close()

    with ThreadPoolExecutor(len(analysts)) as threads:
        assert set(threads.map(send, analysts)) == {Run.objects.get().pk}
    assert len(worker.messages) == 1


def test_a_secret_is_not_kept_for_a_replay(api):
    first, retry = (api.ask("post", "/tokens/", 201, {"name": "New"}, idempotency_key="k").json() for _ in range(2))
    assert retry == first | {"secret": None}
    assert first["secret"] not in Receipt.objects.get().answer


def test_erasure_drops_the_answers_that_name_the_shopper(api, store):
    rows = {"table": "shoppers", "rows": [{"shopper": "c-1", "name": "Zoë"}], "dry_run": True}
    assert "c-1" in api.ask("post", "tables/upsert/", 200, rows, idempotency_key="k").text

    api.delete(f"shoppers/{store.shoppers.create(code='c-1').pk}/")

    assert Receipt.objects.get().answer == ""
    api.ask("post", "tables/upsert/", 409, rows, idempotency_key="k")
