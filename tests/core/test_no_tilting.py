"""Ways in which one person could gain at another's cost, where two features meet."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import IntegrityError
from django.test import Client
from django.utils import timezone

from splitter.core import deadlines, items, lifecycle
from splitter.core.errors import Refused
from splitter.core.outcome import Outcome
from splitter.goods.inventory import actions as inventory
from splitter.goods.money import second_round
from splitter.goods.money.settlement import Settlement
from splitter.goods.swaps import actions as swaps
from splitter.models import Entry, Item, Link, Member, Split
from splitter.seats.courses import sections
from tests import splits
from tests.splits import VALUES, words

pytestmark = pytest.mark.django_db


def estate(finished=tuple(VALUES), deadline=None, **fields):
    heirs = [
        Member(name=name, share=share) for name, share in zip(VALUES, ["1/2", "1/4", "1/4"], strict=True)
    ]
    things = [Item(name=name, appraisal=100) for name in splits.THINGS]
    group = splits.make(heirs, things, preset="estate", **fields)
    for name in finished:
        group.rate(name, VALUES[name])
    Split.objects.filter(pk=group.split.pk).update(deadline=deadline)
    return group


def ago(**time):
    return timezone.now() - timedelta(**time)


@pytest.mark.parametrize("rule", ["leave_out", "appraisals"])
def test_a_late_change_gives_time_to_look_again_and_never_replaces_finished_ratings(rule):
    group = estate(silent_rule=rule, deadline=ago(minutes=1))
    items.update_items(group.split, {group.items["Rug"].pk: {"appraisal": Decimal("100.01")}})
    group.rate("Ana", [])
    deadlines.tick()
    with pytest.raises(Refused, match="to look again"):
        group.solve(without=["Ben", "Cho"])

    Member.objects.update(asked_at=ago(days=2))
    deadlines.tick()
    assert dict(Entry.objects.values_list("name", "values")) == VALUES
    assert any(line.startswith("Ben had not confirmed a late change") for line in group.history())


def test_closing_over_an_unrated_late_thing_is_an_explicit_choice():
    group = splits.rated()
    group.post(None, "items", things="Car")
    assert "anything unrated as not wanted" in words(group.get(None, "close"))
    assert "Still to finish: Ana, Ben and Cho" in words(
        group.post(None, "close", version=group.fresh().version)
    )


def test_an_estate_cannot_open_past_its_deadline_nor_drop_an_heir_without_one():
    group = estate([], state="preparing", silent_rule="appraisals", deadline=ago(days=1))
    assert "deadline has already passed" in words(group.post(None, "open"))
    assert group.fresh().is_preparing
    with pytest.raises(Refused, match="only after a deadline"):
        estate(["Ana", "Ben"], silent_rule="leave_out").solve(without=["Cho"])


@pytest.mark.parametrize("when", ["before", "after"])
def test_withdrawing_gives_up_no_share_in_the_ledger(when):
    group = estate(["Ana", "Ben"], ledger=True, silent_rule="leave_out", deadline=ago(days=1))
    if when == "before":
        group.post("Cho", "withdraw", sure="on")
    group.solve(without=["Cho"]).post("Cho", "withdraw", sure="on")
    outcome = Outcome.published(group.split)
    assert list(map(str, Settlement(group.split, outcome).shares.values())) == ["1/2", "1/4", "1/4"]
    assert [str(bundle.share) for bundle in outcome.bundles] == ["1/2", "1/4"]


def test_a_claim_that_could_be_someone_elses_is_recorded():
    group = splits.make(join=False)
    group.get(None, "organiser")
    group.clients[None].post(f"/i/{group.members['Ana'].invitation}/")
    group.import_values("Ben", dict.fromkeys(group.items, 1))
    group.join("Ben")
    group.join("Cho")
    assert [line for line in group.history() if "invitation" in line] == [
        "Ana had their invitation opened in a browser also used by the organiser.",
        "Ben had their invitation opened with imported values behind it.",
    ]


def test_what_an_ended_link_offered_or_accepted_ends_with_it():
    group = splits.solved()
    outcome = Outcome.published(group.split)
    offer = swaps.propose(group.member("Ben"), 0, {outcome.allocation[1][0]: 1}, {})
    swaps.accept_outcome(group.member("Ben"), swaps.stamp(outcome))
    group.post(None, "reinvite", group.members["Ben"].pk, invitation=group.members["Ben"].invitation)
    with pytest.raises(Refused, match="withdrawn"):
        swaps.agree(group.member("Ana"), offer.pk)
    assert Entry.objects.get(name="Ben").accepted is None

    group.join("Ben")
    group.post(None, "reopen")
    group.post("Ben", "answer-reopening", agree="yes")
    assert "Ben agreed to reopen, through a new invitation from the organiser." in group.history()


def test_the_history_names_every_thing_however_many_go_at_once():
    names = [f"Thing number {n} of the house" for n in range(200)]
    group = splits.make(things=names)
    items.remove_items(group.split, [item.pk for item in group.items.values()])
    assert all(f"“{name}”" in " ".join(group.history()) for name in names)
    assert max(map(len, group.history())) < 1_600


def test_slipping_a_rated_thing_into_a_bequest_names_the_heir_and_asks_everyone_again():
    group = estate()
    letters = Item(name="Letters", is_set=True, bequest_to=group.members["Ana"])
    items.add_items(group.split, [letters])
    items.update_items(group.split, {group.items["Piano"].pk: {"part_of": letters}})
    assert "“Piano” (put in the set “Letters”, which goes to Ana)" in group.history()[-1]
    assert not group.split.members.finished().exists()


def test_the_last_part_of_a_bequeathed_set_stays_the_heirs():
    group = estate()
    whole = Item(name="Pair", is_set=True, bequest_to=group.members["Ben"])
    items.add_items(group.split, [whole])
    Item.objects.filter(name__in=["Lamp", "Rug"]).update(part_of=whole)
    inventory.remove(group.split, [group.items["Lamp"].pk])
    assert [item.name for item in group.member("Ben").bequests.all()] == ["Rug"]


def test_a_thing_cannot_be_divided_in_two_splits_at_once():
    group = estate().solve()
    second_round.start(group.split)
    assert "Delete it before reopening" in words(group.post(None, "reopen"))
    group = estate().solve()
    group.post(None, "reopen")
    with pytest.raises(Refused, match="asked to reopen"):
        second_round.start(group.split)


def test_changing_one_imported_value_does_not_make_the_rest_private():
    group = splits.make()
    group.import_values("Ana", {"Rug": 5})
    group.rate("Ana", [1], finish=False)
    page = words(group.get("Ana", "rate"))
    assert "The organiser imported your ratings" in page
    assert "ratings are private" not in page.lower()


def test_removing_someone_erases_their_values_from_earlier_runs():
    group = splits.solved()
    lifecycle.reopen(group.split, "reopened.by_consent")
    group.post(None, "remove-person", group.members["Cho"].pk)
    assert Entry.objects.get(name="Cho").values is None
    assert Client().get(group.url("Ana", "member-earlier-run", 1)).status_code == 200
    with pytest.raises(IntegrityError):
        Link.objects.update(ended="")


def test_a_moved_section_asks_only_those_who_wanted_it_and_term_dates_ask_nobody():
    monday = {"days": ["Mon"], "start": "09:00", "end": "10:00", "first": None, "last": None}
    group = splits.rated({"Ana": [3], "Ben": [0]}, [Item(name="Art", meetings=[monday])], preset="courses")
    sections.set_term(group.split, date(2030, 1, 7), date(2030, 3, 29))
    assert not group.split.members.unfinished().exists()
    items.update_items(group.split, {group.items["Art"].pk: {"meetings": [monday | {"days": ["Fri"]}]}})
    assert [student.name for student in group.split.members.unfinished()] == ["Ana"]
    assert group.solve(without=["Ana"]).split.runs.get().entries.count() == 2


def test_an_address_too_long_for_its_column_is_refused():
    group = splits.make()
    page = group.post(
        None, "person", group.members["Ana"].pk, name="Ana", email=f"{'a' * 60}@{'b.' * 110}org"
    )
    assert "at most 254 characters" in words(page)
