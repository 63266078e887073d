"""Further organiser links, and the host's notice."""

import re

import pytest
from django.test import Client

from splitter.hosting.campus import Host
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
