"""The groups, placing by hand, and each person's reasons."""

import itertools
import math
import random
import re
from collections import Counter

import pytest

import solver
from splitter.seats.choices import worth
from splitter.seats.choices.reasons import Reasons
from tests.seats import classes
from tests.seats.classes import fix, places
from tests.splits import words

pytestmark = pytest.mark.django_db

LISTS = {"Ana": "AB", "Ben": "AC", "Cho": "BA", "Dev": "CB"}
SIZES = dict.fromkeys("ABC", (0, 2))


def told(group, who):
    return words(group.get(who, "member"))


def test_the_organiser_sees_how_many_got_which_choice_before_anyone_else_sees_anything():
    group = classes.drafted(
        classes.chosen({"Ana": "AB", "Ben": "AB", "Cho": "AB", "Dev": ""}, dict.fromkeys("ABCD", (0, 1)))
    )
    text = words(group.get(None, "organiser"))
    assert "1 First choice 1 Second choice 1 Not on their list 1 Gave no choices" in text
    assert "once the organiser publishes" in told(group, "Ana")
    assert "This is a draft." in words(group.get(None, "groups"))


def test_the_silent_take_what_is_left_and_are_told_so():
    group = classes.published({"Eve": "", "Ana": "A", "Ben": "B"}, dict.fromkeys("ABC", (0, 1)))
    assert places(group) == {"Ana": "A", "Ben": "B", "Eve": "C"}
    assert "You gave no choices, so you were placed last" in told(group, "Eve")
    assert not [line for line in group.history() if "left out" in line]


def test_where_places_run_out_the_silent_go_without():
    group = classes.published({"Eve": "", "Ana": "A", "Ben": "A"}, dict.fromkeys("AB", (0, 1)))
    assert places(group)["Eve"] == ""
    assert "There was no way to place everyone" in told(group, "Eve")


def test_a_short_list_does_not_win():
    for seed in range(4):
        group = classes.chosen(
            {"Ana": "A", "Ben": "AB", "Cho": "BA"}, dict.fromkeys("ABC", (0, 1)), seed=seed
        )
        assert places(classes.drafted(group)) == {"Ana": "C", "Ben": "A", "Cho": "B"}


@pytest.mark.parametrize(
    ("lists", "sizes", "reason"),
    [
        (
            {"Ana": "AB", "Ben": "AC", "Cho": "CA"},
            dict.fromkeys("ABC", (0, 1)),
            "would lose more, by their own list",
        ),
        (
            {"Ana": "AB", "Ben": "BC"},
            {"A": (3, 4), "B": (0, 2), "C": (0, 2)},
            "It needs 3 people, and only you",
        ),
        (
            {"Ana": "AB", "Ben": "AC", "Cho": "AC", "Dev": "BC"},
            {"A": (2, 3), "B": (2, 3), "C": (5, 5)},
            "It had room, but “B” needs 2 people to run",
        ),
    ],
)
def test_a_second_choice_comes_with_its_true_reason(lists, sizes, reason):
    text = told(classes.published(lists, sizes), "Ana")
    assert "Your place B It is your second choice." in text
    assert reason in text


def test_the_loser_of_a_tie_is_told_that_it_was_a_lottery():
    group = classes.published({"Ana": "AB", "Ben": "AB"}, dict.fromkeys("AB", (0, 1)))
    loser = next(who for who, place in places(group).items() if place == "B")
    assert "the lottery went their way" in told(group, loser)


def test_seeded_classes_agree_with_brute_force_and_every_reason_is_settled():
    reasons = Counter()
    for seed in range(120):
        rng = random.Random(seed)
        people, count = rng.randint(3, 6), rng.randint(2, 4)
        sizes = [(rng.randint(0, most), most) for most in (rng.randint(1, 4) for _ in range(count))]
        orders = [rng.sample(range(count), rng.choice((0, 1, 2, 2, 2))) for _ in range(people)]
        values = [worth.row({j: at for at, j in enumerate(own, 1)}, [True] * count, 2, 2) for own in orders]

        def merit(held, values=values, sizes=sizes):
            if any(
                not sizes[j][0] <= size <= sizes[j][1] for j, size in Counter(held).items() if j is not None
            ):
                return -1, 0
            got = [row[j] for row, j in zip(values, held, strict=True) if j is not None]
            return len(got), math.prod(got)

        least, most = zip(*sizes, strict=True)
        result = solver.solve(
            solver.Problem(values, copies=most, least=least, limits=[1] * people), seed=seed
        )
        held = [bundle[0] if bundle else None for bundle in result.bundles]
        assert merit(held) == max(map(merit, itertools.product([None, *range(count)], repeat=people))), seed
        explained = Reasons(
            values, [{j: at for at, j in enumerate(own, 1)} for own in orders], held, (), sizes
        )
        for person, order in enumerate(orders):
            missed = explained.of(person)["missed"]
            assert [one["item"] for one in missed] == order[: [*order, held[person]].index(held[person])]
            reasons.update(one["reason"] for one in missed)
    assert set(reasons) == {"full", "lottery", "not_run", "needed"}


