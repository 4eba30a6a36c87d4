"""Merchandising rules. One that conflicts with others is still kept: services/rule_checks.py says what to change."""

from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from configurator.models import Catalog, Rule, ShoppingGroup
from configurator.models.groups import RuleQuerySet
from configurator.services import activity, edits, revisions
from configurator.services.errors import Refused
from configurator.services.setup import products
from solvers.rules import RULE_KINDS, SUBJECTS, InvalidRule, check_rule

FIELDS = ("kind", "product", "category", "group", "shopper", "slot", "brand", "count", "first_day", "last_day")


def groups_reached(rule: Rule) -> QuerySet[ShoppingGroup]:
    groups = ShoppingGroup.objects.filter(catalog=rule.catalog_id)
    if rule.group_id:
        groups = groups.filter(pk=rule.group_id)
    return groups.filter(members__shopper=rule.shopper_id) if rule.shopper_id else groups


def sold_out_pins(rules: RuleQuerySet) -> QuerySet[Rule]:
    """Those in force today that plans skip."""
    pins = rules.on(timezone.localdate()).filter(kind=Rule.Kind.PIN, product__stock__lte=0)
    return pins.select_related("product", "slot")


@transaction.atomic
def create(catalog: Catalog, user: User | None, *, replace_pin: bool = False, **fields: Any) -> Rule:
    """An identical rule is returned, not doubled. With `replace_pin`, a pin displaces one on the very same cells."""
    rule = Rule(catalog=edits.locked(catalog), **edits.checked(Rule, {"kind": ""} | fields, FIELDS))
    _require_sound(rule)
    alike = catalog.rules.filter(kind=rule.kind, group=rule.group, shopper=rule.shopper, slot=rule.slot)
    if replace_pin and rule.kind == Rule.Kind.PIN:
        for displaced in alike.exclude(product=rule.product):
            delete(displaced, user)
    if duplicate := alike.filter(**_fields(rule)).first():
        return duplicate
    rule.save()
    _record(rule, user, "Added")
    return rule


@transaction.atomic
def update(rule: Rule, user: User | None, **fields: Any) -> Rule:
    before = edits.locked(rule)
    rule, changes = edits.change(rule, edits.checked(Rule, fields, FIELDS))
    if changes:
        _require_sound(rule)
        _record(before, user, "Removed")
        _record(rule, user, "Added")
    return rule


@transaction.atomic
def delete(rule: Rule, user: User | None) -> None:
    _record(rule, user, "Removed")
    rule.delete()


def _fields(rule: Rule) -> dict[str, Any]:
    return {name: getattr(rule, name) for name in FIELDS}


def _require_sound(rule: Rule) -> None:
    spec = RULE_KINDS[rule.kind]
    for name, words in SUBJECTS.items():
        if getattr(rule, name) and name not in spec.subjects:
            raise Refused(f"{spec.noun} is for {' or '.join(SUBJECTS[s] for s in spec.subjects)}, not {words}.", name)
    try:
        check_rule(rule.kind, _fields(rule))
    except InvalidRule as error:
        raise Refused(str(error), error.field) from None
    edits.require_in_order(vars(rule), "first_day", "last_day")
    for name, (belongs, where) in _belonging(rule).items():
        if not belongs:
            raise Refused(f"That {name} is not in {where}.", name)


def _belonging(rule: Rule) -> Mapping[str, tuple[bool, str]]:
    catalog, product, group, shopper, slot = rule.catalog, rule.product, rule.group, rule.shopper, rule.slot
    in_catalog = f"the catalog {catalog}"
    return {
        "product": (not product or product.catalog_id == catalog.pk, in_catalog),
        "category": (not rule.category or catalog.products.filter(products.within(rule.category)).exists(), in_catalog),
        "brand": (not rule.brand or catalog.products.filter(brand=rule.brand).exists(), in_catalog),
        "group": (not group or group.catalog_id == catalog.pk, f"the groups that shop from {in_catalog}"),
        "slot": (not slot or slot.layout.store_id == catalog.store_id, "this store"),
        "shopper": (
            (not shopper or group.members.filter(shopper=shopper).exists(), f"the group {group}")
            if group
            else (not shopper or shopper.store_id == catalog.store_id, "this store")
        ),
    }


def _record(rule: Rule, user: User | None, verb: str) -> None:
    if rule.slot and not (rule.group_id or rule.shopper_id):
        revisions.layout_changed(rule.slot.layout)  # the groups' plans for other layouts still hold
    else:
        revisions.groups_changed(groups_reached(rule))
    activity.record(rule.catalog.store, user, f"{verb} the rule “{rule}”", naming=[rule.shopper])
