"""No bill that anyone did not agree to: prices, bids on valuables, limits and silence."""

from decimal import Decimal

import pytest

from solver.receipt import verify_receipt
from splitter.core import items
from splitter.goods.money import setup
from splitter.models import Split
from splitter.models.money import Bid, Sum
from tests.goods.houses import pdf_text
from tests.goods.money.purses import answer, bundles, make, page, payments, thing
from tests.splits import words
from tests.support.pages import Page, refusal

pytestmark = pytest.mark.django_db

WHOLE = "nobody would rather have someone else’s things and payments, share for share."


def estate(**fields):
    things = [thing("Piano", 30000, mark="valuable"), thing("Car", 6000), thing("Clock", 900)]
    return make(things, **{"sums": [("Savings", 9000)], **fields})


def divided():
    group = estate()
    answer(group, "Ana", [0, 10], {"Piano": "36,000"})
    answer(group, "Ben", [10, 0], {"Piano": "33000"})
    answer(group, "Cho", [0, 0])
    return group.solve()


def test_the_highest_bidder_pays_the_next_bid_and_everyone_ends_with_their_share():
    group = divided()
    assert bundles(group) == {"Ana": ["Piano", "Clock"], "Ben": ["Car"], "Cho": []}
    assert payments(group) == {"Ana": 17600, "Ben": -10300, "Cho": -16300}
    ana, ben, cho = (page(group, name).text for name in group.members)
    assert "#1 Piano £33,000 #3 Clock £900 You pay £17,600.00." in ana
    assert "You bid £36,000. It is yours at £33,000, which was the next highest bid." in ana
    assert "At their prices, these come to £33,900." in ben
    assert "You bid £33,000. It went to Ana at £33,000" in ben
    assert "You receive your share in money You are paid £16,300.00." in cho
    assert all(WHOLE in text for text in (ana, ben, cho, page(group, None).text))
    assert "36,000" not in ben + cho + page(group, None).text


def test_the_record_the_sheet_and_the_receipt_carry_prices_and_payments():
    group = divided()
    record = pdf_text(group.get("Cho", "member-record").getvalue())
    for part in (
        "Piano (at £33,000.00)",
        "Ana £33,900.00 £16,300.00 pays £17,600.00",
        "“Savings”, £9,000.00",
        WHOLE,
    ):
        assert part in record
    assert "outside the fairness guarantee" not in record
    rows = group.get("Cho", "member-result-file", "csv").text.splitlines()
    assert {"Ana,1,Piano,1,,30000.00,By bids,33000.00,", "Ana,,,,,,Payment,,17600.00"} <= set(rows)
    assert "Ana pays Cho £16,300.00." in page(group, None).text
    verdict = verify_receipt(group.get("Ben", "receipt").content)
    assert (verdict.faults, verdict.receipt["payments"]) == ([], [17600, -10300, -16300])


def test_finishing_shows_the_worst_case_and_comes_after_the_bids():
    group = estate()
    assert "Car at £6,000" in page(group, "Ana").text
    assert "Would you like to bid?" in page(group, "Ana", "finish").text
    finish = answer(group, "Ana", [10, 0], {"Piano": "36000"})
    assert "You could be asked to pay £25,000 at most." in finish.text  # 42,000 less a third of 51,000
    assert "it will not ask you for more than £25,000." in page(group, "Ana").text
    assert "you pay nothing from your own pocket" in answer(group, "Ben", [0, 10]).text


def test_a_bid_that_its_makers_limit_rules_out_is_refused_and_so_cannot_push_up_the_price():
    group = estate()
    page(group, "Ana", "bids").press("Save and go on", **{f"b{group.items['Piano'].pk}": "36000"})
    group.rate("Ana", [0, 0], finish=False)
    why_not = refusal(page(group, "Ana", "finish").press("I have finished", limit="16000"))
    assert "With a limit of £16,000, you could not pay a bid above £31,950 for “Piano”." in why_not
    answer(group, "Ben", [0, 0], {"Piano": "40000"})
    answer(group, "Cho", [0, 0])
    Split.objects.update(preset="flat")  # whose organiser need not wait
    assert "Piano £30,000" in page(group.solve(without=["Ana"]), "Ben").text
    assert "Your bid of £36,000 did not count" in page(group, "Ana").text


