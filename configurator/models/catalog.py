"""What a store sells."""

from django.db import models

from configurator.models.stores import CODE_LENGTH, PlanInput


class Catalog(PlanInput):
    """Most stores have one. A loaded problem brings its own, so that it disturbs no other."""

    from_problem = models.BooleanField(default=False, editable=False, help_text="It came with a loaded problem.")

    class Meta(PlanInput.Meta):
        default_related_name = "catalogs"


class Product(models.Model):
    catalog = models.ForeignKey(Catalog, models.CASCADE, related_name="products")
    code = models.CharField(max_length=CODE_LENGTH)
    name = models.TextField(blank=True)
    category = models.TextField(blank=True)
    price = models.FloatField(null=True, blank=True)
    cost = models.FloatField(null=True, blank=True)
    value = models.FloatField(null=True, blank=True, help_text="What a sale is worth, if not price less cost.")
    stock = models.FloatField(null=True, blank=True, help_text="Blank where it is not tracked.")
    capacity = models.PositiveIntegerField(null=True, blank=True, help_text="The most shoppers at one slot.")
    image = models.TextField(blank=True)
    family = models.TextField(blank=True, db_default="", default="", help_text="Near substitutes share one.")
    brand = models.TextField(blank=True, db_default="", default="")
    sale_price = models.FloatField(null=True, blank=True, help_text="Stands in for the price during the sale.")
    url = models.TextField(blank=True, db_default="", default="", help_text="Its page in the web shop.")
    sale_from = models.DateField(null=True, blank=True, help_text="The sale's first day.")
    sale_to = models.DateField(null=True, blank=True, help_text="The sale's last day.")
    family_suggested = models.BooleanField(db_default=False, default=False, help_text="Guessed from the name.")
    category_suggested = models.BooleanField(db_default=False, default=False, help_text="Guessed from the name.")
    marked_as_charge = models.BooleanField(
        db_default=False,
        default=False,
        help_text="An import took it for postage or the like. With stock, it was put back.",
    )
    variants = models.JSONField(default=list, blank=True, help_text="The SKUs and names that order lines use.")

    STORE_PATH = "catalog__store"

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["catalog", "code"], name="one_product_per_code")]

    def __str__(self) -> str:
        return self.name or self.code


class ProductPicture(models.Model):
    """An upload, which the 3D store shows in place of the product's own image. No plan depends on it."""

    product = models.OneToOneField(Product, models.CASCADE, primary_key=True, related_name="picture")
    key = models.CharField(max_length=32, unique=True, help_text="Of its address. Random, and new with each upload.")
    data = models.BinaryField(help_text="A JPEG of our own making.")

    def __str__(self) -> str:
        return f"Picture of product {self.product_id}"
