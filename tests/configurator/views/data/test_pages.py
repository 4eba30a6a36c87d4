import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from configurator.models import Product, Store
from configurator.services import imports
from configurator.services.data import problems
from tests.uploads import ORDERS, PRODUCTS, imported, preview


def upload(client, store, text, **fields):
    file = SimpleUploadedFile("<b>file.csv", text.encode())
    return client.post(reverse("imports", args=[store.pk]), {"file": file, **fields}, follow=True)


def submit(client, page, **changes):
    """Sends the preview's form as a browser would."""
    values = {field.name: field.value() for field in page.context["form"] if field.value() not in (None, False)}
    return client.post(page.request["PATH_INFO"], values | changes, follow=True)


def test_a_file_is_previewed_then_imported_and_the_next_is_asked_for(signed_in, store):
    page = upload(signed_in, store, PRODUCTS.replace("Jug", "<i>Jug"))
    assert "&lt;i&gt;Jug" in page.text
    assert "<b>" not in page.text
    assert not Product.objects.exists()

    page = submit(signed_in, page, confirm="")

    assert Product.objects.count() == 3
    assert "Next: your orders" in page.text


def test_a_file_whose_rows_are_all_skipped_is_not_offered_for_import(signed_in, store):
    imported(store, "sku,price\nHAT,7\n")
    page = upload(signed_in, store, ORDERS)
    assert "there is nothing to import" in page.text
    assert 'name="confirm"' not in page.text
    assert 'name="confirm"' in submit(signed_in, page, add_products="on").text


def test_the_preview_names_charges_among_new_products_and_strangers_among_friends(signed_in, store):
    orders = "order,customer,sku,description\n1,ann,DOT,DOTCOM POSTAGE\n1,ann,JUG,Delivery van jug\n"
    assert "no plan shows them: DOTCOM POSTAGE." in upload(signed_in, store, orders).text
    imported(store, orders)
    assert "The store does not know anne." in upload(signed_in, store, "shopper,friend\nann,anne\n").text


def test_a_charge_is_put_back_in_the_preview(signed_in, store):
    page = submit(signed_in, upload(signed_in, store, "sku,name,price\nP,Postage,4\nG,Gift card,25\n"), put_back="G")
    submit(signed_in, page, confirm="")

    assert list(Product.objects.values_list("code", "stock")) == [("P", 0), ("G", None)]


def test_an_import_is_undone_from_its_page(signed_in, store):
    job = imported(store, PRODUCTS)
    Product.objects.filter(code="JUG").update(name="<i>Jar")
    address = reverse("import-undo", args=[store.pk, job.pk])
    assert address in signed_in.get(reverse("import", args=[store.pk, job.pk])).text

    page = signed_in.post(address, follow=True)

    assert (Product.objects.count(), "&lt;i&gt;Jar" in page.text, address in page.text) == (1, True, False)


def test_unknown_columns_are_mapped_in_the_preview(signed_in, store):
    page = submit(signed_in, upload(signed_in, store, "Ding,Kostet\nJUG,7\n"), table="products")
    page = submit(signed_in, page, column_product="0", column_price="1")
    submit(signed_in, page, confirm="")

    assert Product.objects.values_list("code", "price").get() == ("JUG", 7)


def test_a_changed_choice_is_previewed_before_it_is_imported(signed_in, store):
    page = submit(signed_in, upload(signed_in, store, PRODUCTS), column_cost="", confirm="")
    assert not Product.objects.exists()

    submit(signed_in, page, confirm="")

    assert set(Product.objects.values_list("cost", flat=True)) == {None}


def test_the_preview_shows_what_changes(signed_in, store):
    imported(store, PRODUCTS)

    assert "Price: 7 → 8.5" in upload(signed_in, store, "sku,price\nJUG,8.5\n").text


def test_unmatched_lines_are_listed_and_can_be_added(signed_in, store):
    imported(store, PRODUCTS)
    page = upload(signed_in, store, f"{ORDERS}3,bob,PAN,1,2024-03-03\n")
    assert "1 line matches no product" in page.text

    page = submit(signed_in, page, add_products="on")

    assert "1 product is added" in page.text


def test_an_import_whose_details_have_expired_still_shows_its_counts(signed_in, store):
    job = imported(store, ORDERS)
    imports.forget_details(store)

    assert "2 shoppers are new" in signed_in.get(reverse("import", args=[store.pk, job.pk])).text


def test_a_viewer_sees_a_preview_without_its_buttons(client, viewer, store):
    client.force_login(viewer)

    page = client.get(reverse("import", args=[store.pk, preview(store, PRODUCTS).pk]))

    assert "Jug" in page.text
    assert 'name="confirm"' not in page.text


@pytest.mark.parametrize("name", ["imports", "learn", "group-suggestions", "problem-load"])
def test_pages_open_in_an_empty_store_and_make_nothing(signed_in, store, name):
    assert signed_in.get(reverse(name, args=[store.pk])).status_code == 200
    assert not store.catalogs.exists()


def test_a_table_downloads(signed_in, store, group):
    response = signed_in.get(reverse("table-export", args=[store.pk]), {"table": "shoppers"})

    assert response["Content-Disposition"] == 'attachment; filename="shoppers.csv"'
    assert b"\r\ns3," in response.getvalue()


def test_a_downloaded_problem_uploads_into_a_new_store_and_lands_on_the_plan_form(signed_in, store, group):
    data = signed_in.get(reverse("group-export", args=[store.pk, group.pk])).content

    response = signed_in.post(reverse("problem-upload"), {"file": SimpleUploadedFile("Copy.zip", data)})

    copy = Store.objects.get(name="Copy").groups.get()
    assert response.url == f"{reverse('run-new', args=[copy.store_id])}?group={copy.pk}&layout={copy.layout_id}"


def test_a_folders_files_are_refused_by_file_row_and_column(signed_in, store, group):
    archive = zipfile.ZipFile(io.BytesIO(problems.export_zip(group)))
    files = {name: archive.read(name) for name in archive.namelist()}

    def send(**changed):
        chosen = [SimpleUploadedFile(name, data) for name, data in (files | changed).items()]
        return signed_in.post(reverse("problem-load", args=[store.pk]), {"file": chosen})

    fault = send(**{"slots.csv": b"slot,weight\na0,heavy\n"}).context["bad_file"].faults[0]
    assert (fault.file, fault.row, fault.column, store.groups.count()) == ("slots.csv", 2, "weight", 1)
    assert (send().status_code, store.groups.count()) == (302, 2)


def test_a_suggestion_cannot_take_in_another_stores_shoppers(signed_in, store, group, other_store):
    stranger = other_store.shoppers.create(code="x")

    page = signed_in.post(reverse("group-suggestions", args=[store.pk]), {"members": stranger.pk}, follow=True)

    assert ("not in this store" in page.text, store.groups.count()) == (True, 1)
