"""Finer steps, the second pass, and how typed numbers and searches are read."""

import math
import random
from decimal import Decimal

import pytest

from splitter.core.comparing import MOST_QUESTIONS, ROUGH, Pass
from splitter.core.scale import stepped
from splitter.models import Item
from tests import splits
from tests.goods.money.purses import page
from tests.splits import words
from tests.support.pages import Page, refusal

pytestmark = pytest.mark.django_db


def values(group, name="Ana"):
    return dict(group.member(name).ratings.values_list("item__name", "value"))


def send(group, go, thing, **typed):
    assert not refusal(page(group, "Ana", "rate").press("Save", go=f"{go} {group.items[thing].pk}", **typed))


def test_more_and_less_walk_the_finer_steps_and_leave_the_buttons_where_they_are():
    group, seen = splits.make(), []
    send(group, "more", "Piano", **{f"v{group.items['Piano'].pk}": "10"})
    for go in ["more"] * 5 + ["less"] * 14:
        seen.append(float(values(group)["Piano"]))
        send(group, go, "Piano")
    assert seen == [14, 20, 30, 45, 70, 100, 70, 45, 30, 20, 14, 10, 7, 4.5, 3, 2, 1.5, 1, 1]
    assert group.member("Ana").unit == 1


@pytest.mark.parametrize("value", ["4.5", "100"])
def test_a_finer_step_survives_sending_the_page_and_a_change_of_style(value):
    group = splits.make()
    group.rate("Ana", [value, 3], finish=False)
    for button in ("Use exact numbers", "Use the five buttons", "Review and finish"):
        page(group, "Ana", "rate").press(button)
    assert (values(group), group.member("Ana").unit) == ({"Piano": Decimal(value), "Lamp": 3}, 1)


def test_answers_to_comparisons_leave_the_buttons_where_they_are():
    group = splits.make()
    group.rate("Ana", [30, 30, 10, 1], finish=False)
    page(group, "Ana", "fine-tune").press("Piano")
    assert values(group)["Piano"] > 30
    for button in ("Use exact numbers", "Use the five buttons"):
        page(group, "Ana", "rate").press(button)
    assert group.member("Ana").unit == 1


def test_a_number_far_below_the_buttons_moves_by_a_small_step():
    assert [stepped(Decimal(12), up, 5000) for up in (True, False)] == [18, 8]


def test_an_answer_moves_the_ratings_in_view_and_can_be_taken_back():
    group = splits.make()
    group.rate("Ana", [30, 30, 10, 0], finish=False)
    before, asked = values(group), page(group, "Ana", "fine-tune")
    assert "Which would you rather have? Piano Lamp They are about the same" in asked.text
    for _ in range(2):  # a double click
        asked.press("Lamp")
    after = values(group)
    assert after["Lamp"] > 30 > after["Piano"] > after["Rug"] == 10
    again = page(group, "Ana", "fine-tune")
    assert ("Question 2" in again.text, again.text.split("want most")[1].split()[0]) == (True, "Lamp")
    for _ in range(2):
        again.press("Take back my last answer")
    assert (values(group), group.member("Ana").compared) == (before, [])


def test_the_second_pass_is_short_and_a_stale_question_changes_nothing():
    group = splits.make(things=[f"Thing {n}" for n in range(12)])
    group.rate("Ana", [30, 10, 10, 3, 10, 3, 3, 1, 1, 1, 10, 30], finish=False)
    before, first = values(group), page(group, "Ana", "fine-tune")
    for _ in range(MOST_QUESTIONS):
        page(group, "Ana", "fine-tune").press("I cannot say")
    assert "that is all we need to ask" in page(group, "Ana", "fine-tune").text
    assert "have changed since that question" in refusal(first.press("about the same"))
    assert values(group) == before
    group.post("Ana", "withdraw", sure="on")
    assert group.member("Ana").compared == []


def test_true_answers_bring_ratings_closer_to_the_truth_and_each_holds_once_given():
    chance, closer = random.Random(3), 0

    def error(guess, truth):
        return sum(abs(guess[j] / sum(guess.values()) - truth[j] / sum(truth.values())) for j in truth)

    for _ in range(60):
        truth = {j: math.exp(chance.uniform(0, 3.6)) for j in range(9)}
        rough = {
            j: min([1, 3, 10, 30], key=lambda button: abs(math.log(button / v))) for j, v in truth.items()
        }
        state = Pass(dict(rough), dict.fromkeys(truth, ROUGH))
        while question := state.next_question():
            said = 1 if truth[question.one] > sum(truth[j] for j in question.others) else -1
            state.answer(question, said)
            assert (state.values[question.one] - sum(state.values[j] for j in question.others)) * said > 0
        closer += error(state.values, truth) < error(rough, truth)
    assert closer >= 50


@pytest.mark.parametrize(
    ("language", "typed", "value", "shown"),
    [
        ("en-GB,en", "1,200", "1200", "1200"),
        ("de-DE,de", "1.200", "1200", "1200"),
        ("fr", "1,255", "1.255", "1,255"),
        ("x*", "1.255", "1.255", "1.255"),
    ],
)
def test_a_number_is_read_and_shown_by_the_persons_locale(language, typed, value, shown):
    group = splits.make()
    field = f"v{group.items['Piano'].pk}"
    page(group, "Ana", "rate").press("Use exact numbers")
    form = page(group, "Ana", "rate")
    group.clients["Ana"].defaults["HTTP_ACCEPT_LANGUAGE"] = language
    form.press("Save", **{field: typed})
    assert values(group)["Piano"] == Decimal(value)
    assert page(group, "Ana", "rate").forms[-1].fields[field] == [shown]


def test_a_row_with_an_error_is_shown_whatever_the_filter():
    group = splits.make()
    page(group, "Ana", "rate").press("Use exact numbers")
    todo, piano = page(group, "Ana", "rate", show="todo"), group.items["Piano"].pk
    group.rate("Ana", [1], finish=False)
    again = Page(todo.press("Review and finish", **{f"v{piano}": "1,2,3"}))
    assert "“1,2,3” is not a number" in again.text
    assert again.forms[-1].fields[f"v{piano}"] == ["1,2,3"]


def house():
    things = [Item(name=f"Box {n}", location="Attic") for n in range(28)]
    return splits.make(
        things=[*things, Item(name="Öllampe", location="Attic"), Item(name="Étui", location="Hall")]
    )


def test_no_thanks_to_the_rest_of_a_search_leaves_the_rest_of_the_room():
    group = house()
    page(group, "Ana", "rate", room="Attic", q="lampe").press("No thanks to the rest of what I searched for")
    assert values(group) == {"Öllampe": 0}


@pytest.mark.parametrize(("typed", "found"), [("öl", "Öllampe"), ("étui", "Étui"), ("#30", "Étui")])
def test_a_search_knows_the_case_of_every_letter(typed, found):
    text = words(house().get("Ana", "rate", q=typed))
    assert (found in text, "Box" in text) == (True, False)
