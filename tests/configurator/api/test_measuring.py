import csv
import json
from random import Random

import numpy as np
import pytest
from django.core.management import call_command

from configurator.services import snapshots
from configurator.services.measuring import assignment, fits
from configurator.services.planning import publishing
from tests import shops
from tests.api import Api, faults
from tests.plans import stored
from tests.visits import seed_the_shuffles

ALONE = [{"name": "As now"}, {"name": "Alone", "method": "personal"}]


@pytest.fixture
def printed(api, tmp_path, capsys):
    """What a command makes of a download."""

    def printed(command, path):
        (tmp_path / "table.csv").write_bytes(api.download(path))
        call_command(command, tmp_path / "table.csv")
        return json.loads(capsys.readouterr().out)

    return printed


def publish(api, worker, group):
    run = api.post("runs/", 202, group=group.pk, effort="quick", publish=True)["id"]
    worker.drain()
    return api.get(f"runs/{run}/")


def shop(headset, group, buys):
    """A visit to the end of the walk. `buys` is given the visit, a shopper, a slot and its product."""
    visit = headset.post("visits/", group=group.pk)
    path, codes = f"visits/{visit['id']}/", [shopper.code for shopper in group.shoppers.all()]
    walks = {
        code: [s["products"][0]["code"] for s in headset.get(f"{path}shelf/?shopper={code}")["stops"]] for code in codes
    }
    for code, walk in walks.items():
        headset.post(f"{path}events/", 200, id=code, kind="reached", shopper=code, slot=f"a{len(walk) - 1}")
        for slot, product in enumerate(walk):
            if buys(visit, code, slot, product):
                headset.post(f"{path}events/", 200, id=f"{code} {slot}", kind="bought", shopper=code, product=product)
    headset.post(f"{path}end/", 200)


def test_publish_visit_buy_fit_adopt_and_plan_again(api, worker, store, owner, printed, monkeypatch):
    """Company is worth nothing to these shoppers, and they notice the slots the other way round."""
    groups = [shops.stock(store, f"Group {n}", shoppers=3, products=9, slots=9, seed=n) for n in range(12)]
    before, *_ = [publish(api, worker, group) for group in groups]
    assert api.get("fits/shuffling-cost/?share=0.4")["profit_lost"] > 0.05
    api.patch(f"/stores/{store.pk}/", shuffled_share=0.4)
    headset, random = Api(owner, store, visits_only=True), np.random.default_rng(1)
    seed_the_shuffles(monkeypatch)
    for group in groups * 3:
        tables = snapshots.capture(group, group.layout).tables

        def buys(visit, code, slot, product, tables=tables):
            taste = tables.preferences[tables.shopper_positions[code], tables.catalog.positions[product]]
            return random.random() < 0.5 * [1.8, 1, 0.2][slot % 3] * taste

        shop(headset, group, buys)

    summary = api.get("results/summary/")
    assert (summary["visits"], summary["total"]["seen"]) == (36, 36 * 27)
    assert summary["over_time"][-1]["measured"] > 2 * summary["total"]["expected"]
    assert sum(band["views"] for band in summary["calibration"]) == 36 * 27
    assert sum(api.listed("results/breakdown/?by=product", "measured")) == summary["total"]["measured"]
    assert sum(api.listed("records/", "profit")) == summary["total"]["measured"]

    fit = f"fits/{api.post('fits/', 202)['id']}/"
    api.post(f"{fit}adopt/", 409)
    worker.drain()
    found, from_file = api.get(f"{fit}findings/"), printed("fit", "results/exposures.csv")
    for name, truth, in_use in (("conversion", 0.5, 0.05), ("social_weight", 0, 0.5)):
        assert found[name] == {"fitted": pytest.approx(from_file[name]), "in_use": in_use}
        assert found[name]["fitted"]["estimate"] == pytest.approx(truth, abs=0.15)

    announced = fits.adopted_values(store.fits.get(), store)
    adopted = api.post(f"{fit}adopt/", 200)
    assert adopted == announced
    store.refresh_from_db()
    assert (store.is_conversion_fitted, store.is_social_weight_fitted) == (True, True)
    assert 0 <= adopted["social_weight"] < 0.15
    assert api.get(f"runs/{before['id']}/")["out_of_date"]
    after = publish(api, worker, groups[0])
    assert (after["settings"]["social_weight"], after["out_of_date"]) == (adopted["social_weight"], False)

    weights = dict(zip(api.listed("slots/", "code"), api.listed("slots/", "weight"), strict=True))
    assert weights["a0"] > weights["a1"] > weights["a2"]
    share, mean = adopted["social_weight"], np.mean(list(weights.values()))
    expected = sum(
        adopted["conversion"]
        * weights[row["slot"]]
        / mean
        * ((1 - share) * float(row["preference"]) + share * float(row["social"]))
        for row in csv.DictReader(api.download("results/exposures.csv").decode().splitlines())
    )
    assert expected == pytest.approx(summary["total"]["bought"], rel=1e-3)

    api.patch(f"/stores/{store.pk}/", conversion=0.1)
    store.refresh_from_db()
    assert not store.is_conversion_fitted


def test_an_experiment_from_its_forecast_to_adopting_the_winner(api, worker, store, printed, monkeypatch):
    monkeypatch.setattr(assignment, "SystemRandom", lambda: Random(0))
    groups = [shops.stock(store, f"Group {n}", shoppers=2, seed=n) for n in range(16)]
    for group in groups:
        publishing.publish(stored(group, None), None)
    store.runs.update(effort="quick")
    experiment = api.post("experiments/", name="Alone?", arms=ALONE, smallest_uplift=1)
    path, alone = f"experiments/{experiment['id']}/", experiment["arms"][1]["id"]
    assert api.get(f"{path}forecast/")["visits"] > 16
    api.post(f"{path}start/", 200)
    worker.drain()

    for group in groups:
        shop(api, group, lambda visit, code, slot, *_: slot < (3 if visit["arm"] == alone else 1))

    outcome = api.get(f"{path}outcome/")
    assert (outcome["winner"], outcome["visits"], outcome["uneven"]) == (alone, 16, False)
    assert printed("uplift", f"{path}visits.csv")["arms"]["Alone"]["uplift"] == pytest.approx(
        outcome["arms"][1]["uplift"]
    )
    batch = api.post(f"{path}adopt/", 200)["batch"]
    worker.drain()
    assert set(api.listed(f"runs/?batch={batch}", "method")) == {"personal"}
    assert api.get(f"runs/{api.post('visits/', group=groups[0].pk)['run']}/")["batch"] == batch
    assert api.get(path)["state"] == "ended"


def test_a_fit_of_too_little_or_of_simulated_visits_cannot_be_adopted(api, store):
    for simulated, reason in ((False, "too little data"), (True, "say nothing about your shoppers")):
        fits.perform(fit := api.post("fits/", 202, simulated=simulated)["id"])
        assert api.get(f"fits/{fit}/findings/")["conversion"] == {"fitted": None, "in_use": 0.05}
        assert reason in api.post(f"fits/{fit}/adopt/", 409)["errors"][0]["message"]


def test_an_empty_store_has_empty_results_and_an_arm_cannot_name_anothers_layout(api, other_store):
    assert (api.get("results/summary/")["total"]["seen"], api.listed("results/breakdown/?by=category")) == (0, [])
    assert api.download("results/visits.csv").decode("utf-8-sig") == "group,arm,profit\r\n"
    arms = [ALONE[0], {"name": "Theirs", "layout": shops.stock(other_store).layout_id}]
    assert faults(api.post("experiments/", 400, name="Trial", arms=arms))[0][0] == "does_not_exist"
