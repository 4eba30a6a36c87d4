import pytest
from django.core.management import CommandError, call_command


def test_an_exported_zip_loads_into_a_new_store_and_exports_the_same(store, group, tmp_path):
    call_command("export_problem", "Regulars", "--store", store.name, "--out", tmp_path / "first")
    call_command("export_problem", str(group.pk), "--store", store.name, "--out", tmp_path / "Copy.zip")

    call_command("load_problem", tmp_path / "Copy.zip")
    call_command("export_problem", "Copy", "--store", "Copy", "--out", tmp_path / "second")

    first, second = ({file.name: file.read_text() for file in (tmp_path / n).iterdir()} for n in ("first", "second"))
    assert first == second


def test_mistakes_end_with_a_message(store, group, tmp_path):
    with pytest.raises(CommandError, match="no problem here"):
        call_command("load_problem", tmp_path, "--store", store.name)
    with pytest.raises(CommandError, match=r"It has: \d+ \(Regulars\)"):
        call_command("export_problem", "Nobody", "--store", store.name, "--out", tmp_path)
