"""An import changes neither what a member confirmed nor, by their answers, what the organiser set."""

import pytest

from splitter.models import Item, Member
from tests import splits
from tests.importing.visit import upload
from tests.splits import words

pytestmark = pytest.mark.django_db


def values(member):
    return [int(rating.value) for rating in member.ratings.order_by("item")]


def test_values_that_a_member_confirmed_are_theirs():
    group = splits.make(["Ana", "Ben"], ["Piano", "Rug", "Lamp"])
    upload(group, "values", "Name,Piano,Rug,Lamp\nAna,1,2,3\nBen,9,5,1").confirm()
    group.post("Ben", "finish", version=group.fresh().version)
    preview = upload(group, "values", "Name,Piano,Rug,Lamp\nAna,3,2,1\nBen,0,0,10")
    assert "confirmed their values or withdrawn: Ben" in preview.text
    preview.confirm()
    assert (values(group.member("Ana")), values(group.member("Ben"))) == ([3, 2, 1], [9, 5, 1])


def test_finish_does_not_confirm_values_that_were_imported_after_it_was_opened():
    group = splits.make(["Ana", "Ben"], ["Piano", "Lamp"])
    upload(group, "values", "Name,Piano,Lamp\nAna,1,2\nBen,9,5").confirm()
    seen = group.fresh().version
    upload(group, "values", "Name,Piano,Lamp\nAna,1,2\nBen,0,10").confirm()
    assert "changed after this page was opened" in words(group.post("Ben", "finish", version=seen))
    assert group.member("Ben").source == "imported"


def test_a_survey_can_lower_a_load_and_changes_nothing_else_on_the_roster():
    roster = [
        Member(name="Ana", groups=["Year 1"], limit=1, tier=2),
        Member(name="Ben", groups=["Year 2"], limit=3),
    ]
    group = splits.make(roster, [Item(name="Art"), Item(name="Law")], preset="courses", default_limit=2)
    survey = "Name,Major,Number of courses,Priority,Art,Law\nAna,CS,4,1,5,3\nBen,CS,2,1,1,3\nCho,CS,5,1,2,2"
    preview = upload(group, "values", survey).update("dd them to the roster")
    assert "yours were kept" in preview.text
    preview.confirm()
    assert [(m.groups, m.limit, m.load(group.split), m.tier) for m in group.split.members.all()] == [
        (["Year 1"], 1, 1, 2),
        (["Year 2"], 3, 2, None),
        (["CS"], None, 2, None),
    ]


def test_a_table_of_values_does_not_change_shares_that_were_set():
    group = splits.make([Member(name="Ana", share="3/4"), Member(name="Ben", share="1/4")], ["Piano", "Lamp"])
    preview = upload(group, "values", "Name,Share,Piano,Lamp\nAna,1/2,1,2\nBen,1/2,9,5")
    assert "yours were kept" in preview.text
    preview.confirm()
    assert [member.share for member in group.split.members.all()] == ["3/4", "1/4"]


def test_a_member_is_told_that_values_were_entered_for_them(settings):
    settings.MAIL_ENABLED = True
    group = splits.make([Member(name="Ana"), Member(name="Ben", email="ben@example.org")], ["Piano", "Lamp"])
    upload(group, "values", "Name,Piano,Lamp\nAna,1,2\nBen,9,5").confirm()
    assert "Once you confirm or change them, they are yours" in words(group.get("Ben", "member"))
    assert "entered values for you" in group.member("Ben").letters.get().body
    assert "All of this goes by the values that the organiser imported for you." in words(
        group.solve().get("Ben", "member")
    )
