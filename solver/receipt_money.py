"""The money on a receipt: what everyone may know, and the reader's own bids and limit."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .errors import InputError
from .money import payments
from .numbers import as_list, json_number, number_text, shown, whole_number
from .result import Bundles
from .terms import check_common_denominator, json_amounts, read_amount, read_amounts, read_optional_amounts

KEYS = ("prices", "cash", "received", "bids", "most_to_pay", "withheld")


@dataclass(frozen=True)
class OwnMoney:
    prices: list[Fraction]
    cash: Fraction
    received: list[Fraction]
    bids: list[Fraction | None]
    most_to_pay: Fraction | None
    withheld: list[int]

    def rated(self, values: list[Fraction | int]) -> list[Fraction | int]:
        withheld = set(self.withheld)
        return [value if self.bids[j] is None and j not in withheld else 0 for j, value in enumerate(values)]

    def payments(self, bundles: Bundles, shares: list[Fraction]) -> list[Fraction]:
        return payments(bundles, self.prices, shares, self.cash, self.received)

    def to_json(self) -> dict[str, Any]:
        return {
            "prices": json_amounts(self.prices),
            "cash": json_number(self.cash),
            "received": json_amounts(self.received),
            "bids": json_amounts(self.bids),
            "most_to_pay": None if self.most_to_pay is None else json_number(self.most_to_pay),
            "withheld": self.withheld,
        }


def read_own_money(money: object, n: int, m: int) -> OwnMoney:
    """A key that is left out stands for 0, or for none."""
    if not isinstance(money, Mapping):
        raise InputError(f"money: expected an object, found {shown(money)}")
    for key in money:
        if key not in KEYS:
            raise InputError(f"money: unknown key {shown(key)}; it has {', '.join(KEYS)}")
    given = {key: value for key, value in money.items() if value is not None}
    withheld = as_list(given.get("withheld", []), "money, withheld")
    own = OwnMoney(
        read_amounts(given.get("prices", [0] * m), "money, prices", m, "items"),
        read_amount(given.get("cash", 0), "money, cash", signed=True),
        read_amounts(given.get("received", [0] * n), "money, received", n, "people", signed=True),
        read_optional_amounts(given.get("bids", [None] * m), "money, bids", m, "items"),
        read_amount(given["most_to_pay"], "money, most_to_pay") if "most_to_pay" in given else None,
        sorted({whole_number(item, "money, withheld", 0, m - 1) for item in withheld}),
    )
    check_common_denominator([*own.prices, *own.received], "money")
    return own


def bid_faults(receipt: dict[str, Any]) -> Iterator[str]:
    """Where a rebuilt receipt shows that the reader's bids were not honoured."""
    person, bundles, items = receipt["person"], receipt["bundles"], receipt["items"]
    money = read_own_money(receipt["money"], len(bundles), len(items))
    for holder, bundle in enumerate(bundles):
        for item in sorted(set(bundle)):
            if (bid := money.bids[item]) is None:
                continue
            price = money.prices[item]
            at, offer = f"{items[item]} at {number_text(price)}", f"your bid of {number_text(bid)}"
            if holder == person and price > bid:
                yield f"you hold {at}, which is more than {offer}"
            elif holder != person and price < bid and item not in money.withheld:
                yield f"{receipt['people'][holder]} holds {at}, which is less than {offer}"
    handed_out = set().union(*bundles)
    for item, bid in enumerate(money.bids):
        if bid and bid >= money.prices[item] and item not in handed_out and item not in money.withheld:
            yield f"{items[item]} went to nobody, although your bid of {number_text(bid)} reaches its price"


def limit_faults(receipt: dict[str, Any]) -> Iterator[str]:
    """Where it shows that the most they would pay was not."""
    person, bundles = receipt["person"], receipt["bundles"]
    money = read_own_money(receipt["money"], len(bundles), len(receipt["items"]))
    payment, most = Fraction(receipt["payments"][person]), money.most_to_pay
    if most is None and money.withheld:
        yield "something was withheld from you, although you set no limit"
    if most is not None and payment > most and any(money.prices[item] for item in bundles[person]):
        yield f"you pay {number_text(payment)}, which is more than your limit of {number_text(most)}"
