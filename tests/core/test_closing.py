from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone

from splitter.core import deadlines, solving
from splitter.models import Entry, Item, Letter, Member, Rating, Run, Split
from tests import splits
from tests.splits import VALUES, words

pytestmark = pytest.mark.django_db


def with_cho_silent(**fields):
    things = [
        Item(name=name, appraisal=worth) for name, worth in zip(splits.THINGS, (500, 20, 80, 0), strict=True)
    ]
    group = splits.make(things=things, **fields)
    group.rate("Ana", VALUES["Ana"])
    group.rate("Ben", VALUES["Ben"])
    return group


def close_without(group, name):
    return group.post(None, "close", version=group.fresh().version, silent=group.members[name].pk, go_on="on")


def overdue():
    Split.objects.update(deadline=timezone.now() - timedelta(minutes=1))
    deadlines.tick()


def test_silence_is_never_zero_until_the_organiser_leaves_someone_out_on_the_record():
    group = with_cho_silent()
    assert "Still to finish: Cho" in words(
        group.post(None, "close", version=1, silent=group.members["Cho"].pk)
    )
    assert not Run.objects.exists()
    assert "Working it out" in words(close_without(group, "Cho"))
    solving.solve_run(Run.objects.get().pk)
    assert "Cho had not finished, and was left out." in words(group.get("Ana", "member-history"))
    assert "went ahead without you" in words(group.get("Cho", "member"))
    assert "was made without Cho" in words(group.get(None, "organiser"))


def test_closing_twice_makes_one_run():
    group = splits.rated()
    for _ in range(2):
        group.post(None, "close", version=1)
    assert Run.objects.count() == 1


def test_a_split_that_closes_by_itself_says_so_and_does():
    group = with_cho_silent(auto_close=True)
    assert "closes by itself when the last person finishes" in words(group.get("Cho", "member"))
    assert "Finishing now closes the split" in words(group.get("Cho", "finish"))
    assert "Working it out" in words(group.post("Cho", "finish", version=1, rest="1"))


def test_a_waiting_page_is_told_to_reload_only_when_there_is_news():
    group = splits.rated()
    seen = group.post(None, "close", version=1).context["stamp"]
    assert group.get(None, "organiser-status", seen=seen).status_code == 204
    solving.solve_run(Run.objects.get().pk)
    assert group.get(None, "organiser-status", seen=seen).headers["HX-Refresh"] == "true"


def test_nothing_changes_after_closing_and_what_was_typed_stays():
    group = splits.solved()
    page = group.post(None, "items", things="A late car")
    assert "has closed" in words(page)
    assert "A late car" in words(page)
    assert group.split.items.count() == 4


def test_reopening_needs_everyone_and_draws_no_new_lottery():
    group = splits.solved()
    first = group.split.published
    group.post(None, "reopen")
    group.post("Ana", "answer-reopening", agree="yes")
    group.post("Ben", "answer-reopening", agree="no")
    group.post(None, "reopen")
    for name in ("Ben", "Cho"):
        group.post(name, "answer-reopening", agree="yes")
    assert "Still to agree: Ana" in words(group.get(None, "organiser"))
    group.post("Ana", "answer-reopening", agree="yes")
    assert group.fresh().is_collecting

    assert "Something has changed since you rated" in words(group.get("Cho", "member"))
    group.rate("Ana", [])
    group.rate("Cho", [])
    group.rate("Ben", VALUES["Ben"])
    assert "Ben changed their ratings after the reopening." in group.history()
    second = group.solve().split.published
    assert (second.number, second.seed, second.result["bundles"]) == (2, first.seed, first.result["bundles"])
    assert "no longer stands" in words(group.get("Ana", "member-earlier-run", 1))


def test_shares_must_add_up_and_a_change_asks_everyone_again():
    group = splits.rated()
    fields = [f"share_{member.pk}" for member in group.members.values()]
    page = group.post(None, "people", version=1, **dict.fromkeys(fields, "33%"))
    assert "add up to 99%" in words(page)
    group.post(None, "people", version=1, **dict(zip(fields, ["1/2", "25%", "¼"], strict=True)))
    assert "The shares were changed to Ana 1/2, Ben 1/4 and Cho 1/4." in group.history()
    assert not group.split.members.finished().exists()
    assert "No share has been set for Dev" in words(
        group.post(None, "people", people="Dev") and group.get(None, "close")
    )