def test_a_fixed_place_holds_in_every_draft_and_its_holder_is_told():
    group = classes.chosen(LISTS, SIZES)
    fix(group, "Cho", "A")
    fix(group, "Dev", "A")
    assert "The organiser has placed you in “A”" in words(group.get("Dev", "choose"))
    assert places(classes.drafted(group)) == {"Ana": "B", "Ben": "C", "Cho": "A", "Dev": "A"}
    group.post(None, "reopen")
    classes.publish(classes.drafted(group))
    assert places(group)["Dev"] == "A"
    assert "The organiser placed you here by hand, so no list decided it. It was not on your list." in told(
        group, "Dev"
    )
    assert "The organiser filled it by hand." in told(group, "Ana")
    assert "The organiser placed 2 people by hand." in told(group, "Ana")
    assert "Dev" not in words(group.get("Ana", "member-history"))


def test_a_move_shows_at_once_and_a_new_draft_places_the_others_around_it():
    group = classes.drafted(classes.chosen(LISTS, SIZES))
    stale = classes.seen_on(group.get(None, "organiser"))
    assert "“A” has 3 people, and its largest size is 2." in words(fix(group, "Cho", "A"))
    assert "Something changed after" in words(group.post(None, "publish-groups", **stale))
    for _ in range(2):
        group.post(None, "place-again")
    assert group.split.runs.count() == 2
    after = places(classes.work(group))
    assert (after["Cho"], Counter(after.values())["A"]) == ("A", 2)
    assert "Make a new draft" not in words(group.get(None, "organiser"))
    assert "Make a new draft" in words(fix(group, "Cho", ""))


def test_after_publishing_she_moves_someone_and_adds_a_latecomer_and_the_pages_say_so():
    group = classes.published({"Ana": "AB", "Ben": "AC", "Cho": "CA"}, dict.fromkeys("ABC", (0, 1)))
    fix(group, "Ben", 0)
    assert "You have no place The organiser decided that by hand." in told(group, "Ben")
    assert "it now has a free place" in told(group, "Ana")
    assert "describes them as they were before" in told(group, "Ana")
    group.post(None, "class", people="Eve")
    group.members["Eve"] = group.split.members.get(name="Eve")
    fix(group, "Eve", "A")
    assert places(group) == {"Ana": "B", "Ben": "", "Cho": "C", "Eve": "A"}
    group.join("Eve")
    assert "Your place A The organiser placed you here by hand" in told(group, "Eve")


def test_a_draft_with_someone_who_withdrew_is_not_published():
    group = classes.drafted(classes.chosen(LISTS, SIZES))
    seen = classes.seen_on(group.get(None, "organiser"))
    group.post("Ana", "withdraw", sure="on")
    assert "Ana withdrew after this draft" in words(group.post(None, "publish-groups", **seen))
    group.post(None, "place-again")
    classes.publish(classes.work(group))
    assert "Ana" not in places(group)
    assert "You withdrew, so the groups were made without you." in told(group, "Ana")
    assert "Withdrew, and so in no group: Ana." in words(group.get(None, "organiser"))
    fix(group, "Ana", "A")
    assert places(group)["Ana"] == "A"


def test_no_new_draft_is_offered_once_all_who_chose_have_withdrawn():
    group = classes.drafted(classes.chosen(LISTS | {"Eve": ""}, SIZES))
    for name in LISTS:
        group.post(name, "withdraw", sure="on")
    shown = words(group.get(None, "organiser"))
    assert "No answers are left" in shown
    assert ("Make a new draft" in shown, "Go back to choosing" in shown) == (False, True)


def test_no_page_speaks_of_timetables_or_of_one_thing():
    group = classes.published(LISTS, SIZES)
    pages = [group.get("Ana", route) for route in ("member", "member-link", "member-history")]
    pages += [group.get(None, route) for route in ("organiser", "choices", "class", "groups", "rules")]
    for page in pages:
        assert not re.findall(r"one thing|timetable|section|\bload|envy|student", words(page), re.I)
