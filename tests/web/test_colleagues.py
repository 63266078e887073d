"""Further organiser links, and the host's notice."""

import re

import pytest
from django.test import Client
from django.utils import timezone

from splitter.hosting.campus import Host
from splitter.models import Member
from tests import splits
from tests.splits import words

pytestmark = pytest.mark.django_db


def link_for(group, name, **fields):
    page = group.post(None, "colleagues", name=name, token="t" * 22, **fields)
    return re.search(r'value="http://testserver(/o/[\w-]+/)"', page.text)[1]


def test_the_history_says_who_did_what_and_an_ended_link_says_so():
    group = splits.make()
    dana = link_for(group, "Dana")
    assert link_for(group, "Dana") == dana  # a second click
    Client().post(f"{dana}items/", {"things": "Vase"})
    group.post(None, "items", things="Clock")
    group.post(None, "colleagues", end=group.split.links.get(name="Dana").pk)
    assert group.history()[1:] == [
        "The organiser gave Dana a link with which to help organise.",
        "The organiser added “Vase”. This was done by Dana.",
        "The organiser added “Clock”.",
        "The organiser ended the link of Dana.",
    ]
    ended = Client().get(dana)
    assert (ended.status_code, "The organiser ended it." in words(ended)) == (410, True)
    assert "has been ended" in words(group.post(None, "colleagues", name="Dana", token="t" * 22))


def test_a_link_that_only_looks_is_told_so():
    group = splits.make()
    eli = link_for(group, "Eli", is_read_only="on")
    assert "Your link is for looking." in words(Client().get(eli))
    assert "nothing was changed" in words(Client().post(f"{eli}items/", {"things": "Vase"}))
    assert "Eli already has a link" in words(group.post(None, "colleagues", name="Eli"))


def test_every_page_names_the_host_once_that_is_set(settings):
    group = splits.make()
    assert "run by" not in words(Client().get("/"))
    settings.HOST = Host("Mill College", "help@mill.example", "https://mill.example/privacy")
    for page in (
        Client().get("/"),
        Client().get("/nowhere/"),
        group.get("Ana", "member"),
        group.get(None, "rules"),
    ):
        assert "This site is run by Mill College. help@mill.example Privacy notice" in words(page)
        assert 'href="https://mill.example/privacy"' in page.text


def test_a_colleague_cannot_touch_the_organiser_as_a_member():
    group = splits.rated(
        people=[Member(name="Ana", is_organiser=True, claimed_at=timezone.now()), "Ben", "Cho"]
    )
    dana, ana = link_for(group, "Dana"), group.member("Ana")
    for action in ("", "remove/", "reinvite/"):
        form = {"name": "Ana", "email": "dana@mill.example", "invitation": ana.invitation}
        assert "only their own link" in words(
            Client().post(f"{dana}people/{ana.pk}/{action}", form, follow=True)
        )
    assert (group.member("Ana").email, ana.ratings.count()) == ("", 4)
    assert not re.search(r"\(you\)|See my ratings|Hand this device on", words(Client().get(dana)))
