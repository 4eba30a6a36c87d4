"""A plan's metrics in a manager's words."""

from typing import NamedTuple

from configurator.services.reports.figures import Figures

_PERCENT = "{:z.1%}"
_METRICS = {
    "personal_share": ("Earned by own taste", "The personal share of what the plan earns.", _PERCENT),
    "social_share": ("Earned by company", "The social share: what comes of friends seeing things together.", _PERCENT),
    "co_display_rate": ("Friends together", "Pairs of friends who see the same product at a slot.", _PERCENT),
    "alone_rate": ("Shoppers alone", "Shoppers whose product nobody else sees at that slot.", _PERCENT),
    "intra_subgroup": ("Friendships within subgroups", "Each direction of a friendship counts by itself.", _PERCENT),
    "inter_subgroup": ("Friendships across subgroups", "The rest of the friendships.", _PERCENT),
    "normalised_density": (
        "Closeness of subgroups",
        "How densely a subgroup's members are friends, against the whole group.",
        "{:.2f}×",
    ),
    "subgroup_changes": ("Subgroup changes", "Times that two friends are parted from one slot to the next.", "{:,.0f}"),
    "mean_regret": ("Average regret", "How much of their ideal walk a shopper misses.", _PERCENT),
    "worst_regret": ("Worst regret", "That of the shopper who is served worst.", _PERCENT),
}


class MetricRow(NamedTuple):
    label: str
    meaning: str
    values: list[str]  # one for each plan


def metric_rows(*plans: Figures) -> list[MetricRow]:
    return [
        MetricRow(label, meaning, [pattern.format(plan.metrics[name]) for plan in plans])
        for name, (label, meaning, pattern) in _METRICS.items()
    ]
