"""The signed-in user's password and API tokens."""

from datetime import timedelta

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from configurator.services.account import tokens
from configurator.views.account.forms import TokenForm
from configurator.views.common import Request


@never_cache
def account(request: Request) -> HttpResponse:
    form, secret = TokenForm(request.user, request.POST or None), None
    if form.is_valid():
        days, store = form.cleaned_data.pop("days"), form.cleaned_data.pop("store")
        expiry = timezone.now() + timedelta(days=days) if days else None
        _, secret = tokens.issue(request.user, expires_at=expiry, store_id=store and store.pk, **form.cleaned_data)
        form = TokenForm(request.user)
    context = {
        "form": form,
        "secret": secret,
        "tokens": request.user.tokens.select_related("store"),
        "now": timezone.now(),
    }
    return render(request, "account/profile.html", context)


@require_POST
def revoke_token(request: Request, token_id: int) -> HttpResponse:
    token = get_object_or_404(request.user.tokens.all(), pk=token_id)
    tokens.revoke(token)
    messages.success(request, f"The token “{token}” no longer works.")
    return redirect("account")


def change_password(request: Request) -> HttpResponse:
    form = PasswordChangeForm(request.user, request.POST or None)
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(request, "Your password is changed, and you are signed out everywhere else.")
        return redirect("account")
    return render(request, "account/password.html", {"form": form})
