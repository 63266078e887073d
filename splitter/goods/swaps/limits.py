"""A swap moves things at their prices, so it moves two payments. It passes no limit without consent."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from math import ceil

from splitter.core.outcome import Outcome
from splitter.goods.money.reckoning import Reckoning
from splitter.models import Entry
from splitter.text.money import from_units, to_units


@dataclass(frozen=True)
class Excess:
    payment: Decimal  # the most that they would pay afterwards
    limit: Decimal | None  # None if it may not be shown

    def is_agreed(self, consented: str) -> bool:
        try:
            return Decimal(consented) >= self.payment
        except ArithmeticError:
            return False


def excess(outcome: Outcome, entry: Entry, after: list[list[int]]) -> Excess | None:
    """Where the limit was erased, or is another link's secret, any higher payment needs consent."""
    if not outcome.run.money:
        return None
    limit = None
    if entry.is_readable and entry.offers:
        if entry.offers["limit"] is None:
            return None
        limit = Decimal(entry.offers["limit"])
    reckoning, currency = Reckoning(outcome), outcome.run.split.currency
    now, then = (
        reckoning.payments_for_sure(bundles)[entry.position] for bundles in (outcome.allocation, after)
    )
    if then <= now or then <= (limit or 0):
        return None
    return Excess(from_units(ceil(to_units(then, currency)), currency), limit)
