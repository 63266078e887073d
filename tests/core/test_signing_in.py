"""Who a provider's word leads to. The protocol itself is tested in a browser."""

from dataclasses import replace

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.test import Client

from splitter.core import signing_in
from splitter.core.errors import Refused
from splitter.hosting import campus
from splitter.hosting.provider import Identity
from splitter.models import Member
from tests import splits
from tests.splits import words

pytestmark = pytest.mark.django_db

PROVIDER = campus.Provider("https://id.example", "evenhand", "secret", "Mill ID", "", False)
ANA = Identity("https://id.example 1", "ana@mill.example", True, "S1")


@pytest.fixture
def group(settings):
    settings.SIGN_IN = PROVIDER
    people = [
        Member(name="Ana", email="ana@mill.example", external_id="S1"),
        Member(name="Kim", email="kim@mill.example"),
    ]
    group = splits.make(people, preset="courses", join=False)
    group.post(None, "sign-in", needed="yes")
    return group


def test_an_invitation_alone_is_not_enough_even_if_the_host_turns_sign_in_off(group, settings):
    invitation = f"/i/{group.member('Ana').invitation}/"
    for settings.SIGN_IN in (PROVIDER, None):
        assert "Sign in to reach your own page." in words(Client().post(invitation))
    assert "has been turned off" in words(Client().get(f"{invitation}sign-in/"))
    assert group.member("Ana").claimed_at is None
    group.post(None, "sign-in", needed="no")
    assert Client().post(invitation).status_code == 302
    assert "This site has no sign-in." in words(group.post(None, "sign-in", needed="yes"))


def test_an_address_that_only_looks_the_same_is_not_on_the_list(group):
    with pytest.raises(Refused, match="not on this list"):
        signing_in.enter(group.split, replace(ANA, email="\N{KELVIN SIGN}im@mill.example"), "browser")


def test_the_host_can_have_ids_matched_instead_of_addresses(group, settings):
    settings.SIGN_IN = replace(PROVIDER, id_claim="student_id")
    with pytest.raises(Refused, match="did not tell us who you are"):
        signing_in.enter(group.split, replace(ANA, campus_id=""), "browser")
    key = signing_in.enter(group.split, replace(ANA, email="", is_verified=False), "browser")
    assert "Ana" in words(Client().get(f"/m/{key}/"))


def test_a_page_that_is_in_use_takes_its_first_sign_in_only_from_its_own_browser(group):
    group.post(None, "sign-in", needed="no")
    group.join("Ana")
    assert "1 person has joined by invitation" in words(group.post(None, "sign-in", needed="yes"))
    with pytest.raises(Refused, match="on the device that you used then"):
        signing_in.enter(group.split, replace(ANA, account="the organiser's"), "b" * 22)
    assert "Sign in here once." in words(group.get("Ana", "member-link"))
    signing_in.enter(group.split, ANA, group.clients["Ana"].cookies["browser"].value)
    assert "Ana" in words(Client().get(f"/m/{signing_in.enter(group.split, ANA, 'b' * 22)}/"))


@pytest.mark.parametrize(
    ("variables", "said"),
    [
        ({"ISSUER": "https://id.example"}, "also needs EVENHAND_OIDC_CLIENT_ID"),
        ({"ISSUER": "http://id.example", "CLIENT_ID": "a", "CLIENT_SECRET": "b"}, "must look like https://"),
    ],
)
def test_half_a_setting_names_the_variable(monkeypatch, variables, said):
    assert campus.provider() is None
    for name, value in variables.items():
        monkeypatch.setenv(f"EVENHAND_OIDC_{name}", value)
    with pytest.raises(ImproperlyConfigured, match=said):
        campus.provider()
