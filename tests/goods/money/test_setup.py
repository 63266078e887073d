"""The question about money, the sums, and what a thing can carry."""

import re
from decimal import Decimal

import pytest

from splitter.models import Member, Split
from tests import splits
from tests.goods.houses import pdf_text
from tests.goods.money.purses import answer, bundles, make, page, payments, thing
from tests.splits import words
from tests.support.pages import Page, refusal

pytestmark = pytest.mark.django_db

FLAT = {"title": "Flat", "people": "Ana\nBen", "things": "Sofa\nLamp"}


def preparing(**fields):
    things = [thing("Piano", 30000), thing("Car", 6000), thing("Lamp", 40), thing("Rug", 90), thing("Cup", 5)]
    return make(things, **{"money": "", "state": "preparing", **fields})


@pytest.mark.parametrize("sent", [{}, {"money": "none"}])
def test_with_no_money_nobody_meets_any_of_it(client, sent):
    client.post("/new/", FLAT | sent)
    assert (Split.objects.get().money, Split.objects.get().state) == ("", "collecting")
    group = splits.make()
    texts = [words(group.get("Ana", route)) for route in ("member", "finish", "member-link")]
    for name, row in splits.VALUES.items():
        group.rate(name, row)
    texts += [words(group.solve().get("Ana", "member")), words(group.get(None, "organiser"))]
    assert not re.findall(r"\b(?:bids?|limit|price|pay|paid)\b", " ".join(texts))
    assert group.get("Ana", "bids").status_code == group.get(None, "money").status_code == 404


def test_shared_things_are_asked_for_a_currency_only_with_money(client):
    assert "which currency you count in" in words(client.post("/new/", FLAT | {"money": "big"}))
    for money in ("big", "even"):
        client.post("/new/", FLAT | {"money": money, "currency": "eur"})
    assert list(Split.objects.order_by("pk").values_list("money", "currency", "state")) == [
        ("big", "EUR", "collecting"),
        ("even", "EUR", "preparing"),  # its prices have still to be entered
    ]


def test_an_executor_is_asked_before_opening_and_appraisals_suggest_the_answer():
    group = preparing(ledger=True, silent_rule="appraisals")
    assert not page(group, None).offers("Open for rating")
    question = page(group, None, "money-question")
    assert question.forms[-1].fields["money"] == ["even"]
    assert "appraisals no longer stand in" in words(
        group.clients[None].get(question.press("Save my answer").url)
    )
    assert (group.fresh().money, group.split.ledger, group.split.silent_rule) == ("even", False, "leave_out")
    assert page(group, None).offers("Open for rating")


def test_a_program_from_before_the_question_still_gets_the_ledger():
    group = preparing()
    rules = {"title": "House", "time_zone": "UTC", "silent_rule": "wait", "currency": "GBP", "ledger": "on"}
    group.post(None, "rules", **rules)
    group.post(None, "open")
    assert (group.fresh().is_collecting, group.split.ledger, group.split.uses_money) == (True, True, False)
    assert "keeps the earlier cash ledger" in words(group.get("Ana", "member"))
    assert "rules are fixed" in words(group.post(None, "money-question", money="even", currency="GBP"))


def test_the_answer_is_fixed_by_the_first_rating():
    group = splits.make()
    group.post(None, "money-question", money="big", currency="GBP")
    assert "anything too big to share fairly goes by bids" in group.history()[-1]
    group.rate("Ana", [3], finish=False)
    assert "rules are fixed" in words(group.post(None, "money-question", money="even", currency="GBP"))
    assert group.fresh().money == "big"


def test_going_back_to_no_money_says_what_would_be_lost():
    group = preparing(money="even", sums=[("Savings", 9000)])
    page(group, None, "money").press("Take bids for Piano")
    warning = Page(page(group, None, "money-question").press("Save my answer", money="none"))
    assert "“Savings” and “Piano”" in warning.text
    assert group.fresh().uses_money
    warning.press("Save my answer")
    assert (group.fresh().money, group.split.sums.count(), group.split.items.rated().count()) == (
        "none",
        0,
        5,
    )


def test_only_what_stands_far_above_the_rest_is_suggested_and_copies_last():
    group = preparing(money="even")
    assert [label for label in page(group, None, "money").buttons() if "bids" in label] == [
        "Take bids for Piano",
        "Take bids for Car",
    ]
    chairs = [thing("Chair", 900, quantity=6), thing("Desk", 2000), *(thing(f"Box {n}", 9) for n in range(4))]
    assert page(make(chairs), None, "money").buttons()[:2] == ["Take bids for Desk", "Take bids for Chair"]
    assert not page(make([thing(name, 100) for name in "ABCD"]), None, "money").offers("Take bids")


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"amount": "-500"}, "without a minus sign"),
        ({"amount": "(500)"}, "without a minus sign"),
        ({"amount": "1.500"}, "could mean 1500 or 1.5"),
        ({"amount": "1" + "0" * 14}, "check the zeros"),
        ({"amount": "€20"}, "counts in GBP"),
        ({"amount": "lots"}, "is not a number"),
        ({"amount": "0"}, "changes nothing"),
        ({"kind": "advance"}, "choose the person"),
        ({"name": "savings"}, "entered already"),
    ],
)
def test_a_bad_sum_is_explained_and_what_was_typed_stays(typed, cause):
    group = preparing(money="even", sums=[("Savings", 1)])
    sent = {"name": "Card", "kind": "cash", "amount": "20"} | typed
    again = Page(page(group, None, "money").press("Add it", **sent))
    assert cause in again.text
    assert {name: again.forms[-1].fields[name][0] for name in sent} == sent
    assert group.split.sums.count() == 1


