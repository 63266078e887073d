import random
import re

import pytest

import solver
from splitter.models import Item, Member, Run
from tests import splits
from tests.splits import words

from .houses import pdf_text

pytestmark = pytest.mark.django_db


def test_envy_is_admitted_in_the_readers_own_numbers_with_the_item_named():
    group = splits.solved({"Ana": [50, 10, 40, 0], "Ben": [60, 0, 0, 0]})
    page = words(group.get("Ana", "member"))
    assert "You receive Lamp Rug" in page
    assert "To you, yours are worth 50% of everything, and Ben’s exactly the same." in page
    assert "Nobody wanted Broom" in page

    group = splits.solved({"Ana": [60, 10, 30, 0], "Ben": [60, 0, 0, 0]})
    page = words(group.get("Ana", "member"))
    assert "yours are worth 40% of everything, and Ben’s 60%." in page
    assert "Piano outweighs what you have, and it could only go to one of you." in page
    assert "Some envy cannot be avoided" in page
    assert "Piano is worth more than your share" in page
    assert "envy cannot be avoided" not in words(group.get("Ben", "member"))


def test_unequal_shares_show_their_scaling():
    people = [Member(name="Ana", share="2/3"), Member(name="Ben", share="1/3")]
    group = splits.solved({"Ana": [60, 40], "Ben": [0, 1]}, ["Piano", "Lamp"], people=people)
    assert (
        "Your share is 2/3 and Ben’s is 1/3, so to compare we multiply theirs by 2, which makes 80%."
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
    assert "All of this goes by the appraisals" in words(group.get("Sasha", "member"))
    assert "your own ratings," not in words(group.get("Sasha", "member")).split("Check it yourself")[0]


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
    assert "Piano It went to Ben, who wanted it too. To you, it is worth 67% of everything" in page
    assert "Lamp It was worth nothing to you" in page
    assert "Broom Nobody wanted it" in page
    assert "Lamp" not in words(group.get("Ana", "why", q="broo"))


@pytest.mark.parametrize(
    ("claims", "said", "unsaid"),
    [
        ({"efficiency": "unproven"}, "We have not ruled that out", "No other way of dividing"),
        ({"efficiency": "searched"}, "rests on a search", "No other way of dividing"),
        ({"exhaustive": False}, "No other way of dividing", "envy cannot be avoided"),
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
            bars = re.findall(r'<svg class="chart".*?<line x1="[\d.]+%', group.get(name, "member").text, re.S)
            assert len(bars) == 3
            for bar in bars:
                parts = re.findall(r'<svg x="([\d.]+)%" width="([\d.]+)%"', bar)
                x, width = parts[-1] if parts else (0, 0)
                line = float(re.search(r'x1="([\d.]+)%', bar)[1])
                is_excused = group.get(name, "member").context["outcome"].is_one_thing_each
                assert is_excused or float(x) + (0 if "hatched" in bar else float(width)) <= line + 0.002


def test_each_part_of_a_bar_is_named():
    page = words(splits.solved({"Ana": [60, 10, 30, 0], "Ben": [60, 0, 0, 0]}).get("Ana", "member"))
    assert re.search(r"You 40% Rug .*Lamp Ben 60% Piano", page)


def test_one_thing_each_is_offered_no_comfort():
    group = splits.solved({"Ana": [97, 3], "Ben": [97, 0]}, ["Car", "Lamp"])
    page, record = words(group.get("Ana", "member")), pdf_text(group.get("Ana", "member-record").getvalue())
    assert "Yes, and we are sorry. Each of you has one thing at most" in page
    assert "Ben has Car, which could only go to one of you." in page
    for text in (page.split("Check it yourself")[0], words(group.get(None, "organiser")), record):
        assert not re.search("[Ll]eave .{0,12}aside|comes down to one|is taken out of it", text)


def test_a_result_with_no_envy_still_says_the_promise_and_names_the_thing():
    page = words(splits.solved({"Ana": [50, 10, 45, 0], "Ben": [60, 0, 0, 0]}).get("Ana", "member"))
    assert "at worst, they would be ahead by a single thing" in page
    assert "Ben has Piano." in page


@pytest.mark.parametrize(
    ("ana", "said"),
    [
        ([20, 30, 25, 1], "among yours is Rug, at 33%. To make it up to Ben"),
        ([40, 30, 25, 1], "among yours is Lamp and Rug, at 57%."),
        (
            [90, 30, 25, 1],
            "more than all your things together. Even all of them would not have made up to Ben",
        ),
    ],
)
def test_a_missed_thing_says_what_came_instead_and_what_it_would_have_cost(ana, said):
    assert said in words(splits.solved({"Ana": ana, "Ben": [60, 0, 0, 0]}).get("Ana", "member"))


def test_nothing_is_said_of_what_a_thing_would_have_cost_unless_waste_was_ruled_out():
    group = splits.solved({"Ana": [20, 30, 25, 1], "Ben": [60, 0, 0, 0]})
    Run.objects.update(result=group.split.published.result | {"efficiency": "unproven"})
    assert "at no loss" not in words(group.get("Ana", "member"))


def test_everyone_sees_what_each_persons_things_are_appraised_at():
    things = [Item(name="Piano", appraisal=900), Item(name="Cup", appraisal=5, quantity=2), Item(name="Hat")]
    group = splits.solved({"Ana": [1, 0, 0], "Ben": [0, 1, 1]}, things, preset="estate")
    for page in (group.get("Ana", "member"), group.get("Ben", "member"), group.get(None, "organiser")):
        assert "these come to $900." in words(page)
        assert "these come to $10. That leaves out 1 thing that has none." in words(page)


def test_the_site_takes_the_widest_margin():
    values = {"Ana": [1, 1, 9, 1], "Ben": [7, 4, 7, 1]}
    by = {
        prefer: solver.solve(solver.Problem(list(values.values())), prefer=prefer)
        for prefer in ("nash", "margin")
    }
    assert by["nash"].bundles != by["margin"].bundles
    assert splits.solved(values).split.published.result["bundles"] == by["margin"].bundles
