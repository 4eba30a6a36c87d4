"""Where products can stand."""

from django.core.validators import MinValueValidator
from django.db import models

from configurator.models.stores import CODE_LENGTH, PlanInput


class Layout(PlanInput):
    class Meta(PlanInput.Meta):
        default_related_name = "layouts"


class Slot(models.Model):
    layout = models.ForeignKey(Layout, models.CASCADE, related_name="slots")
    code = models.CharField(max_length=CODE_LENGTH)
    position = models.PositiveIntegerField(help_text="Slots are walked in rising position.")
    weight = models.FloatField(default=1.0, validators=[MinValueValidator(0.0)], help_text="How much it is noticed.")
    aisle = models.CharField(max_length=CODE_LENGTH, blank=True)
    x = models.FloatField(null=True, blank=True)
    y = models.FloatField(null=True, blank=True)
    level = models.IntegerField(null=True, blank=True, help_text="The shelf level, counted from the floor.")
    section = models.TextField(blank=True, default="", help_text="Slots of one section can share a category.")

    STORE_PATH = "layout__store"

    class Meta:
        ordering = ["position", "pk"]
        constraints = [models.UniqueConstraint(fields=["layout", "code"], name="one_slot_per_code")]

    def __str__(self) -> str:
        return self.code
