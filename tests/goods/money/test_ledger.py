import random
from decimal import Decimal
from fractions import Fraction

import pytest

from splitter.goods.money.ledger import Holding, Payment, draw_up, settle
from splitter.text.money import format_money

NAMES = ["Ana", "Ben", "Cy"]
WILL = [Fraction(1, 2), Fraction(1, 4), Fraction(1, 4)]


def test_whoever_received_more_than_their_share_pays():
    holdings = [Holding(0, "Clock", Decimal(300)), Holding(1, "Piano", Decimal(700))]
    ledger = draw_up(NAMES, WILL, holdings, "GBP")
    assert [account.due for account in ledger.accounts] == [500, 250, 250]
    assert ledger.payments == (Payment("Ben", "Ana", Decimal(200)), Payment("Ben", "Cy", Decimal(250)))


@pytest.mark.parametrize(
    ("currency", "dues"),
    [
        ("GBP", ["33.34", "33.33", "33.33"]),
        ("JPY", ["34", "33", "33"]),
        ("KWD", ["33.334", "33.333", "33.333"]),
    ],
)
def test_thirds_are_exact_to_the_smallest_unit(currency, dues):
    ledger = draw_up(NAMES, [Fraction(1)] * 3, [Holding(0, "Rug", Decimal(100))], currency)
    assert [str(account.due) for account in ledger.accounts] == dues


def test_a_missing_appraisal_is_flagged_and_no_payment_pretends_it_is_nothing():
    ledger = draw_up(NAMES, WILL, [Holding(0, "Clock", Decimal(300)), Holding(1, "Piano", None)], "GBP")
    assert ledger.missing == ("Piano",)
    assert [account.unappraised for account in ledger.accounts] == [0, 1, 0]
    assert ledger.payments == ()


def test_an_appraisal_of_nothing_is_not_missing():
    ledger = draw_up(NAMES, WILL, [Holding(0, "Clock", Decimal(4)), Holding(1, "Letters", Decimal(0))], "GBP")
    assert ledger.missing == ()
    assert len(ledger.payments) == 2


def test_a_bequest_on_top_costs_its_heir_nothing_and_needs_no_appraisal():
    holdings = [Holding(1, "Ring", Decimal(900), on_top=True), Holding(2, "Watch", None, on_top=True)]
    ledger = draw_up(NAMES, WILL, holdings, "GBP")
    assert (ledger.total, ledger.payments, ledger.missing) == (0, (), ())
    assert ledger.accounts[1].on_top == 900


def test_people_who_can_settle_among_themselves_do():
    # Largest debt against largest credit would take four payments.
    assert settle([5, 4, 3, -7, -5]) == [(0, 4, 5), (1, 3, 4), (2, 3, 3)]


def test_payments_even_any_ledger_exactly():
    rng = random.Random(5)
    for _ in range(300):
        names = [str(i) for i in range(rng.randint(2, 15))]
        shares = [Fraction(rng.randint(1, 9), rng.randint(1, 9)) for _ in names]
        worths = [
            Fraction(rng.randrange(10 ** rng.randint(1, 14)), 10_000) for _ in range(rng.randint(0, 20))
        ]
        ledger = draw_up(names, shares, [Holding(rng.randrange(len(names)), "x", w) for w in worths], "EUR")
        assert sum(account.balance for account in ledger.accounts) == 0
        assert abs(Fraction(ledger.total) - sum(worths)) <= Fraction(1, 200)
        assert len(ledger.payments) < len(names)
        for account, share in zip(ledger.accounts, shares, strict=True):
            paid = sum(p.amount for p in ledger.payments if p.payer == account.name)
            got = sum(p.amount for p in ledger.payments if p.payee == account.name)
            assert account.received - paid + got == account.due
            assert not (paid and got)
            assert abs(Fraction(account.due) - Fraction(ledger.total) * share / sum(shares)) < Fraction(
                1, 100
            )


@pytest.mark.parametrize(
    ("amount", "currency", "brief", "written"),
    [
        (Decimal("1250"), "GBP", False, "£1,250.00"),
        (Decimal("1250.00"), "USD", True, "$1,250"),
        (Decimal("12.5"), "EUR", True, "€12.50"),
        (Decimal("-3"), "JPY", False, "−¥3"),
        (Fraction(1, 3), "KWD", False, "KWD\xa00.333"),
        (0, "CHF", False, "CHF\xa00.00"),
    ],
)
def test_money_is_written_in_its_currency(amount, currency, brief, written):
    assert format_money(amount, currency, brief=brief) == written
