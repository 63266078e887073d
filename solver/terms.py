"""The money in a goods problem: validated once, then held in exact fractions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import Any

from .errors import InputError
from .numbers import MOST_DIGITS, as_list, exact, json_number, shown

MONEY_KEYS = ("prices", "bids", "cash", "received", "most_to_pay")
COMMON_DIGITS = 1000  # a price for one copy is a lot's over its size, so denominators are many
SUM_DIGITS = 1200  # of a payment, which has that denominator times the shares'


@dataclass(frozen=True)
class Terms:
    """Each field is whole: a key that was left out stands for 0, or for no bid and no limit."""

    prices: list[Fraction]
    bids: dict[int, list[Fraction]]  # only the items that have bids
    cash: Fraction
    received: list[Fraction]
    most_to_pay: list[Fraction | None]

    def to_json(self) -> dict[str, Any]:
        """`prices` is always there, so that a problem whose amounts are all 0 still has money."""
        data: dict[str, Any] = {"prices": json_amounts(self.prices)}
        if self.bids:
            items = range(len(self.prices))
            data["bids"] = [json_amounts(self.bids[item]) if item in self.bids else None for item in items]
        if self.cash:
            data["cash"] = json_number(self.cash)
        if any(self.received):
            data["received"] = json_amounts(self.received)
        if any(most is not None for most in self.most_to_pay):
            data["most_to_pay"] = json_amounts(self.most_to_pay)
        return data


def read_terms(n: int, m: int, prices: Any, bids: Any, cash: Any, received: Any, most_to_pay: Any) -> Terms:
    zero = Fraction(0)
    terms = Terms(
        [zero] * m if prices is None else read_amounts(prices, "prices", m, "items"),
        {} if bids is None else _read_bids(bids, n, m),
        zero if cash is None else read_amount(cash, "cash", signed=True),
        [zero] * n if received is None else read_amounts(received, "received", n, "people", signed=True),
        [None] * n if most_to_pay is None else read_optional_amounts(most_to_pay, "most_to_pay", n, "people"),
    )
    offers = (bid for row in terms.bids.values() for bid in row)
    check_common_denominator([*terms.prices, *offers, *terms.received], "prices, bids and received")
    return terms


def _read_bids(bids: Any, n: int, m: int) -> dict[int, list[Fraction]]:
    return {
        item: read_amounts(row, f"bids, row {item + 1}", n, "people")
        for item, row in enumerate(as_list(bids, "bids", m, "items"))
        if row is not None
    }


def read_amount(given: Any, place: str, signed: bool = False, digits: int = MOST_DIGITS) -> Fraction:
    if type(given) is int and 0 <= given < 2**62:
        return Fraction(given)
    amount = exact(exact(given, place, digits), place, digits)  # twice, as "1e20/1e-20" has two small parts
    if amount < 0 and not signed:
        raise InputError(f"{place}: {shown(given)} is negative")
    return amount


def read_amounts(
    given: Any, key: str, length: int | None, of: str, signed: bool = False, digits: int = MOST_DIGITS
) -> list[Fraction]:
    entries = enumerate(as_list(given, key, length, of), 1)
    return [read_amount(entry, f"{key}, entry {position}", signed, digits) for position, entry in entries]


def read_optional_amounts(given: Any, key: str, length: int, of: str) -> list[Fraction | None]:
    return [
        None if entry is None else read_amount(entry, f"{key}, entry {position}")
        for position, entry in enumerate(as_list(given, key, length, of), 1)
    ]


def check_common_denominator(amounts: Iterable[Fraction], place: str) -> None:
    scale, most = 1, 10**COMMON_DIGITS
    for denominator in {amount.denominator for amount in amounts}:
        if (scale := lcm(scale, denominator)) > most:
            raise InputError(f"{place}: the common denominator has more than {COMMON_DIGITS:,} digits")


def json_amounts(amounts: Iterable[Fraction | None]) -> list[int | str | None]:
    return [None if amount is None else json_number(amount) for amount in amounts]
