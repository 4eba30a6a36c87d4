import pytest
from django.contrib.auth import authenticate
from django.core.management import CommandError, call_command

from configurator.services.account import tokens


@pytest.fixture
def printed(db, capsys):
    def run(*arguments):
        call_command(*arguments)
        return capsys.readouterr().out.strip()

    return run


def test_a_reset_replaces_the_first_password(printed):
    first = printed("create_account", "buyer")
    assert authenticate(username="buyer", password=first)

    second = printed("reset_password", "buyer")
    assert authenticate(username="buyer", password=second)
    assert not authenticate(username="buyer", password=first)


def test_a_token_from_the_command_line_acts_as_its_user(printed, owner):
    token = tokens.verify(printed("create_token", "owner", "--read-only", "--days=1"))
    assert (token.user, token.read_only, token.expires_at is not None) == (owner, True, True)


def test_an_unknown_account_is_named(printed):
    with pytest.raises(CommandError, match="no account named “ghost”"):
        printed("reset_password", "ghost")
