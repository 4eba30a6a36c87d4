"""The forms that take files."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django import forms

from configurator.models import Catalog, Layout, Store
from configurator.models.imports import Import
from configurator.models.stores import NAME_LENGTH
from configurator.services import imports
from configurator.tables.limits import MOST_UPLOAD_BYTES
from configurator.tables.options import ReadOptions
from configurator.views.data.labels import TABLE_LABELS, field_label

_TABLES = [(name, words.label) for name, words in TABLE_LABELS.items()]
_AUTOMATIC = ("", "Work it out")
_HEADERS = {"": None, "yes": True, "no": False}
_ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European (Windows)",
    "mac_roman": "Western European (Mac)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "cp949": "Korean",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
}


class FilePicker(forms.FileInput):
    def __init__(self) -> None:
        super().__init__({"class": "file-drop", "data-most-bytes": MOST_UPLOAD_BYTES})


class FilesPicker(FilePicker):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(file, initial) for file in data or [None]]


class ProblemForm(forms.Form):
    file = FilesField(
        label="A zip of the folder, or all of its files",
        help_text="It needs products.csv, slots.csv, shoppers.csv and preferences.csv.",
        widget=FilesPicker,
        allow_empty_file=True,
    )
    name = forms.CharField(max_length=NAME_LENGTH, required=False, help_text="Leave it blank to use the zip's name.")


class UploadForm(forms.Form):
    file = forms.FileField(
        label="Choose a file, or drop it here",
        help_text="CSV, text, a workbook or an XML feed, zipped or not. You see a preview before anything is stored.",
        widget=FilePicker,
    )
    table = forms.ChoiceField(label="What it holds", choices=[_AUTOMATIC, *_TABLES], required=False)
    catalog = forms.ModelChoiceField(Catalog.objects.none(), required=False, empty_label=None)
    layout = forms.ModelChoiceField(Layout.objects.none(), required=False, widget=forms.HiddenInput)

    def __init__(self, store: Store, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _offer_places(self, store)

    def choices(self) -> imports.Choices:
        return imports.Choices(**{name: self.cleaned_data[name] for name in ("table", "catalog", "layout")})


class ChoicesForm(forms.Form):
    """Everything that can be said about a previewed file. A field is named as the reader's question is."""

    table = forms.ChoiceField(label="What the file holds", choices=_TABLES)
    catalog = forms.ModelChoiceField(Catalog.objects.none(), required=False, empty_label=None)
    layout = forms.ModelChoiceField(Layout.objects.none(), required=False, empty_label=None)
    layout_name = forms.CharField(label="Or a new layout, named", max_length=NAME_LENGTH, required=False)
    add_products = forms.BooleanField(label="Add the products that the catalog lacks", required=False)
    mutual = forms.BooleanField(label="Count each friendship both ways", required=False)
    suggest = forms.BooleanField(label="Suggest families and categories from the names", required=False)
    put_back = forms.MultipleChoiceField(
        label="Put back on the shelves", required=False, widget=forms.CheckboxSelectMultiple
    )
    sheet = forms.ChoiceField(label="Sheet, or file in the zip", required=False)
    decimal = forms.ChoiceField(
        label="Numbers are written", choices=[_AUTOMATIC, (".", "1,234.50"), (",", "1.234,50")], required=False
    )
    date_order = forms.ChoiceField(
        label="01/02/24 means",
        choices=[
            _AUTOMATIC,
            ("day-first", "1 February 2024"),
            ("month-first", "January 2, 2024"),
            ("year-first", "24 February 2001"),
        ],
        required=False,
    )
    encoding = forms.ChoiceField(label="Character set", choices=[_AUTOMATIC, *_ENCODINGS.items()], required=False)
    header = forms.ChoiceField(
        label="The first row", choices=[_AUTOMATIC, ("yes", "Names the columns"), ("no", "Is data")], required=False
    )

    def __init__(self, job: Import, data: Mapping[str, Any] | None = None) -> None:
        self.before, self.details = imports.choices_of(job), job.details or {}
        super().__init__(data, initial=self._initial(job))
        _offer_places(self, job.store)
        self._fit_to(job.table)
        columns = [("", "Not in the file"), *((str(place), name) for place, name in enumerate(self._header))]
        for field in self.details.get("fields", ()):
            self.fields[f"column_{field['name']}"] = forms.ChoiceField(
                label=field_label(field["name"]),
                choices=columns,
                required=False,
                initial=str(self._header.index(field["column"])) if field["column"] else "",
            )

    def choices(self) -> imports.Choices:
        data = self.cleaned_data
        reading = ReadOptions(
            mapping=self._mapping() if {"table", "sheet", "header"}.isdisjoint(self.changed_data) else {},
            header=_HEADERS[data["header"]],
            **{name: data.get(name, "") for name in ("sheet", "decimal", "date_order", "encoding")},
        )
        others = {name: data[name] for name in self.changed_data if hasattr(self.before, name)}
        return replace(self.before, reading=reading, **others)

    def columns(self) -> list[tuple[forms.BoundField, list[str]]]:
        """Each field's choice of column, with that column's first values."""
        examples = dict(zip(self._header, self.details.get("examples", ()), strict=False))
        return [
            (self[f"column_{field['name']}"], examples.get(field["column"], []))
            for field in self.details.get("fields", ())
        ]

    def questions(self) -> list[forms.BoundField]:
        return [self[name] for name in self.details.get("questions", ()) if name in self.fields]

    def destination(self) -> list[forms.BoundField]:
        return self._unasked("table", "catalog", "layout", "layout_name")

    def spelling(self) -> list[forms.BoundField]:
        return self._unasked("sheet", "decimal", "date_order", "encoding", "header")

    @property
    def _header(self) -> list[str]:
        return self.details.get("header", [])

    @property
    def _charges(self) -> list[dict[str, Any]]:
        return self.details.get("charges", [])

    def _unasked(self, *names: str) -> list[forms.BoundField]:
        asked = self.details.get("questions", ())
        return [self[name] for name in names if name in self.fields and name not in asked and not self[name].is_hidden]

    def _initial(self, job: Import) -> dict[str, Any]:
        before, reading = self.before, self.before.reading
        return {
            **vars(before),
            **vars(reading),
            "catalog": (before.catalog or job.store.catalogs.first() or Catalog()).pk,
            "layout": (before.layout or job.store.layouts.first() or Layout()).pk,
            "add_products": bool(before.add_products or job.summary.get("new_products")),
            "suggest": bool(before.suggest or _has_suggestions(job)),
            "put_back": [charge["product"] for charge in self._charges if charge["is_put_back"]],
            "header": next(word for word, header in _HEADERS.items() if header is reading.header),
        }

    def _fit_to(self, table: str) -> None:
        sheets = self.details.get("sheets", [])
        self.fields["sheet"].choices = [_AUTOMATIC, *zip(sheets, sheets, strict=True)]  # type: ignore[attr-defined]
        self.fields["put_back"].choices = [  # type: ignore[attr-defined]
            (charge["product"], charge["name"] or charge["product"]) for charge in self._charges
        ]
        if not table:
            self.fields["table"].choices = [("", "Choose…"), *_TABLES]  # type: ignore[attr-defined]
        applies = {
            "catalog": table not in ("slots", "shoppers", "friendships"),
            "layout": table in ("slots", "rules") and self.initial["layout"],
            "layout_name": table == "slots",
            "add_products": table == "history",
            "mutual": table == "friendships",
            "suggest": table == "products" or (table == "history" and self.initial["add_products"]),
            "put_back": self._charges,
            "sheet": len(sheets) > 1,
        }
        for name in (name for name, is_wanted in applies.items() if not is_wanted):
            del self.fields[name]

    def _mapping(self) -> dict[str, str]:
        """Only what the user has set, so that the other columns are still guessed."""
        mapping = dict(self.before.reading.mapping)
        for name in self.changed_data:
            if name.startswith("column_"):
                place = self.cleaned_data[name]
                mapping[name.removeprefix("column_")] = self._header[int(place)] if place else ""
        return mapping


def _has_suggestions(job: Import) -> bool:
    return any(job.summary.get(name) for name in ("suggested_categories", "suggested_families"))


def _offer_places(form: Any, store: Store) -> None:
    form.fields["catalog"].queryset, form.fields["layout"].queryset = store.catalogs.all(), store.layouts.all()
    if store.catalogs.count() < 2:
        form.fields["catalog"].widget = forms.HiddenInput()
