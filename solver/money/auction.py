"""Sealed bids at the second price.

The price is no more than the winner bid and no less than anyone else did, so a sale adds no envy.
"""

from __future__ import annotations

import random
from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple

from ..terms import Terms


class Sale(NamedTuple):
    winner: int
    price: Fraction  # of one copy


class Auction:
    def __init__(self, terms: Terms, copies: list[int], seed: int) -> None:
        self.terms = terms
        self.ranking = {item: self._ranked(item, seed) for item in terms.bids if copies[item]}

    def _ranked(self, item: int, seed: int) -> list[int]:
        """Those whose bids reach the price, highest first."""
        bids = self.terms.bids[item]
        bidders = [person for person, bid in enumerate(bids) if bid and bid >= self.terms.prices[item]]
        if len({bids[person] for person in bidders}) < len(bidders):
            # A lot for each item, or one person would win every tie.
            random.Random(f"{seed} {item}").shuffle(bidders)
        return sorted(bidders, key=bids.__getitem__, reverse=True)

    def sale(self, item: int, fallen: Collection[int]) -> Sale | None:
        """The outcome if the bids of the people in `fallen` do not count."""
        if not (live := [person for person in self.ranking[item] if person not in fallen]):
            return None
        return Sale(live[0], self.terms.bids[item][live[1]] if live[1:] else self.terms.prices[item])
