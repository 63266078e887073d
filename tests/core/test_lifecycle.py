"""Closing, by the organiser, by itself and at the deadline, and who counts when it does."""

import re
from datetime import timedelta
from pathlib import Path

import pytest
import time_machine
from django.test import Client
from django.utils import timezone

import splitter
from splitter.core import deadlines, items, solving
from splitter.models import Entry, Item, Letter, Member, Split
from tests import splits
from tests.importing.visit import upload
from tests.splits import VALUES, words
from tests.support.pages import Page, refusal

pytestmark = pytest.mark.django_db


@pytest.fixture
def later():
    """`later(days=2)` lets that time pass, and the tick run."""
    with time_machine.travel(timezone.now()) as clock:

        def wait(**time):
            clock.shift(timedelta(**time))
            deadlines.tick()

        yield wait


def estate(rule, finished, people=tuple(VALUES), **fields):
    things = [
        Item(name=name, appraisal=worth) for name, worth in zip(splits.THINGS, (900, 90, 45, 9), strict=True)
    ]
    deadline = timezone.now() + timedelta(days=1)
    group = splits.make(people, things, preset="estate", silent_rule=rule, deadline=deadline, **fields)
    for name in finished:
        group.rate(name, VALUES[name])
    return group


def entries():
    return {entry.name: (entry.source, entry.values) for entry in Entry.objects.all()}


def outstanding(group):
    return [member.name for member in group.split.members.unfinished()]


def test_only_one_module_changes_the_state_of_a_split():
    writes = re.compile(r"(?<!filter\()(?<!Q\()state ?= ?Split\.State|\.published = |published=run")
    root = Path(splitter.__file__).parent
    assert [path.name for path in root.rglob("*.py") if writes.search(path.read_text())] == ["lifecycle.py"]


def test_a_tap_in_an_old_tab_after_confirming_in_a_new_one_leaves_a_way_to_close():
    group = splits.rated()
    rug = group.items["Rug"].pk
    items.update_items(group.split, {rug: {"description": "Moth-eaten"}})
    for name in VALUES:
        group.rate(name, [])
    group.post("Ben", "save", **{f"v{rug}": "3", f"s{rug}": "1:"})
    assert not refusal(Page(group.get(None, "organiser")).press("Close and divide"))
    assert entries()["Ben"] == ("own", [50, 40, 3, 0])


@pytest.mark.parametrize("last_step", ["withdrawal", "removal", "import"])
def test_it_closes_by_itself_whatever_leaves_nobody_outstanding(last_step):
    group = splits.rated({"Ana": VALUES["Ana"], "Ben": VALUES["Ben"]}, people=list(VALUES), auto_close=True)
    if last_step == "withdrawal":
        group.post("Cho", "withdraw", sure="on")
    elif last_step == "removal":
        group.post(None, "remove-person", group.members["Cho"].pk)
    else:
        upload(group, "values", "Name,Piano,Lamp,Rug,Broom\nCho,1,2,3,4\nAna,1,1,1,1").confirm()
    assert "closed by itself" in group.history()[-1]


def test_finishing_last_after_the_deadline_says_that_it_closes(later):
    group = estate("wait", ["Ana"])
    later(days=2)
    assert "may close at any moment" in words(group.get("Ben", "finish"))
    group.rate("Ben", VALUES["Ben"])
    page = Page(group.get("Cho", "finish"))
    assert "Finishing now closes the split" in page.text
    page.press("I have finished")
    assert group.fresh().is_closed


def test_of_two_heirs_the_silent_one_is_left_out_as_the_rule_says(later):
    group = estate("leave_out", ["Ana"], ["Ana", "Ben"], ledger=True)
    later(days=2)
    solving.solve_run(group.split.runs.get().pk)
    assert "made without Ben" in words(group.get("Ana", "member"))
    assert "Ana pays you" in words(group.get("Ben", "member"))
    assert group.get(None, "organiser-record").status_code == group.get("Ana", "receipt").status_code == 200


def test_where_all_were_late_the_first_to_finish_does_not_get_everything_by_the_clock(later):
    group = estate("leave_out", [], ["Ana", "Ben"])
    later(days=2)
    assert "Nobody has finished yet" in words(group.get(None, "close"))
    group.rate("Ana", VALUES["Ana"])
    later(days=1)
    assert group.fresh().is_collecting
    assert not refusal(Page(group.get(None, "close")).press("Close now"))


def test_an_heir_whose_ratings_a_new_invitation_erased_has_two_days(later):
    group = estate("leave_out", VALUES)
    later(hours=23)
    group.post(None, "reinvite", group.members["Cho"].pk, invitation=group.members["Cho"].invitation)
    later(hours=47)
    assert "to look again. Still to finish: Cho" in words(group.get(None, "close"))
    later(hours=2)
    assert set(entries()) == {"Ana", "Ben"}


