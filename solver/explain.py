"""One person's view of a division of goods, as data. It is built from their own values alone."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Comparison:
    """Another person's bundle, in the reader's values."""

    other: int
    own: Fraction
    worth: Fraction
    scale: Fraction  # the reader's share over the other's
    best: int | None  # the item in it that the reader values most, if they value any
    best_worth: Fraction

    @property
    def scaled(self) -> Fraction:
        return self.worth * self.scale

    @property
    def without_best(self) -> Fraction:
        return (self.worth - self.best_worth) * self.scale

    @property
    def envies(self) -> bool:
        return self.scaled > self.own

    @property
    def within_one(self) -> bool:
        return self.without_best <= self.own


@dataclass(frozen=True)
class View:
    total: Fraction
    own: Fraction
    comparisons: list[Comparison]
    outsized: list[int]  # items of which one copy outweighs the reader's share of everything


def explain(
    person: int,
    values: Sequence[Fraction],
    copies: Sequence[int],
    shares: Sequence[Fraction],
    bundles: Sequence[Sequence[int]],
) -> View:
    counts = [Counter(bundle) for bundle in bundles]
    worths = [sum((values[item] * n for item, n in count.items()), Fraction()) for count in counts]
    total = sum((value * n for value, n in zip(values, copies, strict=True)), Fraction())
    comparisons = []
    for other, count in enumerate(counts):
        if other != person:
            best = max((item for item in sorted(count) if values[item]), key=values.__getitem__, default=None)
            best_worth = Fraction() if best is None else values[best]
            scale = shares[person] / shares[other]
            comparisons.append(Comparison(other, worths[person], worths[other], scale, best, best_worth))
    fair_share = total * shares[person] / sum(shares)
    outsized = [item for item, value in enumerate(values) if copies[item] and value > fair_share]
    return View(total, worths[person], comparisons, outsized)


def honest_places(view: View) -> int:
    """The fewest decimal places at which rounded percentages order every comparison as the exact ones do."""
    pairs = [(view.own, Fraction())]
    for comparison in view.comparisons:
        pairs += [(view.own, comparison.scaled), (view.own, comparison.without_best)]
    places = 0
    while any(a != b and rounded_part(a, view, places) == rounded_part(b, view, places) for a, b in pairs):
        places += 1
    return places


def percent(worth: Fraction, view: View, places: int) -> str:
    whole, rest = divmod(rounded_part(worth, view, places), 10**places)
    return f"{whole}.{rest:0{places}}%" if places else f"{whole}%"


def rounded_part(worth: Fraction, view: View, places: int) -> int:
    return int(worth * 100 * 10**places / view.total + Fraction(1, 2)) if view.total else 0
