"""After a result with money: swaps, sales and second rounds."""

from decimal import Decimal

import pytest

from solver.receipt import verify_receipt
from splitter.core import deleting, keys, lifecycle
from splitter.goods.inventory import actions as inventory
from splitter.goods.record import actions as records
from splitter.models.goods import Record, SecondRound
from tests import splits as made
from tests.goods.houses import house, pdf_text, rated
from tests.goods.money.purses import answer, bundles, make, page, payments, thing, work
from tests.support.pages import Page, refusal

pytestmark = pytest.mark.django_db


def divided(limit=""):
    things = [thing("Car", 900), thing("Desk", 300), thing("Rug", 300), thing("Boat", 600, loan=200)]
    group = make(things)
    answer(group, "Ana", [0, 10, 0, 0], limit=limit)
    answer(group, "Ben", [10, 0, 0, 0])
    answer(group, "Cho", [0, 0, 10, 0])
    assert payments(group.solve()) == {"Ana": -200, "Ben": 400, "Cho": -200}
    return group


def preview(group, name, partner, **chosen):
    return Page(group.post(name, "propose", partner, **chosen))


def test_a_swap_moves_the_payments_and_weakens_the_promise_in_words():
    group = divided()
    offer = preview(group, "Ana", 1, take0=1)
    assert "this costs you £900.00" in offer.text
    offer.press("Send the offer")
    page(group, "Ben", "swaps").press("Agree")
    assert payments(group) == {"Ana": 700, "Ben": -500, "Cho": -200}
    assert "we no longer promise that nobody envies" in page(group, "Cho").text
    assert "As first worked out: By their own ratings" in pdf_text(
        group.get("Ana", "member-record").getvalue()
    )


@pytest.mark.parametrize("proposer", ["Ana", "Ben"])
def test_a_swap_passes_a_limit_only_with_its_owners_tick(proposer):
    group = divided(limit="100")
    if proposer == "Ana":
        asked, button = preview(group, "Ana", 1, take0=1), "Send the offer"
    else:
        offer = preview(group, "Ben", 0, give0=1)
        assert "limit of" not in offer.text
        offer.press("Send the offer")
        asked, button = page(group, "Ana", "swaps"), "Agree"
    assert "I agree to pay up to £700 in all, which is above my limit of £100." in asked.text
    for ticked in ([], "699.99", "NaN"):
        assert "would pass your limit" in refusal(asked.press(button, consented=ticked))
    asked.press(button)
    if proposer == "Ana":
        page(group, "Ben", "swaps").press("Agree")
    assert payments(group)["Ana"] == 700
    assert not [
        fault for fault in verify_receipt(group.get("Ana", "receipt").content).faults if "limit" in fault
    ]


def test_two_offers_that_each_fit_a_limit_cannot_pass_it_together():
    group = divided(limit="700")
    preview(group, "Ana", 1, take0=1).press("Send the offer")
    preview(group, "Ana", 2, take2=1).press("Send the offer")
    page(group, "Ben", "swaps").press("Agree")
    assert "must be made again" in refusal(page(group, "Cho", "swaps").press("Agree"))
    assert payments(group)["Ana"] == 700


def test_proceeds_are_shared_after_the_loan_and_never_raise_a_payment():
    group = divided()
    page(group, "Ana").press("I accept")
    field = f"f{group.items['Boat'].pk}"
    assert "for “Boat” there would be less to share" in refusal(
        page(group, None, "proceeds").press("Save", **{field: "150"})
    )
    assert payments(group)["Ben"] == 400
    page(group, None, "proceeds").press("Save", **{field: "5000"})
    page(group, None, "proceeds").press("Save", **{field: "500"})
    assert payments(group) == {"Ana": -300, "Ben": 300, "Cho": -300}
    assert "Nobody has accepted yet" in page(group, "Ana").text
    assert "Boat Sold for £500.00" in pdf_text(group.get("Ana", "member-record").getvalue())
    assert not page(group, None, "organiser-leftovers").offers("second round")


def second_of(group):
    split = SecondRound.objects.get().split
    lifecycle.open_split(split)
    members = {member.name: member for member in split.members.all()}
    items = {item.name: item for item in split.items.all()}
    second = made.Group(split, keys.issue(split), members, items, {}, {None: group.clients[None]})
    for name in members:
        second.join(name)
    return second


def test_what_nobody_wanted_at_its_price_is_offered_at_a_lower_one():
    group = divided()
    assert "less than or equal to 100" in refusal(
        page(group, None, "organiser-leftovers").press("Start a", percent=150)
    )
    page(group, None, "organiser-leftovers").press("Start a second round", percent=75)
    second = second_of(group)
    assert "Boat at £300 and you take on its loan of £200 No. 4" in page(second, "Cho").text
    for name in second.members:
        answer(second, name, [10 * (name == "Cho")])
    assert payments(work(second.solve())) == {"Ana": -100, "Ben": -100, "Cho": 200}
    assert bundles(group)["Cho"] == ["Rug"]


def test_a_second_round_keeps_numbers_sets_and_every_share_and_each_result_leads_to_it():
    group = house(extra=[thing("Cup", 5, quantity=6), thing("Pot", 30)], silent_rule="leave_out")
    service = inventory.join(group.split, [group.items["Cup"].pk, group.items["Pot"].pk], "Service")
    inventory.change(group.split, {service.pk: {"description": "Gilt", "appraisal": Decimal(90)}})
    rated(group, {"Ana": [9, 0, 0, 0, 0], "Ben": [0, 9, 0, 0, 0], "Cho": [0, 0, 9, 0, 0]}).solve()
    group.post("Cho", "withdraw", sure="on")
    group.post(None, "second-round")
    second = SecondRound.objects.get().split
    assert list(second.items.values_list("number", "name", "description", "appraisal", "part_of__name")) == [
        (4, "Broom", "", 1, None),
        (5, "Cup", "", 5, "Service"),
        (6, "Pot", "", 30, "Service"),
        (7, "Service", "Gilt", 90, None),
    ]
    assert [member.share for member in second.members.all()] == ["1/2", "1/4", "1/4"]
    assert second.silent_rule == "leave_out"
    assert second.members.get(name="Ben").invitation in group.get("Ben", "member").text


def test_the_first_list_and_record_follow_a_second_round_to_its_end_and_its_deletion(monkeypatch):
    monkeypatch.setattr(records, "AT_ONCE", 0)
    group = rated(house()).solve()

    def record():
        group.get("Ana", "member-record")
        records.build(Record.objects.get(split=group.split).pk)
        return pdf_text(group.get("Ana", "member-record").getvalue())

    group.post(None, "second-round")
    second = second_of(group)
    assert "Broom In the second round" in record()
    rated(second, {"Ana": [0], "Ben": [3], "Cho": [0]}).solve()
    assert "Broom To Ben in the second round" in record()
    assert (
        "Nothing is left over. Taken in the second round 4. Broom Ben"
        in page(group, "Cho", "member-leftovers").text
    )
    page(group, "Ana").press("I accept")
    record()
    deleting.delete_split(second.split)
    assert "Broom Sell or donate" in record()
    assert "Taken in the second round" not in page(group, "Cho", "member-leftovers").text
