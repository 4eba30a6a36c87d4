"""What each rule and limit costs: a what-if with one plan that keeps them all, and one without each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils import timezone

from configurator.models import Batch, Rule, Run
from configurator.services import access, limits
from configurator.services.errors import Refused
from configurator.services.planning import batches, runs, what_if
from configurator.services.planning.runs import RunOptions
from configurator.services.reports import plans
from configurator.services.reports.figures import Figures, figures
from configurator.services.reports.setting_words import LABELS, in_words
from solvers import Settings

SWEPT = "constraints"  # the batch's `swept_setting`
LIMITS = ("one_category_per_section", "max_per_family", "max_subgroup_size", "max_subgroup_changes")
MOST_RULES = what_if.MOST_VALUES


@dataclass(frozen=True)
class Cost:
    """Amounts are with every view opened, since that is what the plans aim for."""

    label: str
    rule: int | None
    limit: str | None
    run: Run  # the plan without it
    kept: Figures | None  # of the plan with everything
    without: float | None
    cost: float | None
    at_most: float | None  # proved, by the bound of the plan without it

    @property
    def share(self) -> float | None:
        return self.cost / self.without if self.cost is not None and self.without and self.without > 0 else None


def rules_of(run: Run) -> QuerySet[Rule]:
    """Those in force on the plan's day, the newest first."""
    rules = Rule.objects.in_force(*runs.place_of(run)).on(RunOptions.of(run).day or timezone.localdate())
    return rules.select_related("product", "group", "shopper", "slot").order_by("-pk")


def limits_of(settings: dict[str, object]) -> dict[str, str]:
    """Those that are on, each in words."""
    on = (name for name in LIMITS if settings.get(name) is not None and settings[name] is not False)
    return {n: LABELS[n] if settings[n] is True else f"{LABELS[n]}: {in_words(n, settings[n])}" for n in on}


def start(run: Run, user: User | None, rules: Sequence[Rule] = ()) -> Batch:
    """Of the given rules alone, or else of every limit and the newest MOST_RULES rules."""
    limits.require_within(len(rules), MOST_RULES, "rules in a what-if", "rules")
    in_force, options = rules_of(run), RunOptions.of(run)
    if rules and in_force.filter(pk__in=[rule.pk for rule in rules]).count() < len(rules):
        raise Refused("That rule is not in force for this plan's group, layout and day.", "rules")
    # Spelled out, or a store's limit that gave way to a rule would come back in the plan without that rule.
    settings = runs.capture_within_limits(*runs.place_of(run), options.overrides, options.day).tables.settings.as_dict()
    kept = replace(options, overrides={**options.overrides, **{name: settings[name] for name in LIMITS}})
    variants = [
        replace(kept, overrides={**kept.overrides, name: getattr(Settings(), name)})
        for name in ({} if rules else limits_of(settings))
    ]
    variants += [replace(kept, without_rule=rule.pk) for rule in rules or in_force[:MOST_RULES]]
    if not variants:
        raise Refused("This plan has no rule or limit.")
    return batches.start_what_if(run, user, SWEPT, [kept, *variants], f"Rules and limits of {run.group_name}")


def results(batch: Batch) -> list[Cost]:
    if batch.swept_setting != SWEPT:
        raise Refused("This batch does not ask what rules and limits cost.")
    made = list(plans.listed(batch.store).filter(batch=batch).defer("trace").order_by("pk"))
    if not made or made[0].without_rule:
        return []
    base, *others = made
    rules = access.owned(batch.store, Rule).select_related("product", "group", "shopper", "slot")
    known, on = rules.in_bulk([run.without_rule for run in others]), limits_of(base.overrides)
    found = []
    for run in others:
        if run.without_rule:
            found.append(_cost(str(known.get(run.without_rule, "A rule that has since been removed")), None, base, run))
        else:
            found += [_cost(on[name], name, base, run) for name in on if name not in limits_of(run.overrides)]
    return found


def _cost(label: str, limit: str | None, base: Run, run: Run) -> Cost:
    kept, freed = figures(base), figures(run)
    if not (kept and freed):
        return Cost(label, run.without_rule, limit, run, kept, freed.high if freed else None, None, None)
    per_point = 1.0 if freed.measure == "score" else freed.conversion / (run.report["mean_slot_weight"] or 1)
    ceiling = (run.bound or 0.0) * per_point
    # A rule can add profit: a pin is exempt from its section, and a second only rule widens a slot. Unless the bound
    # proves that, a lower figure without the rule is the search's noise.
    without = freed.high if ceiling < kept.high else max(freed.high, kept.high)
    return Cost(
        label, run.without_rule, limit, run, kept, without, without - kept.high, max(ceiling, without) - kept.high
    )
