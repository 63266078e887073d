"""Whether a limit can account for what was withheld.

Which division a method would have made without limits cannot be told from a result, so these are
bounds over every division that leaves no wanted thing over.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from .money import Books


class Withholding:
    def __init__(self, books: Books, for_bids: list[int]) -> None:
        self.books, self.problem, self.terms = books, books.problem, books.terms
        nothing: list[list[int]] = [[] for _ in books.withheld]
        self.unlimited = Books(self.problem, self.terms, nothing, nothing)
        self.rated = np.asarray(self.problem.whole > 0, dtype=bool)
        self.rated[:, [*for_bids, *self.terms.bids]] = False
        self.may_get = self.rated.copy()  # with nothing withheld
        for item, people in self.unlimited.highest.items():
            self.may_get[people, item] = True

    def faults(self) -> Iterator[str]:
        for person, items in enumerate(self.books.withheld):
            name = self.problem.people[person]
            if items and self.terms.most_to_pay[person] is None:
                yield f"something is withheld from {name}, who set no limit"
            elif items and not self._could_ever_pass(person, with_rated=True):
                yield f"something is withheld from {name}, whose limit no division would pass"
            elif items & self.terms.bids.keys() and not self._could_ever_pass(person, with_rated=False):
                yield f"a bid of {name} is withheld, but giving up rated things would keep their limit"
            for item in sorted(items):
                if reason := self._why_needless(person, item):
                    yield f"{self.problem.items[item]} is withheld from {name}, {reason}"
        if not self._passes_a_limit(self.may_get):
            yield "something is withheld, but with nothing withheld no division would pass a limit"

    def is_unavoidable(self) -> bool:
        """Whether someone passes their limit by the things that can go to nobody else."""
        return self._passes_a_limit(self.may_get & (self.may_get.sum(axis=0) == 1))

    def _why_needless(self, person: int, item: int) -> str | None:
        price, bids = self.terms.prices[item], self.terms.bids.get(item)
        if item in self.books.counts[person]:
            return "who holds it"
        wants = self.rated[person, item] if bids is None else bids[person] and bids[person] >= price
        if not wants or not self.problem.copies[item]:
            return "who would not have been given it"
        if not price and not any(bid for other, bid in enumerate(bids or []) if other != person):
            return "but it has no price"
        return None

    def _cost(self, items: np.ndarray) -> Fraction:
        return self.unlimited.cost({j: self.problem.copies[j] for j in np.flatnonzero(items).tolist()})

    def _passes_a_limit(self, gets: np.ndarray) -> bool:
        handed_out = self._cost(self.may_get.sum(axis=0) > 0)
        for person, most in enumerate(self.terms.most_to_pay):
            charged = Fraction(0) if most is None else self._cost(gets[person])
            if most is not None and charged and self.unlimited.payment(person, charged, handed_out) > most:
                return True
        return False

    def _could_ever_pass(self, person: int, with_rated: bool) -> bool:
        """With all that they want at its dearest, while the others with limits are given nothing."""
        wants = self.rated[person] & with_rated
        wants[[item for item in self.unlimited.highest if self.terms.bids[item][person]]] = True
        without_limit = [most is None for most in self.terms.most_to_pay]
        charged, others = self._cost(wants), self._cost(self.rated[without_limit].any(axis=0) & ~wants)
        most = self.terms.most_to_pay[person]
        return most is not None and self.unlimited.payment(person, charged, charged + others) > most
