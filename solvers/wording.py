"""Rules and limits in the retailer's words, for messages."""

from collections.abc import Iterable, Sequence

from solvers.assortment import assortment_of
from solvers.problem import Problem
from solvers.rules import Rule


def rule_in_words(problem: Problem, rule: Rule) -> str:
    """Such as “pin tripod for Alice at Endcap”."""
    targets = [] if rule.product is None else [problem.products[rule.product]]
    if rule.kind != "pin":
        ranges = [f"the {noun} {name}" for noun, name in zip(("category", "brand"), rule.range, strict=True) if name]
        targets = [*(targets if rule.kind != "only" else []), *ranges]
    shopper = "everyone" if rule.shopper is None else problem.shoppers[rule.shopper]
    if rule.count is not None:
        return f"“{rule.kind.replace('-', ' ')} {rule.count:,} of {listed(targets)} for {shopper}”"
    slot = "every slot" if rule.slot is None else problem.slots[rule.slot]
    return f"“{rule.kind} {listed(targets)} {'from' if rule.kind == 'hide' else 'for'} {shopper} at {slot}”"


def rules_in_words(problem: Problem, rules: Iterable[Rule]) -> str:
    words = list(dict.fromkeys(rule_in_words(problem, rule) for rule in rules))
    return f"the rule{'s' * (len(words) > 1)} {listed(words)}"


def rules_against(problem: Problem, rules: Sequence[Rule], product: int) -> tuple[Rule, ...]:
    """Of the rules that apply to a cell, the hide and only rules that keep the product out of it."""
    facts = product, problem.categories[product], problem.brands[product]
    only = [rule for rule in rules if rule.kind == "only"]
    return (
        *(rule for rule in rules if rule.kind == "hide" and rule.names(*facts)),
        *([] if any(rule.names(*facts) for rule in only) else only),
    )


def quota_in_words(problem: Problem, quota: int) -> str:
    assortment = assortment_of(problem)
    if quota < len(assortment.count_rules):
        return rules_in_words(problem, [assortment.count_rules[quota]])
    family = assortment.family_names[quota - len(assortment.count_rules)]
    return f"the cap of {assortment.family_cap} on the family {family}"


def size_cap_in_words(problem: Problem, product: int) -> str:
    cap = problem.size_caps[product]
    if cap == problem.settings.max_subgroup_size:
        return f"the subgroup size cap of {cap:.0f}"
    return f"the capacity of {problem.products[product]} ({cap:.0f})"


def listed(names: Iterable[str], most: int = 4) -> str:
    """Such as “a, b and c”, or “a, b, c, d and 7 more”."""
    words = list(names)
    if len(words) > most + 1:
        words[most:] = [f"{len(words) - most:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(count: float, noun: str) -> str:
    """For the solvers' own messages."""
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"
