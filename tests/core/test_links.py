import re
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from unittest.mock import Mock

import pytest
from django.db import connection, transaction
from django.test import Client

from splitter.core import lifecycle, links
from splitter.models import Letter, Link, Member
from splitter.web import access
from tests import splits
from tests.splits import words
from tests.support.pages import Page

pytestmark = pytest.mark.django_db
WARNING = "has also been opened in another browser"


def invitation(group, name):
    return f"/i/{group.member(name).invitation}/"


def test_only_a_post_claims_an_invitation_and_it_leads_back_on_that_device_alone():
    group, phone = splits.make(join=False), Client()
    assert "This is me, Ana" in words(Client().get(invitation(group, "Ana")))
    assert group.member("Ana").claimed_at is None
    personal = phone.post(invitation(group, "Ana")).url
    assert phone.get(invitation(group, "Ana")).url == personal
    for other in (Client().get, Client().post):
        assert "already been opened" in words(other(invitation(group, "Ana")))
    assert "How much do you want each thing" in words(Client().get(personal))


def test_a_double_click_whose_first_answer_is_lost_still_gets_in(client):
    group = splits.make(join=False)
    client.get(invitation(group, "Ana"))
    first = client.post(invitation(group, "Ana"))
    del client.cookies["links"]
    assert client.post(invitation(group, "Ana")).url == first.url


def test_no_key_is_stored():
    group = splits.make()
    stored = str(list(Link.objects.values())) + str(list(Member.objects.values()))
    assert not [key for key in (group.key, *group.keys.values()) if key in stored]


def test_two_people_on_one_tablet_stay_apart(client):
    group = splits.make(join=False)
    shared = f"/g/{group.split.group_invitation}/"
    ana, ben = (client.post(shared, {"member": group.members[name].pk}).url for name in ("Ana", "Ben"))
    item = group.items["Piano"].pk
    client.post(f"{ana}save/", {f"v{item}": "30", f"s{item}": "1:"})
    assert (group.member("Ana").ratings.count(), group.member("Ben").ratings.count()) == (1, 0)
    assert client.post(shared, {"member": group.members["Ben"].pk}).url == ben
    assert "just picked Ana" in words(Client().post(shared, {"member": group.members["Ana"].pk}))


def test_a_course_round_has_no_page_that_lists_its_students(client):
    group = splits.make(join=False, preset="courses")
    assert client.get(f"/g/{group.split.group_invitation}/").status_code == 404


def test_a_member_is_warned_of_another_browser_and_can_shut_it_out():
    group, intruder = splits.rated(), Client()
    old = group.url("Ana", "member")
    assert WARNING not in words(group.get("Ana", "member"))
    intruder.post(group.url("Ana", "accept-visits"), {"others": 9})
    Member.objects.update(own_email="intruder@example.org")
    assert WARNING in words(group.get("Ana", "member"))

    first, second = (group.clients["Ana"].post(group.url("Ana", "replace-link")) for _ in range(2))
    assert first.url == second.url
    assert "this browser only" in words(group.clients["Ana"].get(first.url))
    assert intruder.get(old).status_code == 410
    assert (group.member("Ana").own_email, group.member("Ana").ratings.count()) == ("", 4)


def test_that_was_me_holds_until_a_further_browser_comes():
    group = splits.make()
    Client().get(group.url("Ana", "member"), headers={"Sec-Fetch-Mode": "navigate"})
    assert "also been opened" not in words(group.post("Ana", "accept-visits", others=1))
    Client().get(group.url("Ana", "member"), headers={"Sec-Fetch-Mode": "navigate"})
    assert "2 other browsers" in words(group.get("Ana", "member"))


def test_a_new_invitation_is_recorded_ends_the_old_link_and_starts_without_the_ratings():
    group = splits.rated()
    ben, old = group.member("Ben"), group.url("Ben", "member")
    for _ in range(2):
        group.post(None, "reinvite", ben.pk, invitation=ben.invitation)
    assert sum("Ben was given a new invitation" in line for line in group.history()) == 1
    assert "issued a new invitation" in words(Client().get(old))
    assert Client().get(f"/i/{ben.invitation}/").status_code == 404
    group.join("Ben")
    assert "0 of 4 rated" in words(group.get("Ben", "member"))


def test_a_removed_members_link_says_so_and_is_no_organisers_link():
    group = splits.make()
    group.post(None, "remove-person", group.members["Cho"].pk)
    assert "removed this person" in words(group.get("Cho", "member"))
    assert Client().get(f"/o/{group.keys['Cho']}/").status_code == 410


