import re

import pytest
from django.test import Client

from splitter.models import Letter, Link, Member
from tests import splits
from tests.splits import words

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
    assert "What is each thing worth" in words(Client().get(personal))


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
    Client().get(group.url("Ana", "member"))
    assert "also been opened" not in words(group.post("Ana", "accept-visits", others=1))
    Client().get(group.url("Ana", "member"))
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
