import random
import re

import pytest

from splitter.models import Item, Member, Run
from tests import splits
from tests.splits import words

from .houses import pdf_text

pytestmark = pytest.mark.django_db


def test_envy_is_admitted_in_the_readers_own_numbers_with_the_item_named():
    group = splits.solved({"Ana": [50, 10, 40, 0], "Ben": [60, 0, 0, 0]})
    page = words(group.get("Ana", "member"))
    assert "You receive Lamp Rug" in page
    assert "No. By your ratings, yours is worth 50% of everything and Ben’s exactly the same." in page
    assert "Nobody wanted Broom" in page

    group = splits.solved({"Ana": [60, 10, 30, 0], "Ben": [60, 0, 0, 0]})
    page = words(group.get("Ana", "member"))
    assert "yours is worth 40% of everything and Ben’s 60%." in page
    assert "Without Piano, Ben’s bundle is worth 0%, less than yours." in page
    assert "no division avoids all envy without waste" in page
    assert "Piano is worth more than your fair share" in page
    assert "no division avoids" not in words(group.get("Ben", "member"))


def test_unequal_shares_show_their_scaling():
    people = [Member(name="Ana", share="2/3"), Member(name="Ben", share="1/3")]
    group = splits.solved({"Ana": [60, 40], "Ben": [0, 1]}, ["Piano", "Lamp"], people=people)
    assert (
        "Your share is 2/3 and Ben’s is 1/3, so to compare, theirs is multiplied by 2, which makes 80%."
        in words(group.get("Ana", "member"))
    )


def test_copies_and_parts_are_named_as_such():
    things = [Item(name="Chair", quantity=4), Item(name="Savings", divisible=True)]
    group = splits.solved({"Ana": [1, 0], "Ben": [1, 0], "Cho": [0, 5], "Dev": [0, 7]}, things)
    text = group.get(None, "organiser").context["bundles_text"]
    assert "Ana:\n- Chair × 2\n" in text
    assert "Dev:\n- 50% of Savings" in text


def test_nobody_is_said_to_have_wanted_what_the_appraisals_chose_for_them():
    things = [Item(name="Car", appraisal=4000), Item(name="Lamp", appraisal=0)]
    group = splits.make(["Ana", "Sasha"], things, silent_rule="appraisals", ledger=True)
    assert "may be given things, and owe money" in words(group.get("Sasha", "member"))
    group.rate("Ana", [1, 30])
    group.solve(without=["Sasha"])
    assert "who wanted it too" not in words(group.get("Ana", "member"))
    record = pdf_text(group.get("Ana", "member-record").getvalue())
    assert "For Sasha, the appraisals stood in" in record
    assert "By the appraisals, you envy nobody" in words(group.get("Sasha", "member"))
    assert "your ratings," not in words(group.get("Sasha", "member")).lower().replace("as your ratings,", "")


def test_the_arithmetic_drops_an_item_only_where_there_is_envy():
    group = splits.solved({"Ana": [60, 10, 30, 0], "Ben": [60, 5, 0, 0]})
    assert "Ben 60 Piano: 60 60 − 60 ≤ 40" in words(group.get("Ana", "member"))
    assert "Ana 5 none needed 5 ≤ 60" in words(group.get("Ben", "member"))


def test_the_organiser_can_still_invite_those_whose_values_she_imported():
    group = splits.rated(join=False).solve()
    assert f"/i/{group.members['Ben'].invitation}/" in group.get(None, "organiser").text


def test_someone_with_nothing_is_told_why():
    group = splits.solved({"Ana": [1], "Ben": [1], "Cho": [0]}, ["Piano"])
    loser = ["Ben", "Ana"][group.split.published.result["bundles"].index([0])]
    assert "not enough to go round" in words(group.get(loser, "member"))
    assert "“No thanks” to everything" in words(group.get("Cho", "member"))


def test_every_missed_thing_has_a_true_reason():
    group = splits.solved({"Ana": [60, 0, 30, 0], "Ben": [60, 5, 0, 0]})
    page = words(group.get("Ana", "why"))
    assert "Piano It went to Ben, who wanted it too. By your ratings it is worth 67% of everything" in page
    assert "Lamp It has no value by your ratings" in page
    assert "Broom Nobody wanted it" in page
    assert "Lamp" not in words(group.get("Ana", "why", q="broo"))


@pytest.mark.parametrize(
    ("claims", "said", "unsaid"),
    [
        ({"efficiency": "unproven"}, "have not shown that nothing is wasted", "Nothing is wasted"),
        ({"efficiency": "searched"}, "rests on a search", "Nothing is wasted"),
        ({"exhaustive": False}, "Nothing is wasted", "no division avoids"),
    ],
)
def test_the_page_claims_no_more_than_the_result(claims, said, unsaid):
    group = splits.solved({"Ana": [60, 10, 30, 0], "Ben": [60, 0, 0, 0]})
    Run.objects.update(result=group.split.published.result | claims)
    page = words(group.get("Ana", "member"))
    assert said in page
    assert unsaid not in page


def test_in_the_picture_each_bar_without_its_hatched_item_stays_within_the_line():
    draw = random.Random(5)
    for _ in range(6):
        people = [Member(name=name, share=str(draw.randint(1, 3))) for name in splits.VALUES]
        values = {name: [draw.choice([1, 3, 30]) for _ in range(4)] for name in splits.VALUES}
        group = splits.solved(values, people=people)
        for name in values:
            svg = re.search(r'<svg class="chart".*</svg>', group.get(name, "member").text, re.S)[0]
            line = float(re.search(r'x1="([\d.]+)%', svg)[1])
            for bar in svg.split("<g ")[1:]:
                parts = re.findall(r'<rect (class="hatched" )?x="([\d.]+)%" y="23" width="([\d.]+)%"', bar)
                hatched, x, width = parts[-1] if parts else ("", 0, 0)
                assert float(x) + (0 if hatched else float(width)) <= line + 0.002
