"""The round of sealed bids, which comes before any bundle is shown."""

import pytest

from splitter.models import Letter, Member
from tests.goods.money.purses import (
    FLAT,
    answer,
    bid,
    bundles,
    days_later,
    in_a_round,
    make,
    page,
    payments,
    thing,
    work,
)
from tests.splits import words
from tests.support.pages import Page, refusal

pytestmark = pytest.mark.django_db


def test_only_what_is_in_the_way_is_bid_for_and_nobody_sees_a_bundle_first():
    group = in_a_round()
    assert "What stands in the way is Sofa," in page(group, "Ana").text
    for who, route, *args in [
        (None, "organiser"),
        ("Ana", "member"),
        (None, "organiser-history"),
        (None, "organiser-earlier-run", 1),
        (None, "organiser-result-file", "csv"),
        ("Ana", "receipt"),
    ]:
        assert "Lamp" not in words(group.get(who, route, *args)), route
    assert "You could be asked to pay £600 at most." in bid(group, "Ana", "900").text
    bid(group, "Ben", "750")
    assert "Still to answer: Cho." in page(group, "Ana").text
    bid(group, "Cho")
    assert bundles(work(group)) == {"Ana": ["Sofa", "Lamp"], "Ben": ["Rug"], "Cho": ["Fan"]}
    assert payments(group) == {"Ana": 500, "Ben": -250, "Cho": -250}
    assert "Would you rather have someone else’s things and payment? No." in page(group, "Ben").text


def test_there_is_no_round_where_ratings_leave_no_envy():
    group = in_a_round({name: [1, *row[1:]] for name, row in FLAT.items()} | {"Ana": [9, 3, 1, 1]})
    assert set(payments(group).values()) == {0}


def test_if_nobody_bids_the_ratings_decide_and_the_page_says_why_there_is_envy():
    group = in_a_round()
    for name in FLAT:
        bid(group, name)
    assert sum("Sofa" in things for things in bundles(work(group)).values()) == 1
    assert "Nobody bid for “Sofa”, so the ratings decided after all." in page(group, "Ana").text


def test_silence_ends_at_the_deadline_after_a_reminder_and_is_named(settings):
    settings.MAIL_ENABLED = True
    group = in_a_round(people=[Member(name=name, email=f"{name}@example.org") for name in FLAT])
    assert Letter.objects.filter(body__contains="we need your sealed bid").count() == 3
    bid(group, "Ana", "900")
    bid(group, "Ben", "600")
    days_later(2.5)
    assert [
        letter.member.name for letter in Letter.objects.filter(body__contains="waiting for your sealed")
    ] == ["Cho"]
    assert group.fresh().is_bidding
    days_later(3.1)
    assert payments(work(group)) == {"Ana": 400, "Ben": -200, "Cho": -200}
    assert "We did not hear from Cho about everything." in page(group, "Ana").text


def test_one_who_never_rated_is_not_waited_for_again():
    group = in_a_round({name: FLAT[name] for name in ("Ana", "Ben")})
    bid(group, "Ana", "900")
    bid(group, "Ben", "300")
    assert payments(work(group)) == {"Ana": 200, "Ben": -100, "Cho": -100}


def test_the_organiser_can_give_more_time_but_never_less():
    group = in_a_round()
    for _ in range(2):
        page(group, None).press("Give them a week")
    assert sum("gave everyone until" in line for line in group.history()) == 1
    days_later(6)
    assert group.fresh().is_bidding


def test_the_organiser_cannot_use_the_round_for_a_second_draw():
    group = in_a_round()
    page(group, None).press("Ask everyone to reopen")
    assert group.fresh().is_bidding
    page(group, "Ana").press("Go on as we are")
    group.post("Ben", "withdraw", sure="on")
    assert group.fresh().is_bidding
    bid(group, "Ana", "900")
    bid(group, "Cho", "300")
    group.post("Cho", "withdraw", sure="on")  # between the last bid and the result
    assert (bundles(work(group))["Ana"][0], set(payments(group).values())) == ("Sofa", {0})
    assert {run.seed for run in group.split.runs.all()} == {group.split.seed}


def test_everyone_together_can_reopen_and_the_round_is_forgotten():
    group = in_a_round()
    bid(group, "Ana", "900")
    page(group, None).press("Ask everyone to reopen")
    for name in FLAT:
        page(group, name).press("I agree to reopen")
    assert (group.fresh().is_collecting, group.split.is_bidding) == (True, False)
    for name, row in FLAT.items():
        answer(group, name, row)
    assert "900" not in page(group.solve(), "Ana").response.text.split("<main")[1]


def test_an_answer_can_be_changed_and_a_changed_bid_is_shown_before_it_is_sealed():
    group = in_a_round()
    review = bid(group, "Ana", "900", limit="700")
    (field,) = (name for name in review.forms[-1].fields if name[0] == "b")
    again = Page(review.press("Seal my answer", **{field: "1200"}, limit="700"))
    assert "You could be asked to pay £800 at most." in again.text
    assert "Sofa £900 Your limit is £700." in page(group, "Ana").text
    assert "cannot be negative" in refusal(again.press("Seal my answer", limit="-3"))
    assert "could not pay a bid above £1,050" in refusal(again.press("Seal my answer"))
    again.press("Seal my answer", limit="")
    bid(group, "Ben", "1050")
    bid(group, "Cho", "450")
    assert payments(work(group)) == {"Ana": 700, "Ben": -350, "Cho": -350}
    assert "There is no round of bids just now" in refusal(again.press("Seal my answer"))


def test_a_new_invitation_can_neither_see_nor_change_a_sealed_bid():
    group = in_a_round()
    review = bid(group, "Ana", "987")
    group.post(None, "reinvite", group.members["Ana"].pk, invitation=group.members["Ana"].invitation)
    group.join("Ana")
    assert "987" not in page(group, "Ana", "round", change="").text
    assert "neither show it nor change it" in words(group.post("Ana", "round", **review.forms[-1].fields))


def test_a_keepsake_is_never_bid_for_and_is_named_as_the_cause_of_envy():
    group = make([thing("Dog", mark="keepsake"), thing("Lamp")], ("Ana", "Ben"), "big")
    for name in group.members:
        answer(group, name, [30, 1])
    text = page(group.solve(), "Ana").text
    assert "A keepsake is never bid for, so money cannot make up for it: “Dog”." in text
    assert "nobody would rather" not in text


def test_a_keepsake_that_both_want_does_not_keep_the_car_from_being_bid_for():
    group = make([thing("Dog", mark="keepsake"), thing("Car")], ("Ana", "Ben"), "big")
    for name in group.members:
        answer(group, name, [10, 30])
    assert "What stands in the way is Car," in page(group.solve(), "Ana").text