def test_an_executor_is_bound_by_the_rule_and_the_deadline():
    assert "wait for everyone" in words(close_without(with_cho_silent(preset="estate"), "Cho"))
    deadline = timezone.now() + timedelta(days=9)
    group = with_cho_silent(preset="estate", silent_rule="leave_out", deadline=deadline)
    assert "promised time until the deadline" in words(close_without(group, "Cho"))
    sooner = f"{deadline - timedelta(days=5):%Y-%m-%dT%H:%M}"
    page = group.post(
        None, "rules", title="The flat", deadline=sooner, time_zone="UTC", silent_rule="appraisals"
    )
    assert "only be moved later" in words(page)
    assert (group.fresh().silent_rule, Run.objects.count()) == ("leave_out", 0)


@pytest.mark.parametrize(
    ("rule", "entries"),
    [("wait", []), ("leave_out", ["own", "own"]), ("appraisals", ["own", "own", "appraisals"])],
)
def test_the_deadline_applies_the_rule_for_the_silent(rule, entries):
    with_cho_silent(preset="estate", silent_rule=rule)
    overdue()
    assert list(Entry.objects.values_list("source", flat=True)) == entries
    assert [entry.values for entry in Entry.objects.filter(name="Cho")] in ([], [[500, 20, 80, 0]])


def test_a_missing_appraisal_never_stands_in_as_zero():
    group = with_cho_silent(preset="estate", silent_rule="appraisals")
    Item.objects.filter(name="Rug").update(appraisal=None)
    overdue()
    assert "cannot stand in for Cho: 1 thing has none" in words(group.get(None, "close"))


def test_the_deadline_is_typed_in_the_organisers_zone():
    group = splits.make()
    year = timezone.now().year + 1
    group.post(None, "rules", title="The flat", deadline=f"{year}-07-01T18:00", time_zone="America/New_York")
    assert group.fresh().deadline == datetime(year, 7, 1, 22, tzinfo=UTC)
    assert f"1 July {year}, 18:00 (America/New York)" in words(group.get("Ana", "member"))


def test_invitations_one_reminder_and_the_result_go_by_mail(settings):
    settings.MAIL_ENABLED = True
    people = [Member(name=name, email=f"{name.lower()}@example.org") for name in VALUES]
    group = splits.make(people, join=False, deadline=timezone.now() + timedelta(days=1))
    for _ in range(2):
        group.post(None, "send-mail", kind="invitation")
    group.rate("Ana", VALUES["Ana"])
    group.rate("Ben", VALUES["Ben"])
    for _ in range(2):
        deadlines.tick()
    group.solve(without=["Cho"])
    kinds = [(letter.subject.split(":")[0], letter.to[:3]) for letter in Letter.objects.order_by("pk")]
    everyone = ["ana", "ben", "cho"]
    assert kinds == [
        *(("Your invitation", who) for who in everyone),
        ("A reminder", "cho"),
        *(("Your result is ready", who) for who in everyone[:2]),
        ("News of The flat", "cho"),
    ]
    assert not Letter.objects.filter(body__contains="/m/").exists()


def test_withdrawing_erases_the_values_and_all_that_was_computed_from_them():
    group = splits.solved()
    assert "Nothing was erased" in words(group.post("Ben", "withdraw"))
    assert "You erased your ratings" in words(group.post("Ben", "withdraw", sure="on"))
    assert not Rating.objects.filter(member__name="Ben").exists()
    assert Entry.objects.get(name="Ben").values is None
    assert not {"multipliers", "nash_welfare", "nash_bound"} & set(Run.objects.get().result)
    assert "What about Ben’s things?" in words(group.get("Ana", "member"))


def test_withdrawing_while_it_is_being_solved_reopens_the_split():
    group = splits.rated()
    group.post(None, "close", version=1)
    group.post("Ben", "withdraw", sure="on")
    assert (Run.objects.get().state, group.fresh().state) == ("cancelled", "collecting")
    assert [entry.name for entry in group.solve().split.published.entries.all()] == ["Ana", "Cho"]


def test_the_tick_takes_no_lock_for_a_reminder_that_cannot_be_sent(monkeypatch):
    splits.make(deadline=timezone.now() + timedelta(days=1))
    locked = []
    monkeypatch.setattr("splitter.core.letters.lock", locked.append)
    deadlines.tick()
    assert locked == []
