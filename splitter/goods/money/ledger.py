"""The cash ledger: appraised value received against each share, and the payments that even it.

Everything is counted in the currency's smallest unit, so the balances sum to exactly zero.
The ledger is arithmetic on appraisals. It is no part of the EF1 claim, which is about people's own values.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from math import floor

from splitter.text.money import from_units, to_units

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
    payer: str
    payee: str
    amount: Decimal


@dataclass(frozen=True)
class Ledger:
    """While `missing` names anything, the accounts are partial and there are no payments."""

    currency: str
    total: Decimal
    accounts: tuple[Account, ...]
    payments: tuple[Payment, ...]
    missing: tuple[str, ...]


def draw_up(
    names: Sequence[str], shares: Sequence[Fraction], holdings: Iterable[Holding], currency: str
) -> Ledger:
    """Set what each person received against their share of all that was received."""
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
