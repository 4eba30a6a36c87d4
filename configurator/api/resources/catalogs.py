"""Catalogs and their products."""

from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from django.urls import reverse
from django_filters import CharFilter, ChoiceFilter, NumberFilter
from rest_framework import serializers

from configurator.api.filters import IdFilter, filterset
from configurator.api.pagination import PageQuery
from configurator.api.serializers import OwnedField, OwnedListField, StrictModelSerializer, StrictSerializer
from configurator.api.viewsets import CollectionViewSet, operation
from configurator.models import Catalog, Product
from configurator.services.setup import catalogs, groupings, pictures, products, stores

_MOST_SELECTED = 10_000


class CatalogSerializer(StrictModelSerializer):
    class Meta:
        model = Catalog
        fields = ["id", "name", "revision"]


class CatalogSummarySerializer(StrictSerializer):
    products = serializers.IntegerField()
    concerns = serializers.DictField(child=serializers.IntegerField(), help_text="How many products have each.")
    categories = serializers.DictField(child=serializers.IntegerField(), help_text="The 500 largest, with their sizes.")
    notices = serializers.ListField(child=serializers.CharField())


class GroupingChoiceSerializer(StrictSerializer):
    by = serializers.ChoiceField(list(groupings.PLURALS), default="category")


class GroupingQuery(GroupingChoiceSerializer, PageQuery):
    pass


class GroupingSerializer(StrictSerializer):
    name = serializers.CharField()
    products = serializers.IntegerField()
    suggested = serializers.IntegerField(help_text="For how many of them it was guessed from the name.")

    def to_representation(self, row: Any) -> dict[str, Any]:
        return dict(zip(self.fields, row, strict=True))


class RenamingSerializer(GroupingChoiceSerializer):
    name = serializers.CharField(trim_whitespace=False)
    new_name = serializers.CharField(allow_blank=True, help_text="One that is in use merges the two.")


class ProductCountSerializer(StrictSerializer):
    products = serializers.IntegerField(help_text="How many it applied to.")


class CatalogViewSet(CollectionViewSet):
    """What a store sells. Most stores have one catalog, and each loaded problem brings its own."""

    queryset = Catalog.objects.all()
    serializer_class = CatalogSerializer
    lookup_url_kwarg = "catalog_id"
    search_fields = ordering_fields = ("name",)

    @operation("post", body=CatalogSerializer, response=CatalogSerializer, status=201, creates="catalog")
    def create(self, name: str) -> Catalog:
        """Add an empty catalog."""
        return catalogs.create(self.store, self.user, name)

    @operation("patch", body=CatalogSerializer, response=CatalogSerializer)
    def partial_update(self, catalog: Catalog, **fields: Any) -> Catalog:
        """Rename a catalog."""
        return catalogs.update(catalog, self.user, **fields)

    @operation("delete", status=204)
    def destroy(self, catalog: Catalog) -> None:
        """Delete a catalog that no group uses."""
        catalogs.delete(catalog, self.user)

    @operation("get", response=CatalogSummarySerializer)
    def summary(self, catalog: Catalog) -> dict[str, Any]:
        """Count a catalog's products, its categories and what needs attention."""
        summary = catalogs.summary(catalog)
        return vars(summary) | {"categories": dict(summary.categories)}

    @operation("get", query=GroupingQuery, response=GroupingSerializer, paginated=True)
    def groupings(self, catalog: Catalog, by: str) -> Any:
        """List the categories, families or brands, the largest first."""
        return groupings.listed(catalog, by)

    @operation("post", body=RenamingSerializer, response=ProductCountSerializer)
    def rename_grouping(self, catalog: Catalog, **renaming: str) -> dict[str, int]:
        """Rename or merge a category, family or brand. Rules and subcategories follow."""
        return {"products": groupings.rename(catalog, self.user, **renaming)}

    @operation("post", body=GroupingChoiceSerializer, response=ProductCountSerializer)
    def accept_suggestions(self, catalog: Catalog, by: str) -> dict[str, int]:
        """Take the mark off every suggested category or family."""
        return {"products": groupings.accept_suggestions(catalog, self.user, by)}


