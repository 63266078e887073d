"""What each person receives against their share, and the payments that even it.

Everything is counted in the currency's smallest unit, so the balances add up exactly.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from math import floor

from django.utils.translation import gettext as _

from splitter.text.money import format_money, from_units, to_units

# Up to this many people who owe or are owed, the list of payments is the shortest possible.
SEARCHED_PEOPLE = 12


@dataclass(frozen=True)
class Holding:
    """Something that one person receives. `worth` covers all their copies, and is None if not appraised."""

    person: int
    name: str
    worth: Decimal | Fraction | None
    on_top: bool = False  # a bequest that the will gives on top of the heir's share


@dataclass(frozen=True)
class Account:
    name: str
    share: Fraction
    received: Decimal
    due: Decimal
    on_top: Decimal
    unappraised: int

    @property
    def balance(self) -> Decimal:
        """Positive for someone who received more than their share, and so pays."""
        return self.received - self.due


@dataclass(frozen=True)
class Payment:
    """The common money has no name."""

    payer: str
    payee: str
    amount: Decimal

    def in_words(self, currency: str, named: Callable[[str], str] = str) -> str:
        if not self.payer:
            text = _("%(payee)s is paid %(amount)s from the shared money.")
        elif not self.payee:
            text = _("%(payer)s pays %(amount)s towards the shared debts.")
        else:
            text = _("%(payer)s pays %(payee)s %(amount)s.")
        return text % {
            "payer": named(self.payer),
            "payee": named(self.payee),
            "amount": format_money(self.amount, currency),
        }


@dataclass(frozen=True)
class Ledger:
    """While `missing` names anything, the accounts are partial and there are no payments."""

    currency: str
    total: Decimal
    accounts: tuple[Account, ...]
    payments: tuple[Payment, ...]
    missing: tuple[str, ...]
    cash: Decimal = Decimal(0)  # the common money, which the total includes


def draw_up(
    names: Sequence[str], shares: Sequence[Fraction], holdings: Iterable[Holding], currency: str
) -> Ledger:
    """Release 1.0.0's ledger: arithmetic on appraisals, and no part of any claim about envy."""
    counted = [Fraction(0)] * len(names)
    on_top = [Fraction(0)] * len(names)
    unappraised = [0] * len(names)
    missing: dict[str, None] = {}
    for holding in holdings:
        if holding.worth is not None:
            (on_top if holding.on_top else counted)[holding.person] += to_units(holding.worth, currency)
        elif not holding.on_top:
            unappraised[holding.person] += 1
            missing[holding.name] = None

    total = round(sum(counted))
    parts = [share / sum(shares) for share in shares]
    received = round_to_total(counted, total)
    due = round_to_total([total * part for part in parts], total)
    # Payments worked out without a thing would price it at nothing, so none are offered.
    transfers = [] if missing else settle([got - owed for got, owed in zip(received, due, strict=True)])

    def money(units: int) -> Decimal:
        return from_units(units, currency)

    return Ledger(
        currency=currency,
        total=money(total),
        accounts=tuple(
            Account(
                name, parts[i], money(received[i]), money(due[i]), money(round(on_top[i])), unappraised[i]
            )
            for i, name in enumerate(names)
        ),
        payments=tuple(Payment(names[i], names[k], money(units)) for i, k, units in transfers),
        missing=tuple(missing),
    )


def from_payments(
    names: Sequence[str],
    shares: Sequence[Fraction],
    counted: Sequence[Fraction],
    payments: Sequence[Fraction],
    currency: str,
) -> Ledger:
    """Each payment is rounded to a unit next to it, so none passes a limit, which is in whole units."""
    exact = [to_units(payment, currency) for payment in payments]
    cash = -round(sum(exact))
    balances = round_to_total(exact, -cash)
    received = [round(to_units(amount, currency)) for amount in counted]
    parties = [*names, ""]

    def money(units: int) -> Decimal:
        return from_units(units, currency)

    return Ledger(
        currency=currency,
        total=money(sum(received) + cash),
        accounts=tuple(
            Account(name, share, money(got), money(got - balance), money(0), 0)
            for name, share, got, balance in zip(names, shares, received, balances, strict=True)
        ),
        payments=tuple(
            Payment(parties[i], parties[k], money(units)) for i, k, units in settle([*balances, cash])
        ),
        missing=(),
        cash=money(cash),
    )


def round_to_total(amounts: Sequence[Fraction], total: int) -> list[int]:
    """Round each amount up or down so that they sum to `total`: the largest remainders go up."""
    whole = [floor(amount) for amount in amounts]
    by_remainder = sorted(range(len(amounts)), key=lambda i: whole[i] - amounts[i])
    for i in by_remainder[: total - sum(whole)]:
        whole[i] += 1
    return whole


def settle(balances: Sequence[int]) -> list[tuple[int, int, int]]:
    """(payer, payee, amount) that bring balances summing to zero to nothing. Nobody both pays and is paid."""
    left = list(balances)
    transfers = []
    for circle in _circles(balances):
        while left[payer := max(circle, key=left.__getitem__)]:
            payee = min(circle, key=left.__getitem__)
            amount = min(left[payer], -left[payee])
            left[payer] -= amount
            left[payee] += amount
            transfers.append((payer, payee, amount))
    return sorted(transfers)


def _circles(balances: Sequence[int]) -> list[tuple[int, ...]]:
    """As many groups as possible that can settle among themselves: each saves one payment."""
    people = tuple(i for i, balance in enumerate(balances) if balance)
    if len(people) > SEARCHED_PEOPLE:
        return [people]
    best: dict[tuple[int, ...], list[tuple[int, ...]]] = {(): []}

    def divide(group: tuple[int, ...]) -> list[tuple[int, ...]]:
        if group not in best:
            first, rest = group[0], group[1:]
            options = (
                [(first, *others), *divide(tuple(i for i in rest if i not in others))]
                for size in range(1, len(group))
                for others in combinations(rest, size)
                if balances[first] + sum(balances[i] for i in others) == 0
            )
            best[group] = max(options, key=len)
        return best[group]

    return divide(people)
