from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from configurator.views.account import profile, team
from configurator.views.account.forms import SignInForm

urlpatterns = [
    path("sign-in/", LoginView.as_view(authentication_form=SignInForm), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("account/", profile.account, name="account"),
    path("account/password/", profile.change_password, name="password-change"),
    path("account/tokens/<int:token_id>/revoke/", profile.revoke_token, name="token-revoke"),
    path("stores/<int:store_id>/team/", team.team, name="members"),
    path("stores/<int:store_id>/team/<int:membership_id>/role/", team.change_role, name="member-role"),
    path("stores/<int:store_id>/team/<int:membership_id>/remove/", team.remove, name="member-remove"),
    path("stores/<int:store_id>/activity/", team.activity, name="activity"),
]
