"""Sets and groups of which each needs one, in any split of goods."""

import itertools
import math
import random

import numpy as np
import pytest

from solver.goods.matching import one_each
from solver.receipt import verify_receipt
from splitter.goods.swaps import actions as swaps
from tests import splits
from tests.goods.houses import pdf_text
from tests.goods.money import purses
from tests.goods.money.purses import answer, bundles, page, payments, thing
from tests.splits import words
from tests.support.pages import refusal

pytestmark = pytest.mark.django_db

ASKED = "Does anything belong together"


def group_up(group, kind, name, *things):
    chosen = [group.items[one].pk for one in things]
    return page(group, None, "together").press("Group them", kind=kind, name=name, things=chosen)


def couple(**fields):
    things = [
        thing("Double bed"),
        thing("Single bed"),
        thing("Table"),
        thing("Chair", quantity=6),
        thing("Rug"),
    ]
    return splits.make(["Ana", "Ben"], things, **fields)


def test_only_a_long_list_brings_the_question_and_only_once():
    assert ASKED not in page(splits.make(things=list("ABCDEFGH")), None).text
    group = splits.make(things=list("ABCDEFGHI"))
    page(group, None).press("No, nothing like that")
    assert ASKED not in page(group, None).text
    assert "inventory" not in group.fresh().features


def test_nobody_gets_both_beds_or_chairs_without_their_table():
    group = couple()
    assert not refusal(group_up(group, "one_each", "Beds", "Double bed", "Single bed"))
    assert not refusal(group_up(group, "set", "Dining set", "Table", "Chair"))
    assert "Among the “Beds”, which go one to a person first" in page(group, "Ana").text
    group.rate("Ana", [30, 30, 1, 3])
    group.rate("Ben", [3, 1, 30, 10])
    assert bundles(group.solve()) == {"Ana": ["Dining set", "Single bed"], "Ben": ["Rug", "Double bed"]}
    text = page(group, "Ana").text
    assert "What follows is about the other things only. Of those, no." in text
    assert "a swap that includes one of those might suit both sides" in text
    assert "of everything" not in text
    assert "did not decide. You have Single bed." in page(group, "Ana", "why").text
    assert "Of “Beds”, each was first given one" in pdf_text(group.get("Ana", "member-record").getvalue())
    assert verify_receipt(group.get("Ana", "receipt").content).ok


def test_whoever_goes_without_is_told_so_and_the_organiser_is_warned():
    group = splits.make(things=[thing("Bed", quantity=2), thing("Rug")])
    assert "only 2 of these for 3 people" in words(
        group.post(None, "together", kind="one_each", name="Beds", things=group.items["Bed"].pk)
    )
    for name in group.members:
        group.rate(name, [30, 0])
    [unlucky] = [name for name, lots in bundles(group.solve()).items() if not lots]
    text = page(group, unlucky).text
    assert "We are sorry that you have none of the “Beds”." in text
    assert "Why did someone else get it? Bed" in text
    assert "No thanks" not in text
    assert "Nobody’s are worth more" not in text


def test_nobody_is_handed_one_that_they_refused_and_a_spare_is_divided():
    group = splits.make(things=[thing("Coat", quantity=3), thing("Hat")])
    group_up(group, "one_each", "Coats", "Coat")
    for name, row in {"Ana": [1, 30], "Ben": [1, 0], "Cho": [0, 0]}.items():
        group.rate(name, row)
    assert bundles(group.solve()) == {"Ana": ["Hat", "Coat"], "Ben": ["Coat", "Coat"], "Cho": []}


def test_what_was_handed_out_first_can_be_swapped():
    group = couple(open_values=True)
    group_up(group, "one_each", "Beds", "Double bed", "Single bed")
    group.rate("Ana", [30, 1, 1, 0, 0])
    group.rate("Ben", [1, 30, 0, 1, 1])
    group.solve()
    swaps.agree(group.member("Ben"), swaps.propose(group.member("Ana"), 1, {5: 1}, {6: 1}).pk)
    assert bundles(group)["Ana"] == ["Table", "Single bed"]
    assert "nobody would rather" in page(group, None).text
    assert group.get("Ana", "member-values-file", "csv").text.splitlines()[1] == "Ana,30,1,1,0,0"


def test_with_prices_each_pays_for_theirs_and_a_limit_holds():
    things = [thing("Double bed", 900, one_each="Beds"), thing("Single bed", 150, one_each="Beds")]
    group = purses.make(things, ("Ana", "Ben"))
    answer(group, "Ana", [30, 1], limit="100")
    answer(group, "Ben", [1, 30])
    assert (bundles(group.solve()), payments(group)) == (
        {"Ana": ["Single bed"], "Ben": ["Double bed"]},
        {"Ana": -375, "Ben": 375},
    )
    assert verify_receipt(group.get("Ben", "receipt").content).receipt["payments"] == [-375, 375]
    assert "except as follows. One each was handed out first from “Beds”" in page(group, None).text


def test_grouping_late_asks_everyone_again_and_can_be_undone():
    group = couple()
    group.rate("Ana", [1] * 5)
    assert "at least two things" in refusal(group_up(group, "one_each", "Beds", "Double bed"))
    group_up(group, "one_each", "Beds", "Double bed", "Single bed")
    assert not group.member("Ana").has_finished
    page(group, None, "together").press("Divide these like the rest")
    assert not group.split.items.exclude(one_each="").exists()


def test_handing_out_serves_the_most_and_then_has_the_highest_product():
    chance = random.Random(2)
    for _ in range(150):
        n, m = chance.randint(1, 4), chance.randint(1, 3)
        values = np.array([[chance.choice([0, 0, 1, 3, 10]) for _ in range(m)] for _ in range(n)], float)
        copies = [chance.randint(1, 2) for _ in range(m)]

        def score(items, values=values, copies=copies):
            parts = [values[i, j] / (values[i].max() or 1) for i, j in enumerate(items) if j >= 0]
            is_possible = all(parts) and all(items.count(j) <= most for j, most in enumerate(copies))
            return (len(parts), round(math.prod(parts), 9)) if is_possible else (-1, 0)

        assert score(one_each(values, copies)) == max(map(score, itertools.product(range(-1, m), repeat=n)))