def test_a_lost_link_goes_to_an_address_its_owner_gave_never_to_an_imported_one(client, settings):
    settings.MAIL_ENABLED = True
    group = splits.make([Member(name="Ana", email="ana@example.org"), "Ben"])
    group.post("Ben", "member-link", email="ben@example.org")
    group.post(None, "organiser-link", email="her@example.org")
    replies = {
        words(client.post("/lost/", {"email": f"{who}@example.org"}, follow=True))
        for who in ("ana", "BEN", "her")
    }
    assert len(replies) == 1
    paths = {letter.to: re.search(r"/[om]/\S+", letter.body)[0] for letter in Letter.objects.all()}
    assert set(paths) == {"ben@example.org", "her@example.org"}
    assert Client().get(paths["ben@example.org"]).context["member"].name == "Ben"
    assert "Waiting for 2 people" in words(Client().get(paths["her@example.org"]))
    assert group.get("Ben", "member").status_code == 200


def test_entry_by_a_relative_is_recorded(client):
    group = splits.make(join=False)
    assert "required" in words(client.post(invitation(group, "Ana"), {"helper": ""}))
    page = client.post(invitation(group, "Ana"), {"helper": "Tom"}, follow=True)
    assert "Tom is recorded as entering your ratings" in words(page)
    assert "Ana has their ratings entered on their behalf by Tom." in group.history()


def test_a_new_invitation_says_what_it_erased_to_everyone_and_to_the_member(settings):
    group = splits.solved()
    settings.MAIL_ENABLED = True
    group.post("Ben", "member-link", email="ben@example.org")
    lifecycle.reopen(group.fresh(), "reopened.by_consent")
    group.post(None, "reinvite", group.members["Ben"].pk, invitation=group.members["Ben"].invitation)
    assert "the ratings given through it were erased" in group.history()[-1]
    letter = Letter.objects.get()
    assert (letter.to, "were erased" in letter.body, "http" in letter.body) == (
        "ben@example.org",
        True,
        False,
    )
    group.join("Ben")
    group.rate("Ben", [1, 1, 1, 1])
    assert "New ratings were given for Ben, through the new invitation" in group.history()[-1]


def test_a_chat_programs_fetch_raises_no_alarm_but_a_browser_that_comes_back_does():
    group, browser = splits.rated(), Client()
    for _ in range(links.MOST_VISITS + 1):
        Client().get(group.url("Ana", "member"))
    page = words(group.get("Ana", "member-link"))
    assert ("also been opened" in page, "Programs have also fetched it" in page) == (False, True)
    picture = re.search(r'<img hidden src="(.*?)"', browser.get(group.url("Ana", "member")).text)[1]
    browser.get(picture)
    assert WARNING in words(group.get("Ana", "member"))


def test_an_address_is_asked_for_and_its_loss_is_told(settings):
    settings.MAIL_ENABLED = True
    group = splits.rated()
    Page(group.get("Ana", "member")).press("Save my address", email="ana@example.org")
    assert not Page(group.get("Ana", "member")).offers("Save my address")
    assert "Your email address was forgotten" in words(group.post("Ana", "replace-link"))


@pytest.mark.parametrize("end", ["replaced", "deleted", "reopened"])
def test_a_waiting_page_is_reloaded_when_there_is_nothing_left_to_wait_for(end):
    group = splits.rated(preset="courses")
    lifecycle.close(group.split)
    poll = re.search(r'hx-get="(.*?)"', group.get("Ana", "member").text)[1]

    def asks():
        return group.clients["Ana"].get(poll, headers={"HX-Request": "true"}).get("HX-Refresh")

    assert asks() is None
    if end == "replaced":
        Client().post(group.url("Ana", "replace-link"))
    else:
        group.post(None, "delete" if end == "deleted" else "reopen", sure="on")
    assert asks() == "true"


def test_an_organiser_who_takes_part_finds_her_overview_on_her_own_device_alone():
    group = splits.make([Member(name="Ana", is_organiser=True), "Ben"], join=False)
    group.get(None, "organiser")
    page = group.post(None, "take-part")
    assert f'href="/o/{group.key}/"' in page.text
    assert group.key not in Client().get(page.wsgi_request.path).text


@pytest.mark.django_db(transaction=True)
def test_an_address_that_waited_behind_the_links_replacement_is_not_saved(monkeypatch):
    group, waiting = splits.make(), threading.Event()
    monkeypatch.setattr(access, "transaction", Mock(atomic=lambda: waiting.set() or transaction.atomic()))

    def intrude():
        with closing(connection):
            return Client().post(group.url("Ana", "member-link"), {"email": "eve@example.org"}).status_code

    with ThreadPoolExecutor(1) as thread:
        with transaction.atomic():
            links.replace(group.member("Ana"), group.keys["Ana"], "her browser")
            late = thread.submit(intrude)
            assert waiting.wait(60)
        assert late.result() == 410
    assert group.member("Ana").own_email == ""
