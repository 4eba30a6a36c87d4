from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.models import User
from django.http import QueryDict

from configurator.models import Role, Store
from configurator.models.stores import NAME_LENGTH
from configurator.services import access
from configurator.services.account import accounts
from configurator.services.errors import Throttled


class SignInForm(AuthenticationForm):
    def clean(self) -> dict[str, Any]:
        # By name and address together, so that someone elsewhere cannot lock a user out.
        who = self.cleaned_data.get("username"), self.request and self.request.META.get("REMOTE_ADDR")
        try:
            accounts.SIGN_IN.count_attempt(who)
        except Throttled as refusal:
            raise forms.ValidationError(str(refusal)) from None
        cleaned = super().clean()
        if self.get_user():
            accounts.SIGN_IN.reset(who)
        return cleaned


class TokenForm(forms.Form):
    name = forms.CharField(max_length=NAME_LENGTH, label="What it is for")
    days = forms.IntegerField(
        label="Days until it expires", min_value=1, max_value=3650, required=False, help_text="Blank for never."
    )
    read_only = forms.BooleanField(label="It may read, but change nothing", required=False)
    store = forms.ModelChoiceField(Store.objects.none(), required=False, empty_label="All my stores")
    visits_only = forms.BooleanField(
        label="It may only run visits and read shelves", required=False, help_text="For a VR client."
    )

    field_order = ["name", "store", "days", "visits_only"]

    def __init__(self, user: User, data: QueryDict | None = None) -> None:
        super().__init__(data)
        self.fields["store"].queryset = access.stores_of(user)  # type: ignore[attr-defined]


class RoleForm(forms.Form):
    role = forms.ChoiceField(
        choices=Role,
        initial=Role.EDITOR,
        help_text="Viewers look. Editors also change data, plan and publish. Owners also manage the team.",
    )


class MemberForm(RoleForm):
    username = forms.CharField(max_length=150)
    new_account = forms.BooleanField(label="They have no account yet: create one", required=False)

    field_order = ["username", "new_account", "role"]
