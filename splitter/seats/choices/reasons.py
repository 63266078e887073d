"""Why someone did not get a higher choice. Each reason is checked against the result, not assumed of it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction

from splitter.models.frozen import ChoiceDetails, MissedChoice


class Reasons:
    def __init__(
        self,
        values: Sequence[Sequence[int]],
        orders: Sequence[Mapping[int, int]],
        held: Sequence[int | None],
        fixed: Collection[int],
        sizes: Sequence[tuple[int, int]],
    ) -> None:
        """People are positions, and choices indices. `sizes` are each choice's smallest and largest."""
        self.values, self.held, self.fixed, self.sizes = values, held, fixed, sizes
        self.orders = orders
        self.groups: dict[int | None, list[int]] = defaultdict(list)
        self.ranked: dict[int, Counter[int]] = defaultdict(Counter)
        for person, order in enumerate(self.orders):
            self.groups[held[person]].append(person)
            for item, place in order.items():
                self.ranked[item][place] += bool(values[person][item])

    def of(self, person: int) -> ChoiceDetails:
        order, own = self.orders[person], self.held[person]
        got = len(order) + 1 if own is None else order.get(own, len(order) + 1)
        missed = [
            MissedChoice(
                item=item,
                place=place,
                reason=self._why_not(person, item),
                rivals=sum(count for at, count in self.ranked[item].items() if at <= place) - 1,
                ranked_by=self.ranked[item].total(),
            )
            for item, place in order.items()
            if place < got
        ]
        return {"order": [list(pair) for pair in order.items()], "missed": missed}

    def _why_not(self, person: int, item: int) -> str:
        own, (least, most), there = self.held[person], self.sizes[item], self.groups[item]
        if person in self.fixed:
            return "by_hand"
        if not self.values[person][item]:
            return "closed"
        if len(there) >= most:
            gains = [self._exchange(person, other, item) for other in there if other not in self.fixed]
            if not gains:
                return "full_by_hand"
            return "full" if max(gains) < 1 else "lottery" if max(gains) == 1 else "unsettled"
        if len(there) + 1 < least:
            return "not_run"
        if own is not None and 1 < len(self.groups[own]) <= self.sizes[own][0]:
            return "needed"
        return "unsettled"

    def _exchange(self, person: int, other: int, item: int) -> Fraction:
        """What the product of their two values would be multiplied by, if they changed places."""
        mine, theirs, own = self.values[person], self.values[other], self.held[person]
        if own is None:
            return Fraction(mine[item], theirs[item])
        return Fraction(mine[item] * theirs[own], mine[own] * theirs[item])
