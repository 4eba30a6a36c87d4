import pytest
from django.utils import timezone

from configurator.services.measuring import experiments, outcomes


def outcome_of(store, profits, visits=(40, 40), names=("Old", "New")):
    experiment = experiments.create(store, None, "Trial", [experiments.Way(name) for name in names])
    experiment.state, now = "running", timezone.now()
    experiment.save()
    for arm, profit, count in zip(experiment.arms.all(), profits, visits, strict=True):
        for number in range(count):
            record = store.visit_records.create(
                arm=arm, group_code=f"{arm.pk}-{number}", layout_key=1, slots=[], started_at=now, ended_at=now
            )
            record.walks.create(code="s", views=b"", expected=0, profit=profit + number % 2 - 0.5)
    return outcomes.of(experiment)


@pytest.mark.parametrize(
    ("profits", "visits", "winner", "verdict"),
    [
        ((10, 12), (40, 40), "New", "“New” earns 20% more per visit than “Old”: between 16% and 24%, with 90% conf"),
        ((10, 8), (40, 40), "Old", "“Old” is the best. “New” earns 20% less per visit than “Old”: between 17% and 23%"),
        ((10, 10), (40, 40), None, "After 80 visits, no arm earns 10% more than “Old”."),
        ((10, 20), (4, 4), None, "After 8 visits it is too early to tell"),
        ((10, 12), (60, 20), None, "There is no verdict, since the arms' sizes are off"),
    ],
)
def test_the_verdict(store, profits, visits, winner, verdict):
    outcome = outcome_of(store, profits, visits)
    assert (outcome.winner and outcome.winner.name, outcome.verdict[: len(verdict)]) == (winner, verdict)
