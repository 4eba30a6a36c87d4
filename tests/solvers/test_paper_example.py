"""The camera shop of Ko, Lai, Shuai, Yang, Lee and Yu (VLDB 2020). They print every total doubled."""

import pytest

from solvers import score, solve, violations
from tests.solvers.problems import camera_shop, plan_of

PRINTED = {  # each shopper's products at the three slots, numbered from 1 as in the paper
    "avg": (9.75, ["521", "241", "345", "541"]),
    "avg-d": (9.85, ["512", "512", "532", "514"]),
    "personal": (8.25, ["521", "214", "342", "453"]),
    "group": (8.35, ["512", "512", "512", "512"]),
    "by-friendship": (8.4, ["514", "243", "243", "514"]),
    "by-preference": (8.7, ["215", "215", "453", "453"]),
}


@pytest.mark.parametrize(("total", "walks"), PRINTED.values(), ids=PRINTED)
def test_the_printed_plans_have_the_printed_totals(total, walks):
    plan = plan_of(*([int(product) - 1 for product in walk] for walk in walks))
    assert violations(camera_shop(), plan) == []
    assert 2 * score(camera_shop(), plan) == pytest.approx(total)


@pytest.mark.parametrize("method", ["exact", "auto"])
def test_the_optimum_is_found(method):
    assert 2 * solve(camera_shop(), method=method).score == pytest.approx(10.35)


def test_the_optimum_is_proved():
    result = solve(camera_shop(), method="exact")
    assert (result.outcome, result.gap) == ("optimal", 0)


@pytest.mark.parametrize("method", ["personal", "group", "by-friendship", "by-preference"])
def test_our_baselines_have_the_printed_totals(method):
    assert 2 * solve(camera_shop(), method=method).score == pytest.approx(PRINTED[method][0])


@pytest.mark.parametrize(("ratio", "total"), [(0.25, PRINTED["avg-d"][0]), (None, 10.35)])
def test_avg_d_has_the_printed_total_at_the_papers_ratio_and_the_optimum_at_ours(ratio, total):
    assert 2 * solve(camera_shop(), method="avg-d", ratio=ratio).score == pytest.approx(total)
