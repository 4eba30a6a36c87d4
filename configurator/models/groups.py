"""Shoppers who visit together, and the rules that their plans follow."""

from datetime import date

from django.db import models

from configurator.models.catalog import Catalog, Product
from configurator.models.layouts import Layout, Slot
from configurator.models.shoppers import Friendship, Shopper
from configurator.models.stores import PlanInput


class ShoppingGroup(PlanInput):
    catalog = models.ForeignKey(Catalog, models.RESTRICT)
    layout = models.ForeignKey(Layout, models.SET_NULL, null=True, blank=True, help_text="Where it usually shops.")
    shoppers = models.ManyToManyField(Shopper, through="GroupMember")
    own_friendships = models.BooleanField(
        default=False, help_text="The group keeps its own friendships instead of using the store's friend list."
    )
    all_friends = models.BooleanField(
        default=False, help_text="Every member counts as a friend of every other, newcomers too."
    )
    settings = models.JSONField(default=dict, blank=True, help_text="The settings that its plans start from.")

    class Meta(PlanInput.Meta):
        default_related_name = "groups"

    def friendships(self) -> models.QuerySet[Friendship]:
        members = self.members.values("shopper")
        return Friendship.objects.filter(
            group=self if self.own_friendships else None, shopper__in=members, friend__in=members
        )


class GroupMember(models.Model):
    group = models.ForeignKey(ShoppingGroup, models.CASCADE, related_name="members")
    shopper = models.ForeignKey(Shopper, models.CASCADE, related_name="+")
    name = models.TextField(  # noqa: DJ001 (blank is a name too)
        null=True, blank=True, help_text="The name that a loaded problem gave, where the store knows another."
    )

    STORE_PATH = "group__store"

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["group", "shopper"], name="one_place_in_a_group")]

    def __str__(self) -> str:
        return f"{self.shopper} in {self.group}"


class RuleQuerySet(models.QuerySet["Rule"]):
    def in_force(self, group: ShoppingGroup, layout: Layout) -> "RuleQuerySet":
        return self.filter(
            models.Q(group=None) | models.Q(group=group),
            models.Q(slot=None) | models.Q(slot__layout=layout),
            models.Q(shopper=None) | models.Q(shopper__in=group.members.values("shopper")),
            catalog=group.catalog_id,
        )

    def on(self, day: date) -> "RuleQuerySet":
        return self.exclude(first_day__gt=day).exclude(last_day__lt=day)


class Rule(models.Model):
    """A blank group, shopper or slot means all of them."""

    class Kind(models.TextChoices):
        PIN = "pin"
        HIDE = "hide"
        ONLY = "only"
        AT_LEAST = "at-least", "At least"
        AT_MOST = "at-most", "At most"

    catalog = models.ForeignKey(Catalog, models.CASCADE, related_name="rules")
    kind = models.CharField(max_length=10, choices=Kind)
    product = models.ForeignKey(Product, models.CASCADE, null=True, blank=True, related_name="rules")
    category = models.TextField(blank=True)
    group = models.ForeignKey(ShoppingGroup, models.CASCADE, null=True, blank=True, related_name="rules")
    shopper = models.ForeignKey(Shopper, models.CASCADE, null=True, blank=True, related_name="rules")
    slot = models.ForeignKey(Slot, models.CASCADE, null=True, blank=True, related_name="rules")
    brand = models.TextField(blank=True, default="")
    count = models.PositiveIntegerField(null=True, blank=True, help_text="Products for each shopper, over the walk.")
    first_day = models.DateField(null=True, blank=True)
    last_day = models.DateField(null=True, blank=True)

    objects = RuleQuerySet.as_manager()

    STORE_PATH = "catalog__store"

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        what = " and ".join(filter(None, [str(self.product or ""), self.category, self.brand]))
        what = what if self.count is None else f"{self.count:,} of {what}"
        days = "".join(f" {word} {day}" for word, day in (("from", self.first_day), ("to", self.last_day)) if day)
        where = f" at {self.slot}" if self.slot else ""
        return f"{self.get_kind_display()} {what}{where} for {self.shopper or self.group or 'everyone'}{days}"
