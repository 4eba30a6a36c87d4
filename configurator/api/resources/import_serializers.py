"""What an import or an upsert did, or would do."""

from rest_framework import serializers

from configurator.api.serializers import StrictSerializer


class CountsSerializer(StrictSerializer):
    """In rows. Empty until the file has been read."""

    is_sparse = True

    format = serializers.CharField(required=False, help_text="The kind of export that the file was taken for.")
    rows = serializers.IntegerField(required=False)
    account = serializers.CharField(required=False, help_text="What every row of the file is, in a sentence.")
    added = serializers.IntegerField(required=False)
    changed = serializers.IntegerField(required=False)
    unchanged = serializers.IntegerField(required=False)
    skipped = serializers.IntegerField(required=False, help_text="Left out, while the rest can be imported.")
    errors = serializers.IntegerField(required=False, help_text="Above 0, nothing can be imported.")  # type: ignore[assignment]
    merged = serializers.IntegerField(required=False)
    removed = serializers.IntegerField(required=False)
    replaced = serializers.IntegerField(required=False, help_text="Stored order lines that are now read otherwise.")
    unmatched = serializers.IntegerField(required=False, help_text="Order lines of products that the catalog lacks.")
    guest_lines = serializers.IntegerField(required=False)
    new_shoppers = serializers.IntegerField(required=False)
    new_products = serializers.IntegerField(required=False)
    suggested_categories = serializers.IntegerField(required=False, help_text="Products that get one from their name.")
    suggested_families = serializers.IntegerField(required=False)


class FaultSerializer(StrictSerializer):
    message = serializers.CharField()
    file = serializers.CharField()
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField()
    value = serializers.CharField()


class MappedFieldSerializer(StrictSerializer):
    name = serializers.CharField()
    required = serializers.BooleanField()  # type: ignore[assignment]
    column = serializers.CharField(help_text="The column that it is read from, or blank.")


class ChargeSerializer(StrictSerializer):
    product = serializers.CharField()
    name = serializers.CharField()
    is_put_back = serializers.BooleanField()


class KeptSerializer(StrictSerializer):
    kind = serializers.CharField(help_text="Such as product, shopper or order line.")
    name = serializers.CharField()
    why = serializers.CharField()


class UndoReportSerializer(StrictSerializer):
    removed = serializers.IntegerField(help_text="Rows that the import had added.")
    restored = serializers.IntegerField(help_text="Rows that it had changed or removed.")
    kept_count = serializers.IntegerField(help_text="Rows that have been edited or planned on since.")
    kept = KeptSerializer(many=True, help_text="The first few hundred.")


class DetailsSerializer(StrictSerializer):
    """Each list holds the first few hundred."""

    errors = FaultSerializer(many=True)  # type: ignore[assignment]
    skipped = FaultSerializer(many=True)
    warnings = FaultSerializer(many=True, help_text="What was assumed.")
    unmatched = serializers.ListField(child=serializers.DictField(), help_text="Products that the catalog lacks.")
    charges = ChargeSerializer(many=True, default=list, help_text="Postage, fees, samples and gift cards.")
    questions = serializers.ListField(child=serializers.CharField(), help_text="Choices that would settle an error.")
    header = serializers.ListField(child=serializers.CharField())
    mapping = MappedFieldSerializer(many=True, source="fields")
    sheets = serializers.ListField(child=serializers.CharField())
    added = serializers.ListField(child=serializers.ListField(), help_text="Examples, in the table's columns.")
    changed = serializers.ListField(child=serializers.DictField(), help_text="Examples, `before` and `after`.")


class OutcomeSerializer(StrictSerializer):
    summary = CountsSerializer()
    details = DetailsSerializer()
