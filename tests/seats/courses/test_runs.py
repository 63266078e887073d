"""Trial runs, what may be published, and what the registrar takes away."""

import csv
import io

import pytest
from openpyxl import load_workbook

from splitter.core import items, lifecycle, solving, withdrawal
from splitter.models import Item, Member, Run
from splitter.seats.courses.tags import percent_of
from tests.seats import rounds
from tests.seats.rounds import ANA, BEN, CHO, held, trial
from tests.splits import words

pytestmark = pytest.mark.django_db


def publish(group, number):
    return words(group.post(None, "publish-run", number, sure="on"))


def bigger_pottery(group, seats="+1"):
    return trial(group, section_0=group.items["Pottery"].pk, seats_0=seats, label="Ask Zorro for a wheel")


def test_the_figures_of_a_run_are_those_of_its_allocation():
    group = rounds.rated({**rounds.WISHES, "Dee": [0] * 7}).solve()
    assert held(group, 1) == {
        ANA: ["Logic A", "Statistics"],
        BEN: ["Pottery"],
        CHO: ["Logic B", "Music"],
        "Dee": [],
    }
    page = words(group.get(None, "run", 1))
    for fact in (
        "75% got a first choice 3 of 4",
        "50% got their full load 2 of 4",
        "1 got nothing 1 asked for nothing they could take",
        "16% of seats filled 5 of 31",
        "Who got nothing: 1 student Dee.",
        "1 of 7 sections is full",
        "Pottery 1 1 100%",
        "no student would prefer a classmate’s timetable.",
    ):
        assert fact in page


def test_a_what_if_changes_nothing_until_it_is_published_and_then_is_on_the_record():
    group = rounds.rated().solve()
    bigger_pottery(group)
    assert held(group, 2)[ANA] == ["Logic A", "Pottery"]
    assert Item.objects.get(name="Pottery").quantity == 1
    assert "Publishing changes the real capacity" in words(group.get(None, "run", 2))
    for page in (group.get(ANA, "member"), group.get(ANA, "member-history")):
        assert "Pottery" not in words(page)
    assert group.get(ANA, "calendar-file").status_code == 404

    assert "The result is published" in publish(group, 2)
    assert Item.objects.get(name="Pottery").quantity == 2
    history = words(group.get(ANA, "member-history"))
    assert "To publish draft 2, the organiser changed “Pottery” from 1 to 2 seats." in history
    result = words(group.get(ANA, "member"))
    assert "The organiser made 2 drafts, and published draft 2." in result
    assert "Zorro" not in history + result


def test_two_runs_are_compared_by_the_students_own_ratings():
    group = rounds.rated().solve()
    bigger_pottery(group, "2")
    page = words(group.get(None, "compare-runs", a=1, b=2))
    assert "1 of the 3 students in both gets different sections" in page
    assert "1 is better off and 0 worse off" in page
    assert "Total of the ratings 89 90" in page
    assert "Pottery 1 of 1 2 of 2 Statistics 1 of 5 0 of 5" in page
    assert "Choose two different drafts" in words(group.get(None, "compare-runs", a=1, b="x"))


def test_runs_on_different_ratings_are_not_called_better_or_worse():
    group = rounds.rated()
    trial(group)
    group.rate(BEN, [30] * 7)
    trial(group)
    page = words(group.get(None, "compare-runs", a=1, b=2))
    assert "their ratings differ" in page
    assert "better off" not in page


def change(group, name, **fields):
    items.update_items(group.split, {group.items[name].pk: fields})


CHANGES = {
    "ratings or eligibility": lambda g: g.rate(BEN, [1], finish=False),
    "ratings or eligibility.": lambda g: change(g, "Music", closed_to=["Freshers"]),
    "who takes part": lambda g: g.rate("Dee", [1] * 7),
    "who takes part.": lambda g: withdrawal.withdraw(g.member(CHO)),
    "loads or tiers": lambda g: g.post(CHO, "own-load", load=1),
    "loads or tiers.": lambda g: g.post(None, "students", group="Freshers", tier=1),
    "the capacities": lambda g: change(g, "Music", quantity=4),
    "the capacities.": lambda g: change(g, "Pottery", quantity=3),
    "the clashes": lambda g: change(g, "Music", meetings=[]),
    "the list of sections": lambda g: items.remove_items(g.split, [g.items["Pottery"].pk]),
}


@pytest.mark.parametrize("cause", CHANGES)
def test_a_run_that_is_out_of_date_is_not_published(cause):
    group = rounds.rated(people=[*rounds.WISHES, "Dee"])
    bigger_pottery(group)
    CHANGES[cause](group)
    group.solve(without=[student.name for student in group.split.members.unfinished()])
    assert f"Draft 1 is out of date. Changed since: {cause.rstrip('.')}." in publish(group, 1)
    assert group.fresh().published is None
    assert "The result is published" in publish(group, 2)


def test_a_change_undone_or_a_what_if_made_real_leaves_a_run_up_to_date():
    group = rounds.rated({**rounds.WISHES, "Dee": ["0.5", "12.25", 100, 0, 0, 0, 0]})
    bigger_pottery(group)
    group.rate(BEN, [1], finish=False)
    group.rate(BEN, [0], finish=False)
    change(group, "Pottery", quantity=2, location="The shed")
    assert "Close the rating first" in publish(group, 1)
    lifecycle.close(group.fresh())
    assert "The result is published" in publish(group, 1)
    assert not any("To publish" in line for line in group.history())
    assert group.split.runs.get(number=2).state == Run.State.CANCELLED