@pytest.mark.parametrize("rule", ["wait", "leave_out", "appraisals"])
def test_one_who_rated_everything_is_not_silent_for_missing_finish(later, rule):
    group = estate(rule, ["Ana", "Ben"])
    group.rate("Cho", [0, 3, 10, 1], finish=False)
    later(days=2)
    assert entries()["Cho"] == ("own", [0, 3, 10, 1])
    assert "Cho had rated everything without finishing. Their ratings counted." in group.history()


def test_a_late_thing_does_not_make_such_a_member_silent(later):
    group = estate("leave_out", ["Ana", "Ben"])
    group.rate("Cho", [0, 3, 10, 1], finish=False)
    items.add_items(group.split, [Item(name="Mug")])
    later(days=3)
    assert entries()["Cho"] == ("own", [0, 3, 10, 1, 0])


def test_the_split_does_not_close_under_someone_who_is_rating_late(later):
    group = estate("wait", ["Ana", "Ben"])
    later(days=2)
    group.rate("Cho", [0, 3, 10, 1], finish=False)
    later(minutes=5)
    assert group.fresh().is_collecting
    later(hours=1)
    assert group.fresh().is_closed


def test_appraisals_stand_in_only_for_what_was_not_rated_and_on_the_members_scale(later):
    group = estate("appraisals", ["Ana", "Ben"])
    group.rate("Cho", [0, 10], finish=False)
    later(days=2)
    assert entries()["Cho"] == ("mixed", [0, 10, "1.5", "0.3"])
    solving.solve_run(group.split.runs.get().pk)
    assert "goes by your ratings, and by the appraisals for what you had not rated" in words(
        group.get("Cho", "member")
    )
    assert "would show other people’s ratings" in words(group.get(None, "organiser-values-file", "csv"))


LATE_CHANGES = {
    "quantity": lambda group: items.update_items(group.split, {group.items["Broom"].pk: {"quantity": 12}}),
    "removal": lambda group: items.remove_items(group.split, [group.items["Broom"].pk]),
    "sale": lambda group: items.update_items(group.split, {group.items["Broom"].pk: {"for_sale": True}}),
    "ledger": lambda group: items.update_items(
        group.split, {group.items["Ring"].pk: {"bequest_in_ledger": True}}
    ),
    "new heir": lambda group: group.post(None, "people", people="Dev"),
}


@pytest.mark.parametrize("change", LATE_CHANGES)
def test_whoever_a_late_change_could_move_is_asked_again_and_told_once(settings, change):
    settings.MAIL_ENABLED = True
    group = estate("wait", [], ledger=True)
    group.items["Ring"] = Item(name="Ring", appraisal=2000, bequest_to=group.members["Ana"])
    items.add_items(group.split, [group.items["Ring"]])
    for name, row in VALUES.items():
        group.rate(name, row)
    group.post("Ben", "member-link", email="ben@example.org")
    items.update_items(group.split, {group.items["Piano"].pk: {"location": "Hall"}})
    assert outstanding(group) == []
    LATE_CHANGES[change](group)
    assert outstanding(group)[:3] == list(VALUES)
    items.update_items(group.split, {group.items["Piano"].pk: {"quantity": 2}})
    assert ["Something has changed" in letter.body for letter in Letter.objects.all()] == [True]


def course_round():
    people = [Member(name="Ana", groups=["Year 1"]), Member(name="Ben"), Member(name="Cho")]
    return splits.rated(
        {"Ana": [3, 1], "Ben": [0, 3], "Cho": [1, 1]}, ["Art", "Law"], people, preset="courses"
    )


def test_the_registrars_pages_agree_with_the_students():
    group = course_round()
    art = group.items["Art"].pk
    items.update_items(group.split, {art: {"closed_to": ["Year 1"], "description": "Now with clay"}})
    for name in ("Ana", "Cho"):
        assert outstanding(group)[0] == name
        assert "Everyone has finished" not in words(group.get(None, "organiser"))
        group.rate(name, [])
    assert "Everyone has finished" in words(group.get(None, "organiser"))

    items.update_items(group.split, {art: {"closed_to": []}})
    assert "2 of 3 students finished" in words(group.get(None, "organiser"))
    assert "Still to finish: Ana" in words(group.get(None, "close"))
    assert "Something has changed" in words(group.get("Ana", "member"))


def test_a_student_is_told_that_a_late_section_counts_as_unwanted():
    group = course_round()
    items.add_items(group.split, [Item(name="Maths")])
    assert outstanding(group) == []
    assert "1 new entry since you finished" in words(group.get("Ben", "member"))


def test_a_form_is_stale_only_if_something_that_it_showed_has_changed():
    group = course_round()
    group.post(None, "new-student", name="Dev")
    group.members["Dev"] = Member.objects.get(name="Dev")
    group.join("Dev")
    finish, ben = Page(group.get("Dev", "finish")), Page(group.get(None, "student", group.members["Ben"].pk))
    group.post("Cho", "withdraw", sure="on")
    Page(group.get(None, "student", group.members["Ana"].pk)).press("Save", tier=1)
    assert not refusal(ben.press("Save", tier=2))
    assert "changed after the page was opened" in refusal(ben.press("Save", tier=3))

    items.add_items(group.split, [Item(name="Maths")])
    assert "changed after this page was opened" in refusal(finish.press("I have finished"))
    finish = Page(group.get("Dev", "finish"))
    group.post("Ben", "withdraw", sure="on")
    assert [refusal(finish.press("I have finished")) for _ in range(2)] == ["", ""]