def overreaching():
    """Ana could pay for the piano if the car were taken, but nobody wants that."""
    group = estate()
    answer(group, "Ana", [0, 10], {"Piano": "36,000"}, "18700")
    answer(group, "Ben", [0, 0], {"Piano": "35000"})
    answer(group, "Cho", [0, 0])
    return group.solve()


def test_a_bid_that_would_pass_its_makers_limit_falls_and_the_page_says_so():
    group = overreaching()
    assert bundles(group) == {"Ana": ["Clock"], "Ben": ["Piano"], "Cho": []}
    assert payments(group)["Ana"] < 0
    ana, cho = page(group, "Ana").text, page(group, "Cho").text
    assert "Your bid of £36,000 did not count" in ana
    assert "You had agreed to pay £18,700 at most" in ana
    assert "someone else’s things and payment? No." not in ana
    assert "except as follows. To keep someone within what they had agreed to pay" in cho
    assert "18,700" not in cho


def test_rounding_never_passes_a_limit():
    group = make([thing("Vase", "100.01")])
    answer(group, "Ana", [10], limit="66.68")
    answer(group, "Ben", [0])
    answer(group, "Cho", [0])
    paid = payments(group.solve())
    assert Decimal("66.67") <= paid["Ana"] <= Decimal("66.68")
    assert sum(paid.values()) == 0


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("-5", "cannot be negative"),
        ("31.000", "could mean 31000 or 31"),
        ("25000", "cannot go for less than £30,000"),
        ("3100000", "a very high bid"),
        ("4e4", "is not a number"),
        ("9" * 15, "check the zeros"),
    ],
)
def test_a_bad_bid_is_explained_beside_its_field_and_stays(typed, cause):
    group = estate()
    field = f"b{group.items['Piano'].pk}"
    again = Page(page(group, "Ana", "bids").press("Save and go on", **{field: typed}))
    assert cause in again.text
    assert (again.forms[-1].fields[field], Bid.objects.count()) == ([typed], 0)
    again.press("Save and go on")
    assert Bid.objects.count() == ("very high" in cause)


@pytest.mark.parametrize(("typed", "cause"), [("-1", "cannot be negative"), ("2.000", "could mean")])
def test_a_bad_limit_is_explained_and_nobody_has_finished(typed, cause):
    group = estate()
    page(group, "Ana", "bids").press("Save and go on")
    group.rate("Ana", [10], finish=False)
    again = Page(page(group, "Ana", "finish").press("I have finished", limit=typed))
    assert cause in again.text
    assert (again.forms[-1].fields["limit"], group.member("Ana").has_finished) == ([typed], False)


def test_a_figure_that_has_risen_since_the_page_was_drawn_is_shown_again():
    group = make([thing("Car", 6000), thing("Clock", 900)])
    group.rate("Ana", [0, 10], finish=False)
    old = page(group, "Ana", "finish")
    group.rate("Ana", [10, 10], finish=False)
    assert "has changed. Please look at it again" in refusal(old.press("I have finished"))
    assert not group.member("Ana").has_finished


def test_wanting_more_after_finishing_costs_no_more_until_it_is_confirmed():
    group = make([thing("Car", 6000), thing("Clock", 900)])
    for name in group.members:
        answer(group, name, [0, 10 * (name == "Ana")])
    group.rate("Ana", [30, 10], finish=False)
    assert "more than £600. Since you finished, you have come to want more" in page(group, "Ana").text
    assert (bundles(group.solve())["Ana"], payments(group)["Ana"]) == (["Clock"], 600)


@pytest.mark.parametrize("progress", ["nothing", "some", "all", "imported", "withdrew"])
def test_silence_never_makes_a_bill(progress):
    group = make([thing("Piano", 30000), thing("Lamp", 30)], preset="flat", sums=[("Savings", 300)])
    answer(group, "Ana", [0, 1])
    answer(group, "Ben", [0, 0])
    if progress == "imported":
        group.import_values("Cho", {"Piano": 1})
    elif progress == "withdrew":
        answer(group, "Cho", [1, 0])
        group.post("Cho", "withdraw", sure="on")
    else:
        group.rate("Cho", {"nothing": [], "some": [1], "all": [1, 0]}[progress], finish=False)
    group.solve(without=["Cho"])
    assert (bundles(group)["Cho"], payments(group)["Cho"]) == ([], -110)
    assert "except as follows" in page(group, "Ana").text
    assert "someone else’s things and payment? No." not in page(group, "Cho").text