def test_a_couple_with_a_loan_and_a_card_debt_never_reads_of_heirs():
    things = [
        thing("Car", 12000),
        thing("Bed", 500),
        thing("Guitar", 700),
        thing("Dog", 300),
        thing("Fan", 9),
    ]
    group = make(things, ("Ana", "Ben"), preset="flat", state="preparing")
    ana, ben, items = group.members["Ana"].pk, group.members["Ben"].pk, group.items
    for name, change in {
        "Car": {"loan": "9,500"},
        "Dog": {"mark": "keepsake"},
        "Guitar": {"bequest_to": ben},
    }.items():
        assert not refusal(page(group, None, "edit-thing", items[name].pk).press("Save", **change))
    page(group, None, "money").press("Add it", name="Card", kind="taken_on", member=ana, amount="£2,000")
    seen = [page(group, None, route).text for route in ("organiser", "inventory", "people", "money", "rules")]
    seen += [page(group, None, "edit-thing", items["Guitar"].pk).text]
    seen += [words(group.post(None, "bulk", act=act, ids=items["Bed"].pk)) for act in ("bequeath", "divide")]
    page(group, None).press("Open for rating")
    page(group, None, "edit-thing", items["Guitar"].pk).press("Save", bequest_to=ana)
    page(group, None, "edit-thing", items["Guitar"].pk).press("Save", bequest_to=ben)
    seen += [page(group, "Ana", route).text for route in ("member", "catalogue", "member-link", "paper")]
    assert "Car at £2,500 and you take on its loan of £9,500" in seen[-4]
    answer(group, "Ana", [10, 0, 1, 0])
    answer(group, "Ben", [0, 3, 10, 0])
    group.solve()
    assert bundles(group) == {"Ana": ["Car"], "Ben": ["Bed", "Dog"]}
    assert payments(group) == {"Ana": 0, "Ben": 0}  # 2,500 less the card's 2,000, against 500
    seen += [page(group, "Ben", route).text for route in ("member", "member-history", "member-leftovers")]
    record = pdf_text(group.get("Ana", "member-record").getvalue())
    seen += [record, group.get("Ana", "member-result-file", "csv").text, page(group, None).text]
    assert "You also take on the loan of £9,500 on Car" in page(group, "Ana").text
    assert "This record is a proposal, and not legal advice." in record
    assert not re.findall(r"\bheirs?\b|beque|the will|inherit", " ".join(seen), re.IGNORECASE)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"loan": "7000"}, "enter the rest as a shared debt"),
        ({"loan": "-1"}, "cannot be negative"),
        ({"loan": "10", "mark": "keepsake"}, "cannot be a keepsake"),
        ({"left_to": "Aunt Ida", "for_sale": "on"}, "cannot be both"),
    ],
)
def test_what_a_thing_cannot_carry_is_refused_with_the_cause(change, cause):
    group = preparing(money="even")
    assert cause in refusal(page(group, None, "edit-thing", group.items["Car"].pk).press("Save", **change))
    assert group.split.items.rated().filter(loan=None, mark="").count() == 5


def test_bequests_and_advances_count_and_cash_is_used_first():
    people = [
        Member(name="Ana", share="1/2"),
        Member(name="Ben", share="1/4"),
        Member(name="Cho", share="1/4"),
    ]
    things = [thing("Clock", 1000), thing("Ring", 400, bequest_in_ledger=True)]
    group = make(things, people, sums=[("Bank", 5000), ("Funeral", -1000), ("Deposit", 2600, "Cho")])
    group.split.items.filter(name="Ring").update(bequest_to=group.members["Ben"])
    for name, value in {"Ana": 10, "Ben": 0, "Cho": 0}.items():
        answer(group, name, [value])
    assert payments(group.solve()) == {"Ana": -3000, "Ben": -1600, "Cho": Decimal(600)}
    text = page(group, "Ben").text
    assert "You receive Ring left to you in the will You are paid £1,600.00." in text
    assert "Ring, which counts towards your share £400.00 Less your share, 1/4 of £8,000.00 £2,000.00" in text
    assert "You get nothing that has a price" not in text


def test_someone_with_a_sum_cannot_be_removed_without_it():
    group = preparing(money="even", sums=[("Deposit", 100, "Cho")])
    assert "Deposit is entered for Cho" in page(group, None, "person", group.members["Cho"].pk).text