def test_every_result_page_says_who_was_left_out_and_offers_them_nothing_false():
    group = splits.make(join=False)
    for name in ("Ana", "Ben"):
        group.join(name)
        group.rate(name, VALUES[name])
    group.solve(without=["Cho"]).post(None, "reopen")
    invitation = words(Client().get(f"/i/{group.members['Cho'].invitation}/"))
    assert ("went ahead without you" in invitation, "Say what each thing" in invitation) == (True, False)
    group.join("Cho")
    for who, route, *args in [
        (None, "organiser"),
        ("Ana", "member"),
        ("Cho", "member"),
        ("Ben", "member-earlier-run", 1),
    ]:
        assert "was made without Cho" in words(group.get(who, route, *args))
    assert "Cho,,,,,,Took no part" in group.get("Ana", "member-result-file", "csv").text
    assert not Page(group.get("Cho", "member")).offers("reopen")


def test_no_run_is_tried_again_once_another_is_published():
    group = course_round().solve()
    group.post(None, "runs", rows=0)
    group.post(None, "publish-run", 1, sure="on")
    assert "no more drafts can be made" in words(group.post(None, "organiser-retry"))
    assert group.split.runs.get(number=2).state == "cancelled"


def test_a_round_can_be_reopened_a_second_time():
    group = course_round()
    for _ in range(2):
        group.solve().post(None, "reopen")
        assert group.fresh().is_collecting


def test_an_executor_cannot_make_the_clock_close_on_her_alone_by_shortening_the_list(later):
    group = estate("leave_out", [], ["Ana", "Ben"])
    group.rate("Ana", [3, 3, 3], finish=False)
    later(days=2)
    LATE_CHANGES["sale"](group)
    later(days=3)
    assert group.fresh().is_collecting


def test_appraisals_stand_in_beside_exact_numbers_in_the_same_money(later):
    group = estate("appraisals", ["Ana", "Ben"])
    group.post("Cho", "rate", go="exact")
    group.rate("Cho", [0, 180], finish=False)
    later(days=2)
    assert entries()["Cho"] == ("mixed", [0, 180, 90, 18])


def test_closing_does_not_leave_out_someone_who_the_page_said_would_count():
    group = splits.rated({"Ana": VALUES["Ana"], "Ben": VALUES["Ben"]}, people=list(VALUES))
    group.rate("Cho", VALUES["Cho"], finish=False)
    page = Page(group.get(None, "close"))
    group.post("Cho", "withdraw", sure="on")
    group.post("Cho", "rejoin")
    assert "Cho will be left out" in refusal(page.press("Close now"))


def test_removing_a_section_asks_those_who_wanted_it():
    group = course_round()
    items.remove_items(group.split, [group.items["Art"].pk])
    assert outstanding(group) == ["Ana", "Cho"]


def test_what_the_first_release_left_stalled_is_taken_up():
    waiting, asking = splits.rated(), splits.solved()
    Split.objects.filter(pk=waiting.split.pk).update(auto_close=True)
    Split.objects.filter(pk=asking.split.pk).update(reopening_asked=True)
    asking.split.members.update(agrees_to_reopen=True)
    deadlines.reconsider_stalled()
    assert (waiting.fresh().state, asking.fresh().state) == ("closed", "collecting")


def test_news_leaves_room_for_the_results_mail_and_its_loss_is_told(settings):
    group = splits.rated()
    settings.MAIL_ENABLED, settings.LIMITS = True, settings.LIMITS | {"mail": (5, 10**10)}
    Member.objects.update(email="someone@example.org")
    LATE_CHANGES["quantity"](group)
    assert "for Ana, Ben and Cho could not be delivered" in words(group.get(None, "organiser"))
    group.solve(without=VALUES)
    assert Letter.objects.filter(subject__contains="result is ready").count() == 3


def test_whoever_would_close_the_split_by_going_is_told_first():
    group = splits.rated({"Ana": VALUES["Ana"], "Ben": VALUES["Ben"]}, people=list(VALUES), auto_close=True)
    for name, closes in (("Cho", True), ("Ben", False)):
        for page in (group.get(name, "member-link"), group.get(None, "person", group.members[name].pk)):
            assert ("closes it at once" in words(page)) == closes
    assert "closes at once" in upload(group, "values", "Name,Piano,Lamp,Rug,Broom\nCho,1,2,3,4").text


def test_past_the_deadline_each_heir_is_told_how_long_they_have(later):
    group = estate("leave_out", ["Ana"])
    LATE_CHANGES["quantity"](group)
    later(hours=25)
    assert "because of a late change you have until" in words(group.get("Ana", "member"))
    assert "may close at any moment" in words(group.get("Ben", "member"))
