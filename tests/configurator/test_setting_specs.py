"""A setting that is declared needs no more code in the forms, the API or the wording."""

import pytest
from django.forms import CheckboxInput

from configurator.api.resources.options import SettingsSerializer
from configurator.services.reports import setting_words
from configurator.views.plans.settings_form import SettingsFields
from solvers.settings import SETTINGS, InvalidSetting, SettingSpec

FLAG = SettingSpec(kind="flag", default=False, label="Tidy shelves", page_help="", api_help="")


def test_a_new_flag_reaches_the_form_the_api_and_the_wording(monkeypatch):
    monkeypatch.setitem(SETTINGS, "tidy", FLAG)
    monkeypatch.setitem(setting_words.LABELS, "tidy", FLAG.label)
    box = SettingsFields().basic_settings[-1]
    assert (box.label, type(box.field.widget), box.field.required) == ("Tidy shelves", CheckboxInput, False)
    assert SettingsSerializer().run_validation({"tidy": True}) == {"tidy": True}
    assert setting_words.in_words("tidy", True) == "Yes"


def test_a_flag_is_true_or_false():
    assert FLAG.clean("tidy", True) is True
    with pytest.raises(InvalidSetting, match="tidy must be true or false, not 1"):
        FLAG.clean("tidy", 1)