def test_a_withdrawal_after_closing_needs_a_new_run_and_takes_the_welfare_with_it():
    group = rounds.rated().solve()
    withdrawal.withdraw(group.member(BEN))
    assert "Draft 1 is out of date" in words(group.get(None, "organiser"))
    trial(group)
    assert "Total of the ratings – 60" in words(group.get(None, "compare-runs", a=1, b=2))
    assert "The result is published" in publish(group, 2)


def test_those_left_out_are_shown_before_publishing_and_recorded():
    group = rounds.rated(people=[*rounds.WISHES, "Dee"]).solve(without=["Dee"])
    assert "1 student had not finished, and will get nothing" in words(group.get(None, "run", 1))
    assert "Tick the box" in words(group.post(None, "publish-run", 1))
    publish(group, 1)
    assert "Draft 1 leaves out 1 student who had not finished." in group.history()


def test_a_published_run_is_announced_once_and_never_replaced():
    group = rounds.rated().solve()
    bigger_pottery(group)
    publish(group, 1)
    publish(group, 1)
    assert "Another draft has been published" in publish(group, 2)
    assert "no more drafts can be made" in words(group.post(None, "runs", rows=0))
    assert sum("was published" in line for line in group.history()) == 1
    assert (group.fresh().published.number, group.split.runs.count()) == (1, 2)


def test_a_working_run_shows_progress_and_can_be_cancelled_and_tried_again():
    group = rounds.rated()
    group.post(None, "runs", rows=0)
    assert "Draft 1 is still being worked out" in words(group.post(None, "runs", rows=0))
    group.split.runs.update(state=Run.State.RUNNING, progress="progress.first")
    assert "Finding a first fair answer…" in words(group.get(None, "run", 1))
    assert "Draft 1 was cancelled" in words(group.post(None, "cancel-run", 1))
    assert "no result to publish" in publish(group, 1)
    group.post(None, "retry-run", 1)
    solving.solve_run(group.split.runs.get().pk)
    assert "Draft 1 had already ended" in words(group.post(None, "cancel-run", 1))
    assert held(group, 1)[BEN] == ["Pottery"]


@pytest.mark.parametrize(
    ("seats", "cause"),
    [("-2", "That makes -1 seats"), ("1.5", "Write a whole number"), ("", "Write a whole number")],
)
def test_a_bad_what_if_starts_nothing(seats, cause):
    group = rounds.rated()
    response = group.post(None, "runs", rows=1, section_0=group.items["Pottery"].pk, seats_0=seats)
    assert cause in words(response)
    assert not group.split.runs.exists()


def test_a_run_needs_ratings_and_their_number_is_bounded(monkeypatch):
    assert "at least two students" in words(rounds.make().post(None, "runs", rows=0))
    monkeypatch.setattr("splitter.core.rules.MOST_RUNS", 1)
    assert "at most 1 drafts" in words(rounds.rated().solve().post(None, "runs", rows=0))


def test_the_guarantee_is_no_stronger_than_the_result():
    students = [Member(name=ANA, tier=1), BEN, CHO]
    group = rounds.rated(people=students).solve()
    run = group.split.runs.get()
    run.result |= {"fairness": "EF1", "efficiency": "unproven", "room": 1, "total": "300"}
    run.save()
    page = words(group.get(None, "run", 1))
    assert "of a classmate in their own tier, that is by one section at most" in page
    assert "They may prefer that of one with more." in page
    assert "It could add at most 1 to the total of the ratings, which is 300: no more than 0.34%." in page
    publish(group, 1)
    for text in (page, words(group.get(BEN, "member"))):
        assert "We have not ruled that out." in text
        assert "We searched to the end" not in text
        assert "Pareto" not in text


def test_exports_have_a_row_for_each_seat_and_say_when_they_are_of_a_trial():
    group = rounds.rated({**rounds.WISHES, "=Dee": [0] * 7}).solve()
    response = group.get(None, "seats-file", 1, "csv")
    assert "spring-seats-trial-1.csv" in response["Content-Disposition"]
    rows = list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))
    expected = [(name, section) for name, sections in held(group, 1).items() for section in sections]
    assert [(row["Student"], row["Section"]) for row in rows] == expected
    publish(group, 1)

    response = group.get(None, "seats-file", 1, "xlsx")
    assert "spring-seats.xlsx" in response["Content-Disposition"]
    nobody = load_workbook(io.BytesIO(response.content))["No seat"]["A2"]
    assert (nobody.value, nobody.data_type) == ("=Dee", "s")
    book = load_workbook(io.BytesIO(group.get(None, "class-lists-file", 1, "xlsx").content))
    assert book.sheetnames == ["All classes", "Logic A", "Logic B", "Music", "Pottery", "Statistics"]
    assert [row[0] for row in book["Pottery"].values] == ["Student", BEN]
    assert BEN in words(group.get(None, "class-list", 1, group.items["Pottery"].pk))
    assert group.get(None, "seats-file", 1, "pdf").status_code == 404


def test_a_rounded_percentage_never_says_all_or_none_wrongly():
    shown = [percent_of(part, 1000) for part in (0, 1, 125, 999, 1000)]
    assert shown == ["0%", "under 1%", "13%", "over 99%", "100%"]
