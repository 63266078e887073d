"""One member's side of the money in a result: their account, their bids, and what their limit cost them."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from splitter.core.outcome import Lot
from splitter.core.purse import Purse
from splitter.goods import terms
from splitter.models import Entry, Item
from splitter.models.money import Sum

from .ledger import Payment
from .reckoning import Reckoning


@dataclass(frozen=True)
class OwnBid:
    lot: Lot  # all the copies, at the price that they went for
    amount: Fraction
    winner: str  # blank if nobody
    is_won: bool
    fell: bool  # it would have passed their limit
    is_at_least: bool  # it went for its own price, and not for another's bid


class Statement:
    def __init__(self, reckoning: Reckoning, entry: Entry) -> None:
        self.reckoning, self.entry, self.outcome = reckoning, entry, reckoning.outcome
        self.account = reckoning.ledger.accounts[entry.position]
        self.is_unheard = entry.position in reckoning.money["unheard"]
        self._purse = Purse(self.outcome.run.split)

    @property
    def things(self) -> Fraction:
        return self.outcome.bundles[self.entry.position].price

    @property
    def bequests(self) -> list[tuple[Item, Decimal]]:
        own = (item for item in self._purse.bequests if item.bequest_to_id == self.entry.member_id)
        return [(item, (item.equity or Decimal(0)) * item.quantity) for item in own]

    @property
    def sums(self) -> list[Sum]:
        return [entered for entered in self._purse.sums if entered.member_id == self.entry.member_id]

    @property
    def transfers(self) -> list[Payment]:
        return [one for one in self.reckoning.ledger.payments if self.entry.name in (one.payer, one.payee)]

    @property
    def most(self) -> Decimal | None:
        """Their own limit, or the most that they had been shown, if it could matter."""
        most = terms.most_to_pay(self.entry) if self.entry.is_readable else None
        return None if most is None else Decimal(most)

    @cached_property
    def withheld(self) -> list[Lot]:
        things = self.outcome.withheld_from(self.entry.position) if self.entry.is_readable else []
        return self.outcome.whole_lots(things)

    @property
    def is_whole(self) -> bool:
        """Whether their comparisons cover everything."""
        return not (self.is_unheard or self.withheld or self.outcome.revision or self.outcome.groups)

    @cached_property
    def bids(self) -> list[OwnBid]:
        """As first settled: a swap does not change who bid most."""
        if not self.entry.is_readable:
            return []
        run = self.outcome.run
        assert run.result is not None
        winners = {index: at for at, bundle in enumerate(run.result["bundles"]) for index in bundle}
        assert self.entry.offers is not None
        uncounted = {int(index): Fraction(bid) for index, bid in self.entry.offers["uncounted"].items()}
        fallen = {*uncounted, *(lot.index for lot in self.withheld)}
        return [
            OwnBid(
                lot,
                uncounted.get(lot.index) or terms.bid_on(self.entry, lot.index),
                self.outcome.bundles[winners[lot.index]].name if lot.index in winners else "",
                winners.get(lot.index) == self.entry.position,
                lot.index in fallen,
                self.outcome.prices[lot.index] == Fraction(self.reckoning.money["prices"][lot.index]),
            )
            for lot in self.outcome.whole_lots(self.outcome.auctioned)
        ]