class InACatalog(StrictSerializer):
    catalog = OwnedField(Catalog, required=False, help_text="By default the store's first.")


class ProductChangeSerializer(StrictModelSerializer):
    class Meta:
        model = Product
        fields = list(products.FIELDS)


class ProductSerializer(InACatalog, StrictModelSerializer):
    margin = serializers.FloatField(read_only=True, allow_null=True, help_text="The value, or today's price less cost.")

    class Meta:
        model = Product
        fields = ["id", "catalog", *products.FIELDS, "margin", "category_suggested", "family_suggested"]
        read_only_fields = ["category_suggested", "family_suggested"]


class SelectionSerializer(StrictSerializer):
    products = OwnedListField(Product, allow_empty=False, max_length=_MOST_SELECTED)


class SelectionChangeSerializer(SelectionSerializer, StrictModelSerializer):
    class Meta:
        model = Product
        fields = ["products", *products.SET_TOGETHER]


class PictureSerializer(StrictSerializer):
    file = serializers.FileField(help_text="A JPEG, PNG, WebP or GIF of up to 10 MB and 25 million pixels.")


class PictureAddressSerializer(StrictSerializer):
    url = serializers.CharField(help_text="Of the picture as it is stored. It needs no token.")


def _selected(chosen: list[Product]) -> QuerySet[Product]:
    return Product.objects.filter(pk__in=[product.pk for product in chosen])


def _with_concern(queryset: QuerySet[Product], _: str, concern: str) -> QuerySet[Product]:
    return queryset.filter(products.CONCERNS[concern].condition)


class ProductViewSet(CollectionViewSet):
    """The products of all the store's catalogs."""

    queryset = products.with_margins(Product.objects.defer("variants"))
    serializer_class = ProductSerializer
    lookup_url_kwarg = "product_id"
    filterset_class = filterset(
        catalog=IdFilter(),
        code=CharFilter(),
        category=CharFilter(),
        family=CharFilter(),
        brand=CharFilter(),
        min_price=NumberFilter("price", "gte"),
        max_price=NumberFilter("price", "lte"),
        concern=ChoiceFilter("code", choices=[(name, name) for name in products.CONCERNS], method=_with_concern),
    )
    search_fields = ("name", "code", "category", "family", "brand")
    ordering_fields = ("code", "name", "category", "price", "cost", "margin", "stock")

    @operation("post", body=ProductSerializer, response=ProductSerializer, status=201, creates="product")
    def create(self, catalog: Catalog | None = None, **fields: Any) -> Product:
        """Add a product. For many, use tables/upsert/."""
        return products.create(catalog or stores.main_catalog(self.store), self.user, **fields)

    @operation("patch", body=ProductChangeSerializer, response=ProductSerializer)
    def partial_update(self, product: Product, **fields: Any) -> Product:
        """Change a product."""
        return self.fresh(products.update(product, self.user, **fields))

    @operation("delete", status=204)
    def destroy(self, product: Product) -> None:
        """Delete a product, and the rules that name it."""
        products.delete(product, self.user)

    @operation("post", body=PictureSerializer, response=PictureAddressSerializer, upload=True)
    def upload_picture(self, product: Product, file: UploadedFile) -> dict[str, str]:
        """Give a product a picture for the 3D store, where its own image cannot be loaded."""
        pictures.upload(product, self.user, file)
        return {"url": self.request.build_absolute_uri(reverse("picture", query={"key": pictures.key_of(product)}))}

    @operation("post", status=204)
    def remove_picture(self, product: Product) -> None:
        """Remove the picture that was uploaded for a product."""
        pictures.remove(product, self.user)

    @operation("post", detail=False, body=SelectionChangeSerializer, response=ProductCountSerializer)
    def change_many(self, **fields: Any) -> dict[str, int]:
        """Set the category, family, brand or cost of many products."""
        return {"products": products.update_many(_selected(fields.pop("products")), self.user, **fields)}

    @operation("post", detail=False, body=SelectionSerializer, response=ProductCountSerializer)
    def delete_many(self, **fields: Any) -> dict[str, int]:
        """Delete many products, and the rules that name them."""
        return {"products": products.delete_many(_selected(fields["products"]), self.user)}
