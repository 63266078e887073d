"""The browser chooses, each person can switch, and mail goes in its reader's language."""

import re

import pytest
from django.test import Client
from django.urls import reverse
from django.utils.translation import gettext

from splitter.core import colleagues, letters
from splitter.core.languages import reading
from splitter.models import Letter, Member, Split
from splitter.models.split import new_secret
from tests import splits

pytestmark = pytest.mark.django_db


def browser(language):
    return Client(headers={"Accept-Language": language})


def language_of(response):
    found = re.search(r'<html lang="([\w-]+)">', response.text)[1]
    assert response["Content-Language"] == found
    return found


def switch(client, address, code):
    """By the menu of the page at that address."""
    menu = re.search(
        r'action="([^"]+)"[^>]* data-languages>.*?name="next" value="([^"]+)"', client.get(address).text, re.S
    )
    return client.post(menu[1], {"language": code, "next": menu[2]}, follow=True)


@pytest.mark.parametrize(
    ("asked", "given"),
    [
        ("de-CH,en;q=0.5", "de"),
        ("it,fr;q=0.8", "fr"),
        ("es-419", "es"),
        ("en-US,de", "en-gb"),
        ("ja", "en-gb"),
    ],
)
def test_the_browser_chooses(asked, given):
    page = browser(asked).get("/")
    assert language_of(page) == given
    assert ('href="/how/#translations"' in page.text) == (given != "en-gb")


def test_a_switch_leads_back_to_its_page_and_lasts():
    client = browser("en")
    page = switch(client, "/new/?kind=estate", "fr")
    assert (language_of(page), page.redirect_chain[-1][0]) == ("fr", "/new/?kind=estate")
    assert language_of(client.get("/no-such-page/")) == "fr"


@pytest.mark.parametrize("back", ["//example.org/", "https://example.org/", "/\\example.org", ""])
def test_a_switch_leads_nowhere_else_and_takes_no_unknown_language(back):
    response = Client().post(reverse("language"), {"language": "xx", "next": back})
    assert (response.url, "language" in response.cookies) == ("/", False)


def test_two_members_differ_on_one_tablet_and_keep_their_choice_on_another():
    group, tablet = splits.make(), browser("en")
    ana, ben = group.url("Ana", "member"), group.url("Ben", "member")
    switch(tablet, ana, "de")
    switch(tablet, ben, "es")
    for client in (tablet, browser("fr")):
        assert [language_of(client.get(home, follow=True)) for home in (ana, ben)] == ["de", "es"]
    assert language_of(browser("fr").get(group.url(None, "organiser"))) == "fr"


def test_a_device_that_is_handed_on_forgets_the_language():
    group, tablet = splits.make(), browser("de")
    switch(tablet, group.url("Ana", "member"), "es")
    assert (
        language_of(tablet.post(group.url("Ana", "member-hand-on"), {"word": "marmalade"}, follow=True))
        == "de"
    )


def test_the_answer_to_a_form_is_left_open():
    opens_a_tab = 'target="_blank" data-languages'
    assert opens_a_tab not in browser("en").get("/new/").text
    assert opens_a_tab in browser("en").post("/new/", {"title": "Half filled in"}).text


@pytest.mark.parametrize(
    ("asked", "currency"), [("de", "EUR"), ("de-CH", "CHF"), ("es-MX", "MXN"), ("es-419", "USD"), ("", "USD")]
)
def test_a_split_starts_with_the_currency_of_its_organisers_region(asked, currency):
    browser(asked).post("/new/?kind=estate", {"title": "House", "people": "Ana\nBen", "things": "Piano"})
    assert Split.objects.get().currency == currency


def test_an_address_asks_for_one_answer_only():
    group, client = splits.make(), browser("en")
    home = group.url(None, "organiser")
    switch(client, home, "de")
    assert [language_of(client.get(home + query)) for query in ("?language=fr", "")] == ["fr", "de"]


@pytest.mark.parametrize("headers", [{}, {"Accept-Language": "*"}])
def test_a_program_gets_the_same_file_after_its_owner_has_switched(headers):
    group = splits.solved()
    address = group.url(None, "organiser-result-file", "csv")
    before = Client(headers=headers).get(address).content
    switch(browser("en"), group.url(None, "organiser"), "de")
    assert Client(headers=headers).get(address).content == before != browser("en").get(address).content


def test_a_colleague_who_may_only_look_switches_for_herself_alone():
    group = splits.make(preset="courses")
    colleagues.add(group.split, "Dean", is_read_only=True, key=(key := new_secret()))
    home = reverse("organiser", args=[key])
    assert language_of(switch(browser("en"), home, "es")) == "es"
    assert group.fresh().language == "en"


def test_mail_is_in_the_language_that_each_last_read_or_else_in_the_organisers(settings):
    settings.MAIL_ENABLED = True
    with reading("fr"):
        group = splits.make(
            [Member(name=name, email=f"{name}@example.org") for name in ("Ana", "Ben", "Cho")]
        )
    switch(browser("en"), group.url("Ana", "member"), "de")
    browser("es-MX").post(group.url("Ben", "save"))
    browser("de").get(group.url("Cho", "member"))  # a mail scanner, which keeps no cookies
    with reading("en"):
        letters.tell(group.fresh(), group.split.members.all(), "news.left_out")
    for letter, tag in zip(Letter.objects.order_by("member"), ["de", "es", "fr"], strict=True):
        with reading(tag):
            assert letter.subject.split() == (gettext("News of %(title)s") % {"title": "The flat"}).split()
            assert str(letters.SENTENCES["news.left_out"]) in letter.body
        assert "News of" not in letter.subject