def test_an_old_rating_is_no_consent_to_a_higher_price():
    group = make([thing("Vase", 10), thing("Car", 6000)], preset="flat")
    for name in group.members:
        answer(group, name, [10 * (name == "Ana"), 10 * (name == "Ana")])
    items.update_items(group.split, {group.items["Vase"].pk: {"appraisal": Decimal(900)}})
    assert group.split.members.unfinished().count() == 3
    assert "Changed since you rated Finishing confirms these ratings as they are. Vase at £900" in (
        page(group, "Ana", "finish").text
    )
    assert bundles(group.solve(without=group.members))["Ana"] == ["Car"]


def test_a_changed_valuable_is_bid_for_again_and_a_late_debt_asks_everyone():
    group = estate()
    old = page(group, "Ana", "bids")
    answer(group, "Ben", [0, 0], {"Piano": "31000"})
    items.update_items(group.split, {group.items["Piano"].pk: {"quantity": 2}})
    assert "has changed since the page was opened" in refusal(old.press("Save and go on"))
    assert "Your bid for all 2" in page(group, "Ben", "finish").text
    answer(group, "Ben", [0, 0], {"Piano": ""})
    setup.add_sum(group.split, Sum(name="Tax", amount=-12000))
    assert not group.member("Ben").has_finished
    assert "Up to £1,000 of that comes from shared debts" in page(group, "Ben", "finish").text


def test_appraisals_neither_seed_ratings_nor_fill_the_rest():
    group = make([thing("Car", 6000)])
    assert not page(group, "Ana").offers("Start from the appraisals")
    group.post("Ana", "from-appraisals", version=group.fresh().version)
    assert not group.member("Ana").ratings.exists()
    assert "Nice to have" not in page(group, "Ana", "finish").text


def test_withdrawing_or_a_new_invitation_erases_bids_and_the_limit():
    group = estate()
    for name in ("Ana", "Ben"):
        answer(group, name, [1, 1], {"Piano": "31000"}, limit="20000")
    group.post("Ana", "withdraw", sure="on")
    group.post(None, "reinvite", group.members["Ben"].pk, invitation=group.members["Ben"].invitation)
    assert not Bid.objects.exists()
    assert set(group.split.members.values_list("pay_limit", "agreed_to_pay")) == {(None, "0")}


def test_a_result_keeps_its_payments_when_a_bidder_erases_their_values():
    group = overreaching()
    before = payments(group)
    group.post("Ana", "withdraw", sure="on")
    assert payments(group) == before
    assert "Your bid" not in page(group, "Ana").text
    assert "To keep someone within" in words(group.get("Ben", "member"))


@pytest.mark.parametrize("has_finished", [True, False])
def test_a_result_waits_for_whoever_it_would_bill_for_a_debt_that_they_never_saw(has_finished):
    group = make([thing("Bed", 300)], preset="flat", sums=[("Account", 900)])
    for name in ("Ana", "Ben", "Cho")[: 2 + has_finished]:
        answer(group, name, [0])
    setup.add_sum(group.split, Sum(name="Loan", amount=-9000, member=group.members["Ana"]))
    for name in ("Ana", "Ben"):
        answer(group, name, [0])
    group.solve(without=["Cho"])
    assert (group.split.published, group.split.is_collecting) == (None, True)
    assert "it would have asked Cho to pay for debts" in page(group, None).text
    assert group.get(None, "organiser-earlier-run", 1).status_code == 404
    assert "Up to £2,700 of that comes from shared debts" in answer(group, "Cho", [0]).text
    assert payments(group.solve())["Cho"] == 2700
    assert "Plus your share of the debt that is left, 1/3 of £8,100.00 £2,700.00" in page(group, "Cho").text


def test_a_debt_that_the_things_cover_holds_up_nobody():
    group = make([thing("Car", 6000)], preset="flat", sums=[("Funeral", -3000)])
    answer(group, "Ana", [10])
    answer(group, "Ben", [0])
    assert payments(group.solve(without=["Cho"])) == {"Ana": 5000, "Ben": -1000, "Cho": -1000}


def test_the_most_to_pay_names_a_loan_that_comes_with_a_thing():
    group = make([thing("Car", 9000, loan=9000)])
    assert "apart from the loan that you would take on with Car" in answer(group, "Ana", [10]).text
